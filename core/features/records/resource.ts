import type { Child } from '../../components/component.ts'
import type { EntityName, FilterQuery, QueryOrderMap } from '../../database/orm.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import type { AdminLink } from '../admin/admin-menu.ts'
import type { ApiOptions, SitemapOptions } from './outside-options.ts'
import type { ListOptions } from './lists/list-options.ts'

type Values = Record<string, unknown>

export interface Column<T> {
  /** A phrase key, or plain text. */
  label: string
  /** For a column that is named after a field of the entity, or has `sortBy`. */
  sortable?: boolean
  /** What it sorts by: a property, a path into a JSON one such as `data.f3`, or a function, which is slower. */
  sortBy?: string | ((record: T) => string | number | Date | null | undefined)
  /** What the cell shows; the field of the column's name unless given. */
  value?(record: T): Child
}

/** How the site's search finds the records of a resource. They are named by its fields. */
export interface Searchable<T = Values> {
  /** The field that names a result, and ranks above the rest. Unless given, the first column's, or the first text field. */
  title?: string
  /** The other fields to search. Unless given, all of the types `text`, `textarea` and `markdown`, also in groups. */
  fields?: string[]
  /** Only those who have this permission find any of the records. */
  permission?: string
  /** A published record for which this gives false is found by nobody. It must turn on the record alone. */
  when?(record: T): boolean
}

/** An entity that admins list, create, edit and delete. Texts are phrase keys or plain text. */
export interface Resource<T extends object = Values>
  extends Omit<AdminLink, 'route' | 'permission'>, ListOptions<T> {
  /** Its routes are `<name>.index`, `.create` and `.edit`, and its form is the hook `<name>.form`. */
  name: string
  /** Such as `/admin/products`. */
  path: string
  entity: EntityName<T>
  /** For a resource that has only some of its entity's records: the values that they, and each new one, have. */
  scope?: Partial<T>
  permission: string
  /** The button for a new record, and the heading of its form. A getter is asked in the admin's language. */
  create: string
  /** The first column links to the form, and names the record. */
  columns: Record<string, Column<T>>
  search?:
    ((keyof T & string) | `${keyof T & string}.${string}`)[] | ((text: string) => FilterQuery<T>)
  /** Lets the site's search find its published records, at their `url()`. */
  searchable?: boolean | Searchable<T>
  orderBy?: QueryOrderMap<T>
  populate?: (keyof T & string)[]
  /** A field that is named after one of the entity's is read and saved for you; a relation by its ids. */
  fields: FieldSchema | ((record?: T) => FieldSchema)
  /**
   * Gives records the states draft, scheduled and published. The entity has `status`, or a boolean
   * `published`, and `publishedAt`. The object gives other names for them.
   */
  publishing?: boolean | { status?: keyof T & string; publishedAt?: keyof T & string }
  /** The property with a record's user, as a relation or an id. It adds the permissions `<name>.own` and `<name>.contribute`. */
  owner?: keyof T & string
  /** A deleted record can be restored for 30 days, with all that the database deleted along with it. */
  trash?: boolean
  /** The JSON property in which `read` and `prepare` keep fields, so that the database can look for uses there. */
  fieldsIn?: keyof T & string
  /** Keeps a version at each save, which can be compared and restored: the last 100, unless given. */
  history?: boolean | { versions: number }
  /** Values for fields that the entity does not have. */
  read?(record: T): Values | Promise<Values>
  /** Runs when the changes are on the record, before it is saved. It may throw a `ValidationError`. */
  prepare?(record: T, changes: Values): void | Promise<void>
  /** Takes the place of the usual saving. A new record's changes are all of its fields. */
  save?(changes: Values, record?: T): Promise<T>
  /** Takes the place of the usual deletion. To refuse, throw an `HttpError` with the reason. */
  remove?(record: T): Promise<void>
  /** Sentences on what depends on the record, for whoever is asked whether to delete it. */
  deleteWarnings?(record: T): string[] | Promise<string[]>
  /** Sentences on what saving these values would cost. The form shows them, and asks before it saves. */
  saveWarnings?(record: T, values: Values): string[] | Promise<string[]>
  /** Why this user may neither edit nor delete the record, if that is so. */
  locked?(record: T): string | false | undefined
  /** For the activity log. Unless given, whether `published` is true or `status` is `'published'`. */
  isPublished?(record: T): boolean
  /** Where the record is seen on the site. */
  url?(record: T): string | undefined
  /**
   * When a save changes `url()`, the old address redirects to the new, and the page's widgets move along.
   * A function says whether this visitor may be led to the record, as a guest may not to a draft.
   */
  formerAddresses?: boolean | ((record: T) => boolean)
  /** Lists the `url()` of each published record in `/sitemap.xml`. */
  sitemap?: boolean | SitemapOptions<T>
  /** Gives it a JSON API: anyone reads what is published, and a token with the rights also writes. */
  api?: boolean | ApiOptions<T>
  /** Seconds for each of its callbacks that may wait, such as `save()`, in place of `app.callTimeLimit`. */
  timeLimit?: number
  /** What to say once it is saved, if more than that it is. */
  savedMessage?(record: T): string | undefined
  /** Where to go once a record is created, if not on in its form. */
  afterCreating?(record: T): string
}

/**
 * Describes an entity's screens in the admin panel. Give the result to `addResource()`.
 * @example
 * defineResource({ name: 'shop.products', path: '/admin/products', entity: Product,
 *   permission: 'shop.manage', label: 'Products', create: 'New product', icon: 'package',
 *   columns: { name: { label: 'Name', sortable: true } }, search: ['name'],
 *   fields: { name: { type: 'text', label: 'Name', required: true } } })
 */
export function defineResource<T extends object>(resource: Resource<T>): Resource<T> {
  return resource
}
