import type { Knex } from '@mikro-orm/knex'
import type { ColumnType } from '../schema/columns.ts'
import { foreignKeyOf, optionsOf, type TableShape } from '../schema/table-shape.ts'

const DECLARED_AS: Record<string, ColumnType> = {
  varchar: 'string',
  integer: 'integer',
  int: 'integer',
  bigint: 'bigint',
  boolean: 'boolean',
  float: 'float',
  real: 'float',
  decimal: 'decimal',
  date: 'date',
  time: 'time',
  datetime: 'datetime',
  json: 'json',
  char: 'uuid',
  blob: 'binary',
}

interface ColumnRow {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  pk: number
}

/** The ordinary tables that a SQLite database has. */
export async function shapesInSqlite(knex: Knex): Promise<TableShape[]> {
  const tables: { name: string }[] = await knex.raw(
    `select name from pragma_table_list where type = 'table' and name not like 'sqlite_%'`,
  )
  return Promise.all(tables.map(({ name }) => shapeOf(knex, name)))
}

async function shapeOf(knex: Knex, name: string): Promise<TableShape> {
  const pragma = async <Row>(what: string, subject = name): Promise<Row[]> =>
    (await knex.raw(`select * from pragma_${what}(?)`, [subject])) as Row[]

  const rows = await pragma<ColumnRow>('table_info')
  const key = rows.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk)
  const { sql } = await knex('sqlite_master').where({ name }).first('sql')
  const counted = /\bautoincrement\b/i.test(sql)
  const indexes = await pragma<{ name: string; unique: number; origin: string }>('index_list')
  const foreignKeys =
    await pragma<Record<'from' | 'table' | 'to' | 'on_delete', string>>('foreign_key_list')
  return {
    name,
    columns: rows.map((row) => columnOf(row, counted && row.pk > 0)),
    primaryKey: counted ? [] : key.map((row) => row.name),
    indexes: await Promise.all(
      indexes
        .filter(({ origin }) => origin === 'c')
        .map(async (index) => ({
          name: index.name,
          columns: (await pragma<{ name: string }>('index_info', index.name)).map((c) => c.name),
          unique: index.unique === 1,
        })),
    ),
    foreignKeys: foreignKeys.map((row) => foreignKeyOf(row.from, row.table, row.to, row.on_delete)),
  }
}

function columnOf(row: ColumnRow, counted: boolean): TableShape['columns'][number] {
  const [declared = '', ...sizes] = row.type.toLowerCase().split(/[(,)]/)
  const [size, scale] = sizes.filter(Boolean).map(Number)
  const type = counted ? 'primary' : (DECLARED_AS[declared] ?? 'text')
  const facts = {
    nullable: !row.notnull,
    default: row.dflt_value,
    length: size,
    precision: size,
    scale,
  }
  return { name: row.name, type, options: optionsOf(type, facts) }
}
