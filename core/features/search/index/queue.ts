import type { Knex } from '../../../database/orm.ts'
import type { WrittenRows } from '../../../database/sql/written-rows.ts'
import { ALL_RECORDS, NEW_RECORDS, QUEUE, type SourceRow, SOURCES } from './tables.ts'

/** So many records are read and written at once. The process is free between two batches. */
export const BATCH = 100

export const chunksOf = <T>(all: T[], size = BATCH): T[][] =>
  Array.from({ length: Math.ceil(all.length / size) }, (_, at) =>
    all.slice(at * size, (at + 1) * size),
  )

export async function enqueue(
  knex: Knex,
  source: string,
  records: string[] | typeof ALL_RECORDS | typeof NEW_RECORDS,
): Promise<void> {
  const lists = Array.isArray(records)
    ? chunksOf(records).map((ids) => JSON.stringify(ids))
    : [records]
  for (const some of chunksOf(lists))
    await knex(QUEUE).insert(some.map((each) => ({ source, records: each })))
}

/** Queues the records whose text or state these writes may have changed. Until the first search there is no source. */
export async function queueWritten(knex: Knex, all: WrittenRows[]): Promise<void> {
  const written = all.filter(({ table }) => !table.startsWith('flute_search_'))
  if (written.length === 0) return
  for (const source of await knex<SourceRow>(SOURCES)) {
    const others: string[] = ['*', ...JSON.parse(source.other_tables)]
    const own = written.flatMap(({ table, rows }) => (table === source.own_table ? [rows] : []))
    const isAny =
      written.some(({ table }) => others.includes(table)) ||
      own.some((rows) => rows === 'any' || (rows !== 'new' && rows.column !== source.key_column))
    if (isAny) await enqueue(knex, source.name, ALL_RECORDS)
    else {
      const ids = own.flatMap((rows) => (typeof rows === 'object' ? rows.values : []))
      await enqueue(knex, source.name, [...new Set(ids)])
      if (own.includes('new')) await enqueue(knex, source.name, NEW_RECORDS)
    }
  }
}
