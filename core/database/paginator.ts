import type { FilterQuery, FindOptions, Loaded } from '@mikro-orm/core'
import type { EntityRepository } from '@mikro-orm/knex'

const MAX_PER_PAGE = 1000

/** One page of a longer list. A template can loop over it, and `<x-pager>` links to the others. */
export class Paginator<T> implements Iterable<T> {
  readonly lastPage: number

  constructor(
    readonly items: T[],
    readonly page: number,
    readonly perPage: number,
    readonly total: number,
  ) {
    this.lastPage = Math.max(1, Math.ceil(total / perPage))
  }

  [Symbol.iterator](): Iterator<T> {
    return this.items.values()
  }

  /** The page numbers worth a link: the ends and those near this one, with null for each gap. */
  window(reach = 2): (number | null)[] {
    const near = Array.from({ length: reach * 2 + 1 }, (_, step) => this.page - reach + step)
    const pages = [...new Set([1, ...near, this.lastPage])].filter(
      (page) => page >= 1 && page <= this.lastPage,
    )
    return pages.flatMap((page, index) => {
      const skipped = page - (pages[index - 1] ?? 0) - 1
      if (skipped <= 0) return [page]
      return [skipped === 1 ? page - 1 : null, page]
    })
  }
}

export interface PaginateOptions<T, Hint extends string> extends Omit<
  FindOptions<T, Hint>,
  'limit' | 'offset' | 'fields' | 'exclude'
> {
  where?: FilterQuery<T>
  /** As a visitor sent it. Anything but a positive whole number means the first page. */
  page?: unknown
  perPage?: number
  /** Gives the number of all that match, in place of a count for each page. */
  total?: () => number | Promise<number>
}

/**
 * Reads one page of a repository. A page past the end has no items.
 * @example paginate(rep(Article), { page: request().get('page'), orderBy: { id: 'desc' } })
 */
export async function paginate<T extends object, Hint extends string = never>(
  repository: EntityRepository<T>,
  { where = {}, page, perPage = 15, total, ...options }: PaginateOptions<NoInfer<T>, Hint> = {},
): Promise<Paginator<Loaded<T, Hint>>> {
  const { number, limit, offset } = rangeOf(page, perPage)
  const range = { ...options, limit, offset }
  const [items, count] = total
    ? [await repository.find(where, range), await total()]
    : await repository.findAndCount(where, range)
  return new Paginator(items, number, limit, count)
}

export function rangeOf(
  page: unknown,
  perPage: unknown,
): { number: number; limit: number; offset: number } {
  const number = positive(page) ?? 1
  const limit = Math.min(positive(perPage) ?? 15, MAX_PER_PAGE)
  return { number, limit, offset: (number - 1) * limit }
}

export function positive(value: unknown): number | undefined {
  const text = typeof value === 'number' ? String(value) : value
  return typeof text === 'string' && /^[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined
}
