import type { Knex } from '@mikro-orm/knex'
import { type Definition, select } from './dialect.ts'

interface Entry {
  kind: string
  name: string
}

const ENTRIES = `
  select case table_type when 'VIEW' then 'view' when 'SEQUENCE' then 'sequence' else 'table' end as kind, table_name as name
    from information_schema.tables where table_schema = database()
  union all select lower(routine_type), routine_name from information_schema.routines where routine_schema = database()
  union all select 'trigger', trigger_name from information_schema.triggers where trigger_schema = database()
  union all select 'event', event_name from information_schema.events where event_schema = database()`

const KINDS = ['sequence', 'table', 'function', 'procedure', 'view', 'trigger', 'event']
const RULES =
  /CHECK \((?!json_valid)|GENERATED ALWAYS|ON UPDATE|(FULLTEXT|SPATIAL) KEY|FOREIGN KEY \([^)]+,|"\(\d+\)/

export async function definitionsInMariadb(knex: Knex): Promise<Definition[]> {
  const entries = await select<Entry>(knex, ENTRIES)
  const all: (Entry & { sql: string })[] = []
  for (const entry of entries.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind)))
    all.push({ ...entry, sql: await sqlOf(knex, entry) })

  const ordered = new Set<(typeof all)[number]>()
  const seen = new Set<Entry>()
  const addAfterItsViews = (entry: (typeof all)[number]): void => {
    if (seen.has(entry)) return
    seen.add(entry)
    for (const other of entry.kind === 'view' ? all : [])
      if (other.kind === 'view' && entry.sql.includes(`"${other.name}"`)) addAfterItsViews(other)
    ordered.add(entry)
  }
  all.forEach(addAfterItsViews)

  const definitions: Definition[] = []
  for (const { kind, name, sql } of ordered) {
    if (kind === 'table') {
      const beyond = RULES.test(sql) ? `some rules of the table ${name}` : undefined
      definitions.push({ table: name, sql, beyond })
      continue
    }
    // Whoever restores it may be another user.
    const own = sql.replace(/ DEFINER=\S+/, '').replace(/^CREATE/, 'CREATE OR REPLACE')
    definitions.push({ sql: own, late: kind !== 'sequence', beyond: `the ${kind} ${name}` })
    if (kind !== 'sequence') continue
    const { next } = await knex(name).first('next_not_cached_value as next')
    definitions.push({ sql: knex.raw(`select setval(??, ${next}, 0)`, [name]).toQuery() })
  }
  return definitions
}

async function sqlOf(knex: Knex, { kind, name }: Entry): Promise<string> {
  const [row = {}] = await select(knex, `show create ${kind} ??`, [name])
  const column = Object.keys(row).find((key) => /^(Create |SQL Original)/.test(key))
  if (!row[column!]) throw new Error(`The user in DATABASE_URL may not read the ${kind} ${name}.`)
  return row[column!] as string
}
