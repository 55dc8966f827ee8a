import type { Child } from '../../components/component.ts'
import { modelOf } from '../../database/entity-model.ts'
import {
  EntityManager,
  type EntityName,
  type FilterQuery,
  type QueryOrderMap,
} from '../../database/orm.ts'
import { assertSchema } from '../../fields/field-schema.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { HttpError } from '../../http/http-error.ts'
import { joinPaths } from '../../http/routing/route-path.ts'
import { Routes } from '../../http/routing/routes.ts'
import { type Container, inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { view } from '../../views/view.ts'
import { ADMIN_ACCESS, type AdminLink, AdminMenu } from '../admin/admin-menu.ts'

type Values = Record<string, unknown>

export interface Column<T> {
  /** A phrase key, or plain text. */
  label: string
  /** Only for a column that is named after a field of the entity. */
  sortable?: boolean
  /** What the cell shows; the field of the column's name unless given. */
  value?(record: T): Child
}

/** An entity that admins list, create, edit and delete. Texts are phrase keys or plain text. */
export interface Resource<T extends object = Values> extends Omit<
  AdminLink,
  'route' | 'permission'
> {
  /** Its routes are `<name>.index`, `.create` and `.edit`, and its form is the hook `<name>.form`. */
  name: string
  /** Such as `/admin/products`. */
  path: string
  entity: EntityName<T>
  permission: string
  /** The button for a new record, and the heading of its form. */
  create: string
  /** The first column links to the form, and names the record. */
  columns: Record<string, Column<T>>
  search?: (keyof T & string)[] | ((text: string) => FilterQuery<T>)
  orderBy?: QueryOrderMap<T>
  populate?: (keyof T & string)[]
  /** A field that is named after one of the entity's is read and saved for you; a relation by its ids. */
  fields: FieldSchema | ((record?: T) => FieldSchema)
  /** Values for fields that the entity does not have. */
  read?(record: T): Values | Promise<Values>
  /** Runs when the changes are on the record, before it is saved. It may throw a `ValidationError`. */
  prepare?(record: T, changes: Values): void | Promise<void>
  /** Takes the place of the usual saving. A new record's changes are all of its fields. */
  save?(changes: Values, record?: T): Promise<T>
  /** Takes the place of the usual deletion. To refuse, throw an `HttpError` with the reason. */
  remove?(record: T): Promise<void>
  /** Why this user may neither edit nor delete the record, if that is so. */
  locked?(record: T): string | false | undefined
  /** Where the record is seen on the site. */
  url?(record: T): string | undefined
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

async function recordOf({ entity }: Resource, id: string): Promise<object> {
  const { key, properties } = modelOf(entity)
  const numeric = properties.get(key)!.type === 'number'
  if (numeric && !/^\d{1,9}$/.test(id)) throw new HttpError(404)
  return inject(EntityManager).findOneOrFail(entity, (numeric ? Number(id) : id) as never)
}

/** Refuses a field that nothing would save, since its form would say “Saved” all the same. */
function assertKept(
  { name, save, prepare, read }: Resource,
  schema: FieldSchema,
  own: string[],
): FieldSchema {
  for (const field of Object.keys(schema).filter((each) => !save && !own.includes(each))) {
    const near = didYouMean(
      field,
      own.filter((each) => !(each in schema)),
    )
    if (prepare && (read || !near)) continue
    throw new FluteError(
      'E_RESOURCE',
      `The field "${field}" of "${name}" is no field of its entity.`,
      {
        hint: near ?? 'Store it yourself, in prepare() or save().',
      },
    )
  }
  return schema
}

/** The resources of one build of the site. */
export class Resources {
  readonly all = new Map<string, Resource>()
  readonly #container: Container

  constructor(container: Container) {
    this.#container = container
  }

  add(given: Resource, owner: string): void {
    const { name, path, permission, fields, columns } = given
    const { properties } = modelOf(given.entity)
    const stranger = Object.entries(columns).find(
      ([key, { value, sortable }]) => (sortable || !value) && !properties.has(key),
    )?.[0]
    if (stranger) {
      throw new FluteError(
        'E_RESOURCE',
        `The column "${stranger}" of "${name}" is no field of its entity.`,
        {
          hint:
            didYouMean(stranger, [...properties.keys()]) ??
            'Give it value(), and do not make it sortable.',
        },
      )
    }
    const kept = (schema: FieldSchema): FieldSchema =>
      assertKept(given, schema, [...properties.keys()])
    if (typeof fields !== 'function') assertSchema(kept(fields), `the resource "${name}"`)
    const resource: Resource =
      typeof fields === 'function' ? { ...given, fields: (record) => kept(fields(record)) } : given

    const screens = { index: ['', 'list'], create: ['new', 'record'], edit: ['{id}', 'record'] }
    for (const [screen, [step, page]] of Object.entries(screens)) {
      this.#container.get(Routes).add(
        {
          methods: ['GET'],
          path: joinPaths(path, step!),
          name: `${name}.${screen}`,
          middleware: [`can:${ADMIN_ACCESS},${permission}`],
          action: `resource ${name}`,
          handler: async ({ id }: { id?: string }) =>
            view(`admin::resources.${page}`, {
              resource,
              record: id && (await recordOf(resource, id)),
            }),
        },
        owner,
      )
    }
    this.#container.get(AdminMenu).add({ ...resource, route: `${name}.index` })
    this.all.set(name, resource)
  }
}

/** The resources that modules have added, by name. */
export function resources(): ReadonlyMap<string, Resource> {
  return inject(Resources).all
}
