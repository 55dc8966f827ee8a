import { cacheUntil } from '../../../cache/reads.ts'
import type { FilterQuery, FindOneOptions, FindOptions, Loaded } from '../../../database/orm.ts'
import { paginate, type PaginateOptions, type Paginator } from '../../../database/paginator.ts'
import { remember } from '../../../database/remember.ts'
import { rep } from '../../../database/repositories.ts'
import type { Resource } from '../resource.ts'
import { resourceOf } from '../resources.ts'

type Values = Record<string, unknown>

/** Those of a resource's records that visitors can see. It reads as a repository does. */
export class Published<T extends object = Values> {
  readonly #resource: Resource<T>

  /** @internal */
  constructor(resource: Resource<T>) {
    this.#resource = resource
  }

  /** The condition, for a query of your own. Whatever uses it expires when the next record is due. */
  async where(more?: FilterQuery<T>): Promise<FilterQuery<T>> {
    const { name, entity, scope, publishing } = this.#resource
    let own: object = { ...scope }
    if (publishing) {
      await remember(`flute.next ${name}`, async () => {
        const later = { ...scope, status: 'published', publishedAt: { $gt: new Date() } }
        const next = await rep<Values>(entity as never).findOne(later, {
          orderBy: { publishedAt: 'asc' },
        })
        cacheUntil(next?.publishedAt as Date | undefined)
      })
      own = { ...scope, status: 'published', publishedAt: { $lte: new Date() } }
    }
    return (more ? { $and: [own, more] } : own) as FilterQuery<T>
  }

  async find<Hint extends string = never>(
    where?: FilterQuery<T>,
    options?: FindOptions<T, Hint>,
  ): Promise<Loaded<T, Hint>[]> {
    return rep(this.#resource.entity).find(await this.where(where), options)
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

  async paginate<Hint extends string = never>(
    options: PaginateOptions<T, Hint> = {},
  ): Promise<Paginator<Loaded<T, Hint>>> {
    return paginate(rep(this.#resource.entity), {
      ...options,
      where: await this.where(options.where),
    })
  }
}

/**
 * The records of a resource that visitors can see: without `publishing`, all. `rep()` filters nothing.
 * @example await published(PRODUCTS).paginate({ page: request().get('page'), orderBy: { name: 'asc' } })
 */
export function published<T extends object = Values>(resource: string | Resource<T>): Published<T> {
  return new Published(resourceOf(resource) as unknown as Resource<T>)
}
