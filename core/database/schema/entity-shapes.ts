import type { Column, DatabaseTable, EntityProperty, EntitySchema } from '@mikro-orm/knex'
import { FluteError } from '../../kernel/errors.ts'
import type { Orm } from '../database.ts'
import type { ColumnType } from './columns.ts'
import { foreignKeyOf, optionsOf, type TableShape } from './table-shape.ts'

/** What the ORM calls each of our types. SQLite's own names would lose the differences. */
const ORM_NAMES: [ColumnType, RegExp][] = [
  ['string', /^(string|character|enum|varchar)$/],
  ['text', /^(text|array|enumarray)$/],
  ['integer', /^(number|integer|int|smallint|tinyint|mediumint)$/],
  ['bigint', /^bigint$/],
  ['boolean', /^boolean$/],
  ['float', /^(float|double|real)$/],
  ['decimal', /^(decimal|numeric)$/],
  ['datetime', /^(Date|datetime)$/],
  ['date', /^date$/],
  ['time', /^time$/],
  ['json', /^json$/],
  ['uuid', /^uuid$/],
  ['binary', /^(blob|uint8array)$/],
]

/** The tables that `entities` need, those that join them to others included. */
export function shapesOfEntities(orm: Orm, entities: EntitySchema[]): TableShape[] {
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
      return shapeOf(table, props)
    })
}

function shapeOf(table: DatabaseTable, props: EntityProperty[]): TableShape {
  const columns = table.getColumns().map((column) => {
    const prop = storedAs(props.find((each) => each.fieldNames?.[0] === column.name))
    const type = column.autoincrement ? 'primary' : typeOf(prop, column, table)
    const facts = { ...column, length: prop?.length, nullable: Boolean(column.nullable) }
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

/** A relation's column has the type of the key that it refers to. */
function storedAs(prop?: EntityProperty): EntityProperty | undefined {
  return prop?.targetMeta && prop.kind !== 'embedded'
    ? storedAs(prop.targetMeta.getPrimaryProp())
    : prop
}

function typeOf(
  prop: EntityProperty | undefined,
  column: Column,
  table: DatabaseTable,
): ColumnType {
  const declared = String(prop?.type).replace(/^(\w+)Type$/, (_, name: string) =>
    name.toLowerCase(),
  )
  for (const name of [declared, column.type.replace(/\(.*/, '')]) {
    const match = ORM_NAMES.find(([, pattern]) => pattern.test(name))
    if (match) return match[0]
  }
  const message = `${table.name}.${column.name} has the type "${column.type}", which not every database has.`
  throw new FluteError('E_COLUMN_TYPE', message, {
    hint: 'Write this migration by hand, with --empty.',
  })
}
