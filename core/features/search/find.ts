import { doNotCache } from '../../cache/reads.ts'
import { positive } from '../../database/paginator.ts'
import { inTransaction } from '../../database/remember.ts'
import { __, preferredLocales } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { can } from '../auth/auth.ts'
import { canVisit } from '../auth/guards.ts'
import { bestEntries, type Candidate, candidatesOf } from './index/candidates.ts'
import { digestOf, readEntries } from './index/entries.ts'
import { SearchIndex } from './index/search-index.ts'
import { type SearchResult, SearchResults } from './results.ts'
import type { Source } from './sources/source.ts'
import { markedExcerpt, markedTitle } from './text/excerpt.ts'
import { parseQuery, type Phrase } from './text/query.ts'

/** Results are counted in steps of this many, up to the next step past the page. */
const COUNTED = 100
const MOST_RESULTS = 10_000
const MOST_A_PAGE = 100

export interface SearchOptions {
  /** As a visitor sent it. */
  page?: unknown
  /** 10 unless given, and at most 100. */
  perPage?: number
  /** The names of the resources to search, with `flute.page` for admins' pages. All unless given. */
  only?: string[]
}

type Located = Candidate & { from: Source; place: { record: object; url: string } }

const idsIn = (candidates: Candidate[], { name }: Source): string[] =>
  candidates.flatMap(({ source, record }) => (source === name ? record : []))

/** Those that the records themselves, and not only the index, say this visitor may see. */
async function located(candidates: Candidate[], sources: Source[]): Promise<Located[]> {
  const found = new Map<Candidate, Located>()
  for (const from of sources.filter((source) => idsIn(candidates, source).length > 0)) {
    const places = await from.locate(idsIn(candidates, from))
    for (const candidate of candidates.filter(({ source }) => source === from.name)) {
      const place = places.get(candidate.record)
      if (place && canVisit(place.url)) found.set(candidate, { ...candidate, from, place })
      else if (!inTransaction()) await inject(SearchIndex).doubt(from)
    }
  }
  return candidates.flatMap((candidate) => found.get(candidate) ?? [])
}

/** Those whose text is still what the index has. */
async function unchanged(candidates: Candidate[], sources: Source[]): Promise<Candidate[]> {
  const present = new Set<string>()
  for (const source of sources.filter((each) => idsIn(candidates, each).length > 0)) {
    const { entries } = await inject(SearchIndex).apart(() =>
      readEntries(source, idsIn(candidates, source)),
    )
    for (const [record, entry] of entries)
      present.add(`${source.name} ${record} ${digestOf(entry)}`)
  }
  return candidates.filter(({ source, record, digest }) =>
    present.has(`${source} ${record} ${digest}`),
  )
}

function resultOf({ from, place, title, body }: Located, phrases: Phrase[]): SearchResult {
  const locales = preferredLocales()
  return {
    resource: from.name,
    kind: __(from.label),
    ...place,
    ...markedTitle(title.length > 0 ? title : [{ text: place.url }], phrases, locales),
    excerpt: markedExcerpt(body, phrases, locales),
  }
}

export async function find(text: string, options: SearchOptions): Promise<SearchResults> {
  const [page, perPage] = [
    positive(options.page) ?? 1,
    Math.min(positive(options.perPage) ?? 10, MOST_A_PAGE),
  ]
  const [phrases, index] = [parseQuery(text), inject(SearchIndex)]
  const sources = index.sources.filter(
    ({ name, permission }) =>
      (options.only?.includes(name) ?? true) && (!permission || can(permission)),
  )
  if (phrases.length === 0 || sources.length === 0) return new SearchResults([], page, perPage, 0)

  const isCurrent = await index.catchUp()
  for (const source of sources) await source.noteSchedule?.()
  const most = Math.min((Math.floor((page * perPage) / COUNTED) + 1) * COUNTED, MOST_RESULTS)
  const ids = await bestEntries(
    phrases,
    sources.map(({ name }) => name),
    most + 1,
  )
  const onPage = <T>(all: T[]): T[] =>
    all.slice((page - 1) * perPage, Math.min(page * perPage, most))
  const resultsOf = (items: Located[], total: number): SearchResults =>
    new SearchResults(
      items.map((each) => resultOf(each, phrases)),
      page,
      perPage,
      total,
    )

  if (isCurrent) {
    const shown = await located(await candidatesOf(onPage(ids)), sources)
    if (shown.length === onPage(ids).length)
      return Object.assign(resultsOf(shown, Math.min(ids.length, most)), {
        hasMore: ids.length > most,
      })
  }
  // The index is behind, so not even its count is shown before each record has been looked at.
  doNotCache('the search index is being brought up to date')
  const checked = await located(
    await unchanged(await candidatesOf(ids.slice(0, COUNTED)), sources),
    sources,
  )
  return Object.assign(resultsOf(onPage(checked), checked.length), { isComplete: false })
}
