import { modelOf } from '../../database/entity-model.ts'
import { sortedBy } from '../../database/order.ts'
import type { FilterQuery } from '../../database/orm.ts'
import { paginate, type Paginator } from '../../database/paginator.ts'
import { rememberedTotal } from '../../database/remembered-total.ts'
import { rep } from '../../database/repositories.ts'
import { containing } from '../../database/search.ts'
import { listedRelations } from './find-record.ts'
import type { Resource } from './resource.ts'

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
}

function matching({ entity, search }: Resource, text: string): FilterQuery<Values> {
  if (!text || !search) return {}
  return typeof search === 'function' ? search(text) : containing(entity, search, text)
}

export function listRecords(
  resource: Resource,
  { search = '', sort = '', page, perPage }: RecordQuery,
): Promise<Paginator<Values>> {
  const { entity, columns, orderBy, scope } = resource
  const column = sort.replace(/^-/, '')
  const sortable = Object.hasOwn(columns, column) && columns[column]!.sortable
  const chosen = sortable ? { [column]: column === sort ? 'asc' : 'desc' } : orderBy
  return paginate(rep(entity), {
    where: { ...matching(resource, search.trim()), ...scope },
    page,
    perPage,
    total: search.trim() || scope ? undefined : rememberedTotal(entity),
    // The key comes last, so that equal rows keep their places from page to page.
    orderBy: sortedBy(entity, [chosen ?? [], { [modelOf(entity).key]: 'desc' }].flat() as never),
    populate: listedRelations(resource) as never,
  })
}
