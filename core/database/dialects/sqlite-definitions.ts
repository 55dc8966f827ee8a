import type { Knex } from '@mikro-orm/knex'
import { tokenize } from '../sql/tokens.ts'
import { type Definition, select } from './dialect.ts'

interface Entry {
  /** Also `virtual`, and `shadow` for a table in which a virtual one keeps its rows. */
  type: string
  name: string
  owner: string
  sql: string
}

const ENTRIES = `select coalesce(l.type, m.type) as type, m.name, tbl_name as owner, sql
  from sqlite_master m left join pragma_table_list l on l.name = m.name and l.schema = 'main' and m.type = 'table'
  where sql is not null and m.name not glob 'sqlite_*' order by m.type = 'trigger', m.rowid`

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`
const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`

export async function definitionsInSqlite(
  knex: Knex,
  keepsRows: (table: string) => boolean,
): Promise<Definition[]> {
  const entries = await select<Entry>(knex, ENTRIES)
  const definitions: Definition[][] = []
  for (const entry of entries) {
    if (entry.type !== 'shadow') definitions.push(definitionsOf(entry))
    else if (keepsRows(entry.name.replace(/_[^_]+$/, '')))
      definitions.push(await rowsOfShadow(knex, entry.name))
  }
  const counters = await select<{ name: string; seq: number }>(
    knex,
    'select * from sqlite_sequence',
  )
  return [
    ...definitions.flat(),
    ...counters.map(({ name, seq }) => ({
      table: name,
      sql: `insert into sqlite_sequence values (${literal(name)}, ${seq})`,
    })),
  ]
}

function definitionsOf({ type, name, owner, sql }: Entry): Definition[] {
  const words = tokenize(sql, 'sqlite')
    .flatMap(({ tokens }) => tokens)
    .map(({ kind, text }) => (kind === 'word' || kind === 'mark' ? text : 'name'))
    .join(' ')
  if (type === 'table') {
    const hasRules = /\b(check \(|as \(|collate|on update|foreign key \( \w+ ,)/.test(words)
    return [{ table: name, sql, beyond: hasRules ? `some rules of the table ${name}` : undefined }]
  }
  if (type === 'index') {
    const isPlain = /^[^(]+\( \w+( , \w+)* \)$/.test(words.replace(/ (asc|desc)\b/g, ''))
    return [{ table: owner, sql, late: true, beyond: isPlain ? undefined : `the index ${name}` }]
  }
  const [kind, noun] = type === 'virtual' ? ['table', 'virtual table'] : [type, type]
  return [
    { sql: `drop ${kind} if exists ${quoted(name)}` },
    { sql, late: type !== 'virtual', beyond: `the ${noun} ${name}` },
  ]
}

async function rowsOfShadow(knex: Knex, table: string): Promise<Definition[]> {
  const columns = await select<{ name: string }>(knex, 'select name from pragma_table_info(?)', [
    table,
  ])
  const values = columns.map(({ name }) => `quote(${quoted(name)})`).join(` || ',' || `)
  const rows = await select<{ list: string }>(
    knex,
    `select ${values} as list from ${quoted(table)}`,
  )
  return [
    `delete from ${quoted(table)}`,
    ...rows.map(({ list }) => `insert into ${quoted(table)} values (${list})`),
  ].map((sql) => ({ sql, late: true }))
}
