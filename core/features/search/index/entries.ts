import { Reads } from '../../../cache/reads.ts'
import { fullTextOf } from '../../../database/searching/full-text.ts'
import type { Knex } from '../../../database/orm.ts'
import { tagOf } from '../../../database/query-watch.ts'
import { Container, currentScope } from '../../../kernel/container.ts'
import { digest } from '../../../kernel/digest.ts'
import { isOutage } from '../../../kernel/faults.ts'
import { logs } from '../../../kernel/logs.ts'
import type { Entry, Source } from '../sources/source.ts'
import type { Passage } from '../text/plain-text.ts'
import { termsOfText } from '../text/terms.ts'
import { foldedWords } from '../text/words.ts'
import { ENTRIES, TERMS, TEXTS } from './tables.ts'

/** Raise it when words or terms are made in another way, and every site indexes its records again. */
export const FORMAT = 1
/** Of one record's text, so many characters are searched. */
const LONGEST_TEXT = 500_000
/** MariaDB takes 16 MB in one statement. */
const CHARACTERS_A_STATEMENT = 1e6
const UNREADABLE: Entry = { title: [], body: [], visibleFrom: null, guards: '' }

export const digestOf = (entry: Entry): string => digest(FORMAT + JSON.stringify(entry))

function withinLimit(passages: Passage[]): Passage[] {
  let left = LONGEST_TEXT
  return passages.flatMap((passage) => {
    const text = passage.text.slice(0, left)
    left -= text.length
    return text ? { ...passage, text } : []
  })
}

/** The records as they are now, and the other tables that were read for them. One that fails is found by nobody. */
export async function readEntries(
  source: Source,
  ids: string[],
): Promise<{ entries: Map<string, Entry>; tables: string[] }> {
  const reads = new Reads(0)
  const loaded = await source.load(ids, (read) =>
    new Container(currentScope()).value(Reads, reads).run(read),
  )
  const entries = new Map<string, Entry>()
  for (const id of ids.filter((each) => loaded.has(each))) {
    const entry = await loaded.get(id)!().catch((error) => {
      if (isOutage(error)) throw error
      logs('flute').error(`The record ${id} of "${source.name}" is left out of the search.`, {
        error,
      })
      return UNREADABLE
    })
    entries.set(id, { ...entry, title: withinLimit(entry.title), body: withinLimit(entry.body) })
  }
  const tags = [...reads.tags].filter((tag) => tag.startsWith(tagOf('')))
  return { entries, tables: tags.map((tag) => tag.slice(tagOf('').length)) }
}

async function insertRows(
  knex: Knex,
  into: string,
  rows: [sql: string, ...texts: string[]][],
): Promise<void> {
  for (let from = 0, to = 0; from < rows.length; from = to) {
    for (let size = 0; to < rows.length && size < CHARACTERS_A_STATEMENT; to++)
      for (const text of rows[to]!) size += text.length
    const some = rows.slice(from, to)
    const values = some.flatMap(([, ...texts]) => texts)
    await knex.raw(`insert into ${into} values ${some.map(([sql]) => sql).join(', ')}`, values)
  }
}

async function removeEntries(knex: Knex, ids: number[]): Promise<void> {
  if (ids.length === 0) return
  for (const [table, key] of [
    [ENTRIES, 'id'],
    [TEXTS, 'id'],
    [TERMS, fullTextOf(knex).key],
  ])
    await knex.raw(`delete from ${table} where ${key} in (${ids.join()})`)
}

/** Brings the index in line with what was read of some records. An entry keeps its id, and so its place among results. */
export async function storeEntries(
  knex: Knex,
  source: string,
  records: string[],
  entries: Map<string, Entry>,
): Promise<void> {
  const rows = await knex(ENTRIES)
    .where({ source })
    .whereIn('record', records)
    .select('id', 'record', 'digest')
  const stored = new Map(rows.map((row) => [row.record as string, row]))
  const digests = new Map([...entries].map(([record, entry]) => [record, digestOf(entry)]))
  const changed = records.filter((record) => stored.get(record)?.digest !== digests.get(record))
  if (changed.length === 0) return

  let lastId = Number((await knex(ENTRIES).max({ id: 'id' }).first())?.id ?? 0)
  await removeEntries(
    knex,
    changed.flatMap((record) => stored.get(record)?.id ?? []),
  )
  const fresh = changed.flatMap((record) => {
    const entry = entries.get(record)
    if (!entry) return []
    const title = foldedWords(entry.title.map(({ text }) => text))
    const words = title.concat(foldedWords(entry.body.map(({ text }) => text)))
    return { record, entry, title, words, id: Number(stored.get(record)?.id ?? ++lastId) }
  })
  const { key, stored: terms } = fullTextOf(knex)
  await insertRows(
    knex,
    `${ENTRIES} (id, record_number, visible_from, source, record, guards, digest)`,
    fresh.map(({ id, record, entry }) => {
      const number = /^-?\d{1,15}$/.test(record) ? record : null
      const sql = `(${id}, ${number}, ${entry.visibleFrom}, ?, ?, ?, ?)`
      return [sql, source, record, entry.guards, digests.get(record)!]
    }),
  )
  await insertRows(
    knex,
    `${TEXTS} (id, words, passages)`,
    fresh.map(({ id, words, entry: { title, body } }) => [
      `(${id}, ?, ?)`,
      ` ${words.join(' ')} `,
      JSON.stringify({ title, body }),
    ]),
  )
  await insertRows(
    knex,
    `${TERMS} (${key}, terms)`,
    fresh
      .filter(({ entry }) => entry.visibleFrom !== null)
      .map(({ id, title, words }) => [`(${id}, ${terms})`, termsOfText(title, words)]),
  )
}
