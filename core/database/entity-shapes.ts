import { type Column, type DatabaseTable, type EntitySchema, types } from '@mikro-orm/knex'
import type { MikroORM } from '@mikro-orm/libsql'
import { FluteError } from '../kernel/errors.ts'
import type { ColumnType } from './columns.ts'
import { foreignKeyOf, optionsOf, type TableShape } from './table-shape.ts'

/** Subclasses come before the classes that they extend. */
const COLUMN_TYPES: [ColumnType, (abstract new (...args: never[]) => object)[]][] = [
  ['string', [types.character, types.string, types.enum]],
  ['text', [types.text, types.array, types.enumArray]],
  ['integer', [types.integer, types.smallint, types.tinyint, types.mediumint]],
  ['bigint', [types.bigint]],
  ['boolean', [types.boolean]],
  ['float', [types.float, types.double]],
  ['decimal', [types.decimal]],
  ['date', [types.date]],
  ['time', [types.time]],
  ['datetime', [types.datetime]],
  ['json', [types.json]],
  ['uuid', [types.uuid]],
  ['binary', [types.blob, types.uint8array]],
]

/** The tables that `entities` need, those that join them to others included. */
export function shapesOfEntities(orm: MikroORM, entities: EntitySchema[]): TableShape[] {
  const metadata = orm.getMetadata()
  const owned = entities.flatMap((entity) => {
    const meta = metadata.get(entity.meta.className)
    const joins = meta.relations.filter((relation) => relation.owner && relation.pivotTable)
    return [meta.tableName, ...joins.map((relation) => relation.pivotTable)]
  })
  const all = Object.values(metadata.getAll())
  return orm.schema
    .getTargetSchema()
    .getTables()
    .filter((table) => owned.includes(table.name))
    .map((table) => {
      const props = all
        .filter((meta) => meta.tableName === table.name)
        .flatMap((meta) => meta.props)
      const declaredType = (column: Column): object =>
        props.find((prop) => prop.fieldNames?.[0] === column.name)?.customType ?? column.mappedType
      return shapeOf(table, declaredType)
    })
}

function shapeOf(table: DatabaseTable, declaredType: (column: Column) => object): TableShape {
  const columns = table.getColumns().map((column) => {
    const type = column.autoincrement ? 'primary' : typeOf(declaredType(column), column, table)
    const facts = { ...column, nullable: Boolean(column.nullable) }
    return { name: column.name, type, options: optionsOf(type, facts) }
  })
  const counted = columns.some(({ type }) => type === 'primary')
  return {
    name: table.name,
    columns,
    primaryKey: counted ? [] : (table.getPrimaryKey()?.columnNames ?? []),
    indexes: table
      .getIndexes()
      .filter((index) => !index.primary && !index.expression)
      .map(({ keyName, columnNames, unique }) => ({ name: keyName, columns: columnNames, unique })),
    foreignKeys: Object.values(table.getForeignKeys())
      .filter((key) => key.columnNames.length === 1)
      .map((key) =>
        foreignKeyOf(
          key.columnNames[0]!,
          key.referencedTableName,
          key.referencedColumnNames[0],
          key.deleteRule,
        ),
      ),
  }
}

function typeOf(declared: object, column: Column, table: DatabaseTable): ColumnType {
  for (const mapped of [declared, column.mappedType]) {
    const match = COLUMN_TYPES.find(([, classes]) => classes.some((type) => mapped instanceof type))
    if (match) return match[0]
  }
  const message = `${table.name}.${column.name} has the type "${column.type}", which not every database has.`
  throw new FluteError('E_COLUMN_TYPE', message, { hint: 'Write this migration by hand.' })
}
