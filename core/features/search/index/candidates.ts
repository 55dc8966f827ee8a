import { Database } from '../../../database/database.ts'
import { fullTextOf, type Term } from '../../../database/searching/full-text.ts'
import { keptSelect } from '../../../database/prepared/kept-select.ts'
import { remember } from '../../../database/remember.ts'
import { inject } from '../../../kernel/container.ts'
import { passesGuards } from '../../auth/guards.ts'
import type { RecordText } from '../sources/source.ts'
import type { Phrase } from '../text/query.ts'
import { isProvenByTerms, type Place, termsOfPhrase } from '../text/terms.ts'
import { ENTRIES, TERMS, TEXTS } from './tables.ts'

/** What a record must have to be of one rank. */
interface Rank {
  terms: Term[][]
  phrases: Phrase[]
}

export interface Candidate extends RecordText {
  source: string
  record: string
  digest: string
}

const select = (sql: string, values: unknown[]): Promise<Record<string, unknown>[]> =>
  keptSelect(inject(Database).knex, sql)(...values)

const marksFor = (values: unknown[]): string => values.map(() => '?').join(', ')

/**
 * The best first. Ranks are conditions and not scores, so that every database agrees on them, and so
 * that a word which all records have costs no more than the results that are wanted.
 */
function ranksOf(typed: Phrase[]): Rank[] {
  const whole = typed.map(({ words }) => ({ words, isOpen: false }))
  const readings = typed.some(({ isOpen }) => isOpen) ? [whole, typed] : [whole]
  const all = (phrases: Phrase[], place: Place): Term[][] =>
    phrases.flatMap((phrase) => termsOfPhrase(phrase, place)).map((term) => [term])
  const someInTitle = whole.map((phrase) => termsOfPhrase(phrase, 'title')[0]!)
  return [
    ...readings.map((phrases) => ({ phrases, terms: all(phrases, 'title') })),
    ...(whole.length > 1 ? readings : []).map((phrases) => ({
      phrases,
      terms: [someInTitle, ...all(phrases, 'anywhere')],
    })),
    ...readings.map((phrases) => ({ phrases, terms: all(phrases, 'anywhere') })),
  ]
}

/** The guards of records' pages that this visitor passes. */
async function passedGuards(): Promise<string[]> {
  const all = await remember('flute.search.guards', () =>
    select(`select distinct guards from ${ENTRIES} where guards > ''`, []),
  )
  return [
    '',
    ...all
      .map(({ guards }) => guards as string)
      .filter((guards) => passesGuards(guards.split(' '))),
  ]
}

/** The ids of the best entries that this visitor may find: by rank, and within one the newest first. */
export async function bestEntries(
  typed: Phrase[],
  sources: string[],
  most: number,
): Promise<number[]> {
  const fullText = fullTextOf(inject(Database).knex)
  const [guards, now] = [await passedGuards(), Date.now()]
  const found = new Set<number>()
  for (const { terms, phrases } of ranksOf(typed)) {
    const patterns = phrases
      .filter((phrase) => !isProvenByTerms(phrase))
      .map(({ words, isOpen }) => `% ${words.join(' ')}${isOpen ? '' : ' '}%`)
    const conditions = [
      `visible_from <= ? and source in (${marksFor(sources)}) and guards in (${marksFor(guards)})`,
      ...patterns.map(() => `(select words from ${TEXTS} t where t.id = ${ENTRIES}.id) like ?`),
    ]
    const rows = await select(
      `${fullText.select(TERMS, ENTRIES, conditions.join(' and '))} limit ${most}`,
      [fullText.query(terms), now, ...sources, ...guards, ...patterns],
    )
    for (const { id } of rows) found.add(Number(id))
    if (found.size >= most) break
  }
  return [...found].slice(0, most)
}

export async function candidatesOf(ids: number[]): Promise<Candidate[]> {
  if (ids.length === 0) return []
  const rows = await select(
    `select e.id, source, record, digest, passages from ${ENTRIES} e join ${TEXTS} t on t.id = e.id
     where e.id in (${marksFor(ids)})`,
    ids,
  )
  const byId = new Map(rows.map((row) => [Number(row.id), row]))
  return ids.flatMap((id) => {
    const row = byId.get(id)
    return row ? { ...row, ...JSON.parse(row.passages as string) } : []
  })
}
