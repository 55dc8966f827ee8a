import { modelOf } from '../../database/entity-model.ts'
import { sortedBy } from '../../database/searching/order.ts'
import type { FilterQuery } from '../../database/orm.ts'
import { paginate, type Paginator } from '../../database/paginator.ts'
import { type Key, readPlaces } from '../../database/searching/places.ts'
import { remember } from '../../database/remember.ts'
import { dependsOnRowsAlone, rememberedTotal } from '../../database/remembered-total.ts'
import { rep } from '../../database/repositories.ts'
import { containing } from '../../database/searching/search.ts'
import { listedRelations } from './find-record.ts'
import { pageAt } from './lists/batches.ts'
import { filterConditions } from './lists/filters.ts'
import {
  canSortBy,
  isCoded,
  plainProperty,
  sortedKeys,
  type Term,
  termOf,
} from './lists/sorting.ts'
import { reachableBy } from './owners/rights.ts'
import type { Resource } from './resource.ts'
import { matchingByTrait } from './traits.ts'

type Values = Record<string, unknown>

/** Which of a resource's records to list. Each of these may be as a visitor sent it. */
export interface RecordQuery {
  search?: string
  /** By the filter's name. A range is `{ from, to }`, of which one may be left out. */
  filters?: Record<string, unknown>
  /** The name of a sortable column, after a minus for the descending order. */
  sort?: string
  page?: unknown
  perPage?: number
  /** @internal A condition that the rows must meet besides. */
  within?: object
}

/** The rows that a query asks for. */
interface Matching {
  where: FilterQuery<Values>
  /** What the user's rights alone ask for, if nothing else narrows the list. Null if they ask for nothing. */
  steady?: object | null
}

async function matching(
  resource: Resource,
  { search = '', filters, within = {} }: RecordQuery,
  asUser: boolean,
): Promise<Matching> {
  const { entity, scope, search: searched } = resource
  const text = search.trim()
  const narrowing = await filterConditions(resource, filters)
  if (Object.keys(within).length > 0) narrowing.push(within)
  if (text && searched)
    narrowing.push(
      (await matchingByTrait(resource, text)) ??
        (typeof searched === 'function' ? searched(text) : containing(entity, searched, text)),
    )
  const reach = asUser ? reachableBy(resource) : {}
  const parts = [scope ?? {}, reach, ...narrowing].filter((part) => Object.keys(part).length > 0)
  const where = parts.length > 1 ? { $and: parts } : (parts[0] ?? {})
  if (narrowing.length > 0) return { where }
  return { where, steady: Object.keys(reach).length > 0 ? reach : null }
}

/** The order for the database, or else the terms by which to work it out here. */
function orderOf(resource: Resource, sort = ''): { orderBy: object[] } | { terms: Term[] } {
  const { entity, columns, orderBy = {} } = resource
  const asked = termOf(sort)
  const isChosen = Object.hasOwn(columns, asked.name) && columns[asked.name]!.sortable
  // The key comes last, so that equal rows keep their places from page to page.
  const { key } = modelOf(entity)
  const inSql = (orders: object[]): { orderBy: object[] } => ({
    orderBy: sortedBy(entity, [...orders, { [key]: 'desc' }] as never),
  })
  const usual = [orderBy].flat().flatMap((each) => Object.entries(each))
  const isSimple = ([name, direction]: [string, unknown]): boolean =>
    /^(asc|desc|-?1)$/i.test(String(direction)) &&
    canSortBy(resource, name) &&
    !isCoded(resource, name)
  if (!isChosen && !usual.every(isSimple)) return inSql([orderBy].flat())

  const terms = isChosen
    ? [asked]
    : usual.map(([name, direction]) => ({ name, descending: /^[d-]/i.test(String(direction)) }))
  const properties = terms.map(({ name }) => plainProperty(resource, name))
  if (properties.includes(undefined)) return { terms: [...terms, { name: key, descending: true }] }
  return inSql(
    terms.map(({ descending }, index) => ({ [properties[index]!]: descending ? 'desc' : 'asc' })),
  )
}

function totalOf(
  { entity, name, scope }: Resource,
  { where, steady }: Matching,
): (() => Promise<number>) | undefined {
  if (steady === undefined) return undefined
  if (!steady && !scope) return rememberedTotal(entity)
  const key = `flute.total ${name} ${JSON.stringify(steady)}`
  return () => remember(key, () => rep(entity).count(where), dependsOnRowsAlone(entity))
}

export async function listRecords(
  resource: Resource,
  query: RecordQuery,
  asUser: boolean,
): Promise<Paginator<Values>> {
  const rows = await matching(resource, query, asUser)
  const order = orderOf(resource, query.sort)
  const options = {
    page: query.page,
    perPage: query.perPage,
    populate: listedRelations(resource) as never,
  }
  if ('terms' in order)
    return pageAt(
      resource,
      await sortedKeys(resource, order.terms, async () => rows.where, rows.steady),
      options,
    )
  return paginate(rep(resource.entity), {
    ...options,
    where: rows.where,
    total: totalOf(resource, rows),
    orderBy: order.orderBy as never,
  })
}

/** The keys of all that match, in the order of the list. */
export async function listKeys(
  resource: Resource,
  query: RecordQuery,
  asUser: boolean,
): Promise<Key[]> {
  const { where, steady } = await matching(resource, query, asUser)
  const order = orderOf(resource, query.sort)
  if ('terms' in order) return sortedKeys(resource, order.terms, async () => where, steady)
  const rows = await readPlaces(resource.entity, [], where, order.orderBy)
  return [...new Set(rows.map(([key]) => key))]
}
