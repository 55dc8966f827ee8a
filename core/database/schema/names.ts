import { createHash } from 'node:crypto'
import type { Knex } from '@mikro-orm/knex'
import { dialectOf, select } from '../dialects/dialect.ts'

/** In bytes. PostgreSQL cuts a longer name, so that two may become one, and MariaDB refuses it. */
const LONGEST = 63

export function indexName(table: string, columns: string[], unique?: boolean): string {
  return [table, ...columns, unique ? 'unique' : 'index'].join('_')
}

const isLong = (name: string): boolean => Buffer.byteLength(name) > LONGEST

function cut(name: string, bytes: number): string {
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(bytes)).read)
}

function shortened(name: string): string {
  const kind = /_(index|unique|foreign|pkey)$/.exec(name)?.[0] ?? ''
  const ending = `_${createHash('sha256').update(name).digest('hex').slice(0, 8)}${kind}`
  return cut(name, LONGEST - ending.length) + ending
}

/** What a new index or key is called in this database. */
export function nameToGive(knex: Knex, name: string): string {
  return isLong(name) && dialectOf(knex).name !== 'sqlite' ? shortened(name) : name
}

/** What an existing one is called, which depends on the release and the database that first made it. */
export async function nameGiven(knex: Knex, table: string, name: string): Promise<string> {
  if (!isLong(name)) return name
  const rows = await select<{ owner: string; name: string }>(knex, dialectOf(knex).names)
  const exists = (form: string): boolean =>
    rows.some((row) => row.owner === table && row.name === form)
  return [shortened(name), name, cut(name, LONGEST)].find(exists) ?? name
}
