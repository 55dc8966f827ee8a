import { HttpError } from '../../http/http-error.ts'
import { json, type Reply, response, type Response } from '../../http/replies.ts'
import { request } from '../../http/request.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { digest } from '../../kernel/digest.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import { auth } from '../auth/auth.ts'
import { listRecords } from '../records/list-records.ts'
import { filtersOf } from '../records/lists/filter-definitions.ts'
import type { Resource } from '../records/resource.ts'
import { describe } from './describe.ts'
import type { Endpoint } from './endpoint.ts'

type Values = Record<string, unknown>

const USUAL_PER_PAGE = 20
const MOST_PER_PAGE = 100
const LONGEST_SEARCH = 200

const badQuery = (phrase: string, values: Values): HttpError =>
  new HttpError(400, __(`flute-api.${phrase}`, values))

/** A stored page's tag is this digest too, so a guest's copy and a token's agree where their texts do. */
export const tagOf = (data: Values): string => `"${digest(JSON.stringify({ data }))}"`

export const recordReply = (data: Values, status = 200): Response =>
  json({ data }, status).header('ETag', tagOf(data))

function wholeNumber(name: string, usual: number): number {
  const given = request().get<unknown>(name) || String(usual)
  if (typeof given === 'string' && /^[1-9]\d{0,8}$/.test(given)) return Number(given)
  throw badQuery('not_a_number', { name })
}

/** A search, an order or a filter would tell of a field's values, so each keeps to those that the caller is given. */
function mayAskAbout(endpoint: Endpoint, name: string): boolean {
  const { fields, owner } = endpoint.resource
  const schema = typeof fields === 'function' ? fields() : fields
  if (schema[name]?.type === 'password') return false
  return name === owner ? endpoint.edits() : endpoint.offers(name)
}

function searchOf(endpoint: Endpoint, text: unknown): Resource['search'] {
  const { search, fields } = endpoint.resource
  if (text === '') return undefined
  if (typeof text !== 'string' || text.length > LONGEST_SEARCH)
    throw badQuery('long_search', { most: LONGEST_SEARCH })
  const isLimited = Boolean(endpoint.options.fields)
  if (typeof search === 'function' && !isLimited) return search
  const schema = typeof fields === 'function' ? fields() : fields
  const isGiven = (path: string): boolean =>
    path.includes('.') ? !isLimited : Object.hasOwn(schema, path) && mayAskAbout(endpoint, path)
  const given = Array.isArray(search) ? search.filter(isGiven) : []
  if (given.length === 0) throw badQuery('no_search', {})
  return given
}

function assertAmong(phrase: string, name: string, known: string[]): void {
  if (!known.includes(name)) throw badQuery(phrase, { name, known: known.join(', ') || '—' })
}

export async function listReply(endpoint: Endpoint): Promise<Reply> {
  const { resource } = endpoint
  const [search, sort, filters] = ['q', 'sort', 'filter'].map((name) => request().get<unknown>(name) ?? '')
  const askable = (names: string[]): string[] => names.filter((name) => mayAskAbout(endpoint, name))
  // The owner's filter has a name of its own.
  const offeredFilters = filtersOf(resource).filter(({ path }) => path !== resource.owner || endpoint.edits())
  const sortable = Object.keys(resource.columns).filter((name) => resource.columns[name]!.sortable)
  if (sort) assertAmong('no_sort', typeof sort === 'string' ? sort.replace(/^-/, '') : '', askable(sortable))
  if (filters && !isPlainObject(filters)) throw badQuery('filter_form', {})
  for (const name of Object.keys(filters as Values))
    assertAmong('no_filter', name, askable(offeredFilters.map((each) => each.name)))

  const query = {
    search: search as string,
    sort: sort as string,
    filters: (filters || {}) as Values,
    page: wholeNumber('page', 1),
    perPage: Math.min(wholeNumber('perPage', USUAL_PER_PAGE), MOST_PER_PAGE),
    within: await endpoint.readable(),
  }
  const searched = { ...resource, search: searchOf(endpoint, search) }
  const { items, page, perPage, lastPage, total } = await listRecords(searched, query, false).catch(
    (error) => {
      throw error instanceof ValidationError ? new HttpError(400, error.message) : error
    },
  )
  return privately(json({ data: await describe(endpoint, items), page, perPage, lastPage, total }))
}

export async function showReply(endpoint: Endpoint, name: string): Promise<Reply> {
  const [data] = await describe(endpoint, [await endpoint.find(name)])
  // For a guest, the cache of pages answers this.
  const isKnown = auth().token && request().header('if-none-match')?.includes(tagOf(data!))
  return privately(isKnown ? response('', 304).header('ETag', tagOf(data!)) : recordReply(data!))
}

const privately = (reply: Response): Response =>
  reply.header('Cache-Control', auth().token ? 'private, no-cache' : 'no-cache')
