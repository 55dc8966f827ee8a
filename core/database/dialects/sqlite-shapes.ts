import type { Knex } from '@mikro-orm/knex'
import type { ColumnType } from '../schema/columns.ts'
import { indexName } from '../schema/names.ts'
import { foreignKeyOf, optionsOf, type TableShape } from '../schema/table-shape.ts'

const DECLARED_AS: Record<string, ColumnType> = {
  varchar: 'string',
  integer: 'integer',
  int: 'integer',
  smallint: 'integer',
  tinyint: 'integer',
  bigint: 'bigint',
  boolean: 'boolean',
  float: 'float',
  real: 'float',
  double: 'float',
  numeric: 'float',
  decimal: 'decimal',
  date: 'date',
  time: 'time',
  datetime: 'datetime',
  json: 'json',
  char: 'string',
  blob: 'binary',
}

interface ColumnRow {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  pk: number
}

interface IndexRow {
  name: string
  unique: number
  origin: 'c' | 'u' | 'pk'
  partial: number
}

type KeyRow = Record<'from' | 'table' | 'to' | 'on_delete', string> & Record<'id' | 'seq', number>

/** The ordinary tables that a SQLite database has. */
export async function shapesInSqlite(knex: Knex): Promise<TableShape[]> {
  const tables: { name: string }[] = await knex.raw(
    `select name from pragma_table_list where type = 'table' and schema = 'main' and name not glob 'sqlite_*'`,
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
  const indexes: TableShape['indexes'] = []
  for (const index of await pragma<IndexRow>('index_list')) {
    const columns = (await pragma<{ name: string }>('index_info', index.name)).map((c) => c.name)
    const isPlain = !index.partial && columns.every((each) => rows.some((row) => row.name === each))
    if (index.origin === 'pk' || !isPlain) continue
    // One that the table's own SQL declares has a name that no other may be given.
    const given = index.origin === 'c' ? index.name : indexName(name, columns, true)
    indexes.push({ name: given, columns, unique: index.unique === 1 })
  }
  const parts = await pragma<KeyRow>('foreign_key_list')
  const foreignKeys = parts.filter(
    ({ id }) => !parts.some((part) => part.id === id && part.seq > 0),
  )
  return {
    name,
    columns: rows.map((row) => columnOf(row, counted && row.pk > 0)),
    primaryKey: counted ? [] : key.map((row) => row.name),
    indexes,
    foreignKeys: foreignKeys.map((row) => foreignKeyOf(row.from, row.table, row.to, row.on_delete)),
  }
}

function columnOf(row: ColumnRow, counted: boolean): TableShape['columns'][number] {
  const [declared = '', ...sizes] = row.type.toLowerCase().split(/[(,)]/)
  const [size, scale] = sizes.filter(Boolean).map(Number)
  const stated = declared === 'char' && size === 36 ? 'uuid' : (DECLARED_AS[declared] ?? 'text')
  const type = counted ? 'primary' : stated
  const facts = {
    nullable: !row.notnull && row.pk === 0,
    default: row.dflt_value,
    length: size,
    precision: size,
    scale,
  }
  return { name: row.name, type, options: optionsOf(type, facts) }
}
