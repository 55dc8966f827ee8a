import type { FilterQuery } from '../../database/orm.ts'
import type { MiddlewareEntry } from '../../http/routing/route.ts'

// The options with which a resource shows its records to other programs.

export const API_OPTIONS = ['path', 'fields', 'where', 'readOnly', 'middleware']
export const SEARCHABLE_OPTIONS = ['title', 'fields', 'permission', 'when']
export const SITEMAP_OPTIONS = ['where', 'also', 'select']

export interface SitemapOptions<T> {
  /** Narrows the published records to those that search engines should know of. */
  where?(): FilterQuery<T> | Promise<FilterQuery<T>>
  /** More addresses, such as that of the public list. */
  also?(): string[] | Promise<string[]>
  /** The only properties to load: those that `url()` reads, and `updatedAt`. */
  select?: (keyof T & string)[]
}

export interface ApiOptions<T> {
  /** For `shop.products`, it is `/api/shop/products` unless given. */
  path?: string
  /** The only fields that are read and written. */
  fields?: string[]
  /** Narrows the published records to those that anyone may read. */
  where?(): FilterQuery<T> | Promise<FilterQuery<T>>
  /** Leaves out the routes that write. */
  readOnly?: boolean
  /** For each of its routes, such as `throttle:60,60`. */
  middleware?: MiddlewareEntry[]
}
