import { cacheUntil } from '../../../cache/reads.ts'
import type { FilterQuery, FindOneOptions, FindOptions, Loaded } from '../../../database/orm.ts'
import { paginate, type PaginateOptions, type Paginator } from '../../../database/paginator.ts'
import type { Key } from '../../../database/searching/places.ts'
import { remember } from '../../../database/remember.ts'
import { rep } from '../../../database/repositories.ts'
import { pageAt, recordsAt } from '../lists/batches.ts'
import { filterConditions } from '../lists/filters.ts'
import { publishedKeys } from '../lists/sorted-published.ts'
import type { Resource } from '../resource.ts'
import { resourceOf } from '../resources.ts'
import { statePropertiesOf } from './states.ts'

type Values = Record<string, unknown>

interface Sorted {
  /**
   * Takes the place of `orderBy`, and sorts by what is shown, in the alphabet of the visitor's language.
   * It names a column, a property or a path such as `data.title`, after a minus for the descending order.
   */
  sort?: string
}

interface Filtered {
  /** Values for the resource's `filters`, by their names, as for `records().list()`. */
  filters?: Values
}

async function conditionOf(resource: Resource, orderBy?: object): Promise<Values> {
  const { name, entity, scope } = resource
  const kept = statePropertiesOf(resource)
  if (!kept) return { ...scope }
  const { status, on, time } = kept
  const released = { ...scope, [status]: on }
  if (!time) return released

  const hasUndated = await remember(`flute.next ${name}`, async () => {
    const alone = { fields: [time], disableIdentityMap: true } as FindOneOptions<Values>
    const next = await rep(entity).findOne(
      { ...released, [time]: { $gt: new Date() } },
      { ...alone, orderBy: { [time]: 'asc' } },
    )
    cacheUntil((next as Values | null)?.[time] as Date | undefined)
    return (await rep(entity).findOne({ ...released, [time]: null }, alone)) !== null
  })
  const now = new Date()
  // Rows that are older than the column, or that other code wrote, have no time.
  if (hasUndated) return { ...released, $or: [{ [time]: null }, { [time]: { $lte: now } }] }
  // Given a range of dates, SQLite would read by their index and then sort every row.
  const [first = time] = Object.keys([orderBy ?? {}].flat()[0] ?? {})
  return first === time
    ? { ...released, [time]: { $lte: now } }
    : { ...released, $not: { [time]: { $gt: now } } }
}

/** Those of a resource's records that visitors can see. It reads as a repository does. */
export class Published<T extends object = Values> {
  readonly #resource: Resource<T>

  /** @internal */
  constructor(resource: Resource<T>) {
    this.#resource = resource
  }

  /** The condition, for a query of your own. Whatever uses it expires when the next record is due. */
  where(more?: FilterQuery<T>): Promise<FilterQuery<T>> {
    return this.#where(more)
  }

  async find<Hint extends string = never>(
    where?: FilterQuery<T>,
    options: FindOptions<T, Hint> & Sorted = {},
  ): Promise<Loaded<T, Hint>[]> {
    if (options.sort) {
      const { sort, offset = 0, limit = Infinity, ...rest } = options
      const keys = (await this.#keys(sort, where)).slice(offset, offset + limit)
      return recordsAt(this.#resource as never, keys, rest as never) as never
    }
    const plain: FindOptions<T, Hint> = options
    return rep(this.#resource.entity).find(await this.#where(where, options.orderBy), plain)
  }

  async findOne<Hint extends string = never>(
    where: FilterQuery<T>,
    options?: FindOneOptions<T, Hint>,
  ): Promise<Loaded<T, Hint> | null> {
    return rep(this.#resource.entity).findOne(await this.where(where), options)
  }

  async count(where?: FilterQuery<T>): Promise<number> {
    return rep(this.#resource.entity).count(await this.where(where))
  }

  async paginate<Hint extends string = never>({
    sort,
    filters,
    where,
    ...options
  }: PaginateOptions<T, Hint> & Sorted & Filtered = {}): Promise<Paginator<Loaded<T, Hint>>> {
    if (sort) {
      const keys = await this.#keys(sort, where, filters)
      return pageAt(this.#resource as never, keys, options as never) as never
    }
    return paginate(rep(this.#resource.entity), {
      ...options,
      where: await this.#where(where, options.orderBy, filters),
    })
  }

  #keys(sort: string, more?: FilterQuery<T>, filters?: Values): Promise<Key[]> {
    return publishedKeys(
      this.#resource as never,
      sort,
      () => this.#where(more, undefined, filters) as Promise<object>,
      [more ?? {}, filters ?? {}],
    )
  }

  async #where(more?: FilterQuery<T>, orderBy?: object, filters?: Values): Promise<FilterQuery<T>> {
    const resource = this.#resource as unknown as Resource
    const own = await conditionOf(resource, orderBy)
    const others = [
      ...(more ? [more] : []),
      ...(filters ? await filterConditions(resource, filters) : []),
    ]
    return (others.length > 0 ? { $and: [own, ...others] } : own) as FilterQuery<T>
  }
}

/**
 * The records of a resource that visitors can see: without `publishing`, all. `rep()` filters nothing.
 * @example await published(PRODUCTS).paginate({ page: request().get('page'), orderBy: { name: 'asc' } })
 */
export function published<T extends object = Values>(resource: string | Resource<T>): Published<T> {
  return new Published(resourceOf(resource) as unknown as Resource<T>)
}
