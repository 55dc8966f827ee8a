import { Database } from '../../../database/database.ts'
import { modelOf, tableOf } from '../../../database/entity-model.ts'
import type { Knex } from '../../../database/orm.ts'
import { keysOf } from '../../../database/searching/search.ts'
import { transaction } from '../../../database/transaction.ts'
import { inject } from '../../../kernel/container.ts'
import { digest } from '../../../kernel/digest.ts'
import type { Source } from '../sources/source.ts'
import { FORMAT, readEntries, storeEntries } from './entries.ts'
import { BATCH, chunksOf, enqueue } from './queue.ts'
import { ALL_RECORDS, ENTRIES, NEW_RECORDS, QUEUE, type SourceRow, SOURCES } from './tables.ts'

interface Queued {
  id: number
  records: string
}

const isList = ({ records }: Queued): boolean => records.startsWith('[')

export const writingIndex = <T>(work: (knex: Knex) => Promise<T>): Promise<T> =>
  transaction((em) => work(em.getTransactionContext() as Knex), { lock: 'flute.search' })

/** Has writes to a source's table followed, and queues all of its records if it is new or has changed. */
export async function enrol(source: Source, known: SourceRow[]): Promise<void> {
  const { name } = source
  const { table, columns } = tableOf(source.entity)
  const key = columns.get(modelOf(source.entity).key)
  const signature = digest(JSON.stringify([FORMAT, table, key, await source.signature()]))
  if (known.some((row) => row.name === name && row.signature === signature)) return
  await writingIndex(async (knex) => {
    await knex(SOURCES)
      .insert({
        name,
        signature,
        own_table: table.toLowerCase(),
        key_column: key,
        other_tables: '[]',
      })
      .onConflict('name')
      .merge()
    await enqueue(knex, name, ALL_RECORDS)
  })
}

/** Does `work` in place of the head of the queue, unless another process has got there first with what it read. */
function inPlaceOf(
  source: string,
  taken: Queued[],
  work: (knex: Knex) => Promise<void>,
): Promise<void> {
  return writingIndex(async (knex) => {
    const head = await knex(QUEUE).where({ source }).orderBy('id').first('id')
    if (head?.id !== taken[0]!.id) return
    await knex(QUEUE)
      .whereIn(
        'id',
        taken.map(({ id }) => id),
      )
      .delete()
    await work(knex)
  })
}

async function listRecords({ name, entity, scope = {} }: Source, taken: Queued[]): Promise<void> {
  const { knex } = inject(Database)
  const indexed = new Set<string>(await knex(ENTRIES).where({ source: name }).pluck('record'))
  const present = await keysOf(entity, scope)
  const ids = taken.every(({ records }) => records === NEW_RECORDS)
    ? present.filter((id) => !indexed.has(id))
    : [...new Set([...present, ...indexed])]
  await inPlaceOf(name, taken, (writer) => enqueue(writer, name, ids))
}

async function indexRecords(source: Source, taken: Queued[], ids: string[]): Promise<void> {
  const { name } = source
  const { entries, tables } = await readEntries(source, ids)
  await inPlaceOf(name, taken, async (knex) => {
    await storeEntries(knex, name, ids, entries)
    const row = tables.length > 0 && (await knex<SourceRow>(SOURCES).where({ name }).first())
    if (!row) return
    const all = JSON.stringify([...new Set([...JSON.parse(row.other_tables), ...tables])])
    if (all !== row.other_tables) await knex(SOURCES).where({ name }).update({ other_tables: all })
  })
}

/** Does one batch of what is queued for a source. False if there was nothing. */
export async function workOff(source: Source): Promise<boolean> {
  const { knex } = inject(Database)
  const queued: Queued[] = await knex(QUEUE)
    .where({ source: source.name })
    .orderBy('id')
    .limit(BATCH * 4)
  if (queued.length === 0) return false
  if (!isList(queued[0]!)) {
    await listRecords(
      source,
      queued.filter((row) => !isList(row)),
    )
    return true
  }
  const [taken, ids] = [[] as Queued[], new Set<string>()]
  for (const row of queued.filter(isList)) {
    if (ids.size >= BATCH) break
    taken.push(row)
    for (const id of JSON.parse(row.records)) ids.add(id)
  }
  await indexRecords(source, taken, [...ids])
  return true
}

/** Takes all that it has of a source out of the index. */
export async function forget(source: string): Promise<void> {
  const { knex } = inject(Database)
  const ids: string[] = await knex(ENTRIES).where({ source }).pluck('record')
  // Were this to stop halfway, the source would be read again in full.
  await knex(SOURCES).where({ name: source }).update({ signature: '' })
  for (const some of chunksOf(ids, BATCH * 5))
    await writingIndex((writer) => storeEntries(writer, source, some, new Map()))
  await writingIndex(async (writer) => {
    await writer(QUEUE).where({ source }).delete()
    await writer(SOURCES).where({ name: source }).delete()
  })
}
