import { modelOf } from '../../database/entity-model.ts'
import { assertSchema } from '../../fields/field-schema.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { type Container, inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { Names } from '../../kernel/names/names.ts'
import { Registry } from '../../kernel/names/registry.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import type { Problem } from '../../kernel/problem.ts'
import { AdminMenu } from '../admin/admin-menu.ts'
import { locateRecord } from './addresses/record-addresses.ts'
import { guardedResource, keepCreateGetter } from './guarded-resource.ts'
import { ownKeysOf, ownKeyWarnings, withKeys, withoutKeys } from './own-keys.ts'
import { addOwnerPermissions } from './owners/permissions.ts'
import type { Resource } from './resource.ts'
import { addScreens } from './screens.ts'
import { RecordTraits } from './traits.ts'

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
  readonly #all: Registry<Resource>
  readonly #ownKeys = new Map<string, Record<string, unknown>>()
  readonly #container: Container

  constructor(container: Container) {
    this.#container = container
    this.#all = new Registry<Resource>(container.get(Names), 'resource', {
      onDisplaced: ({ name }) => container.get(AdminMenu).remove(`${name}.index`),
    })
  }

  get all(): ReadonlyMap<string, Resource> {
    return this.#all.all
  }

  /** Also with what their modules keep under the names of options. */
  get withOwnKeys(): ReadonlyMap<string, Resource> {
    if (this.#ownKeys.size === 0) return this.all
    return new Map(
      [...this.all].map(([name, each]) => [name, withKeys(each, this.#ownKeys.get(name) ?? {})]),
    )
  }

  ownKeyWarnings(): Problem[] {
    return [...this.#ownKeys].flatMap(([name, own]) => ownKeyWarnings(name, own))
  }

  ownerOf(name: string): string {
    return this.#all.ownerOf(name)!
  }

  add(written: Resource, owner: string): void {
    const ownKeys = ownKeysOf(written)
    const given = this.#container
      .get(RecordTraits)
      .all.reduce(
        (resource, trait) => trait.define?.(resource, owner) ?? resource,
        withoutKeys(written, ownKeys),
      )
    const { name, fields, columns } = given
    const { properties } = modelOf(given.entity)
    const stranger = Object.entries(columns).find(
      ([key, { value, sortable, sortBy }]) =>
        ((sortable && !sortBy) || !value) && !properties.has(key),
    )?.[0]
    if (stranger) {
      throw new FluteError(
        'E_RESOURCE',
        `The column "${stranger}" of "${name}" is no field of its entity.`,
        {
          hint:
            didYouMean(stranger, [...properties.keys()]) ??
            'Give it value(), and sortBy if it is sortable.',
        },
      )
    }
    const kept = (schema: FieldSchema): FieldSchema =>
      assertKept(given, schema, [...properties.keys()])
    if (typeof fields !== 'function') assertSchema(kept(fields), `the resource "${name}"`)
    const resource = guardedResource(
      typeof fields === 'function' ? { ...given, fields: (record) => kept(fields(record)) } : given,
      owner,
      ownKeys,
    )
    keepCreateGetter(written, resource, owner)

    if (!this.#all.add(name, resource, owner)) return
    if (Object.keys(ownKeys).length > 0) this.#ownKeys.set(name, ownKeys)
    else this.#ownKeys.delete(name)
    addOwnerPermissions(this.#container, resource, owner)
    addScreens(this.#container, resource, owner)
    for (const trait of this.#container.get(RecordTraits).all) trait.added?.(resource, owner)
    if (resource.formerAddresses)
      this.#container.get(Addresses).former.addKind(name, (id) => locateRecord(resource, id), owner)
  }
}

/** The resources that modules have added, by name. */
export function addedResources(): ReadonlyMap<string, Resource> {
  return inject(Resources).withOwnKeys
}

/** The same, with only those keys that are options. */
export function resources(): ReadonlyMap<string, Resource> {
  return inject(Resources).all
}

/** The key of the module that has added a resource. */
export const moduleOf = (name: string): string => inject(Resources).ownerOf(name)

/** A resource as this build has it, given by its name or its definition. */
export function resourceOf(resource: string | { name: string }): Resource {
  const name = typeof resource === 'string' ? resource : resource.name
  const found = resources().get(name)
  if (found) return found
  throw new FluteError('E_RESOURCE', `There is no resource "${name}".`, {
    hint:
      didYouMean(name, resources().keys()) ?? "Its module's boot() must give it to addResource().",
  })
}
