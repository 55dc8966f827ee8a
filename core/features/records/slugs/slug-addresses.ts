import { modelOf } from '../../../database/entity-model.ts'
import { rep } from '../../../database/repositories.ts'
import { Addresses } from '../../../http/addresses/addresses.ts'
import { inject } from '../../../kernel/container.ts'
import { SiteUrl } from '../../../kernel/site-url.ts'
import type { Resource } from '../resource.ts'

type Values = Record<string, unknown>

/** What would happen at the address that a record gets with one slug or another. */
export class SlugAddresses {
  readonly #resource: Resource
  readonly #record: Values
  readonly #field: string

  private constructor(resource: Resource, record: Values, field: string) {
    this.#resource = resource
    this.#record = record
    this.#field = field
  }

  /** Works on a copy, which has the changes that the record is about to get. */
  static async of(
    resource: Resource,
    field: string,
    changes: Values,
    existing?: Values,
  ): Promise<SlugAddresses> {
    const { properties } = modelOf(resource.entity)
    const copy: Values = { ...resource.scope }
    for (const [name, { relation }] of resource.url ? properties : []) {
      const value = changes[name]
      if (value === undefined) copy[name] ??= existing?.[name]
      else if (!relation) copy[name] = value
      else if (!relation.many)
        copy[name] = value ? await rep(relation.entity).findOne(value as never) : null
    }
    return new SlugAddresses(resource, copy, field)
  }

  /** Whether another route would answer there, as `/shop/cart` does beside `/shop/{slug}`. */
  isSwallowed(slug: string): boolean {
    const [own, usual] = [slug, 'any-usual-slug'].map((each) => this.#pathWith(each))
    if (!own || !usual) return false
    const routeAt = (path: string): unknown => inject(Addresses).pageAt(path)?.route
    const [taker, expected] = [routeAt(own), routeAt(usual)]
    return taker !== undefined && taker !== expected
  }

  /** Whether it still leads to another record. */
  async redirects(slug: string): Promise<boolean> {
    const path = this.#pathWith(slug)
    if (!path || path === this.#pathWith('any-usual-slug')) return false
    const id = this.#record[modelOf(this.#resource.entity).key] as string | undefined
    return inject(Addresses).former.leadsElsewhere(path, this.#resource.name, id)
  }

  #pathWith(slug: string): string | undefined {
    try {
      const address = this.#resource.url?.({ ...this.#record, [this.#field]: slug })
      return address && inject(SiteUrl).within(address.replace(/[?#].*/s, ''))
    } catch {
      // Its address needs something that only saving gives it, such as its id.
      return undefined
    }
  }
}
