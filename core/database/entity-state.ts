import { isDeepStrictEqual } from 'node:util'
import { Collection, Reference, Utils, wrap } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../kernel/container.ts'
import { logs } from '../kernel/logs.ts'

type Fields = Record<string, unknown>

export const isEntity = (value: unknown): value is Fields => Utils.isEntity(value)

export const isCollection = (value: unknown): value is Collection<object> =>
  value instanceof Collection

/** The entity that a reference wraps. Any other value comes back as it is. */
export const unwrapped = (value: unknown): unknown =>
  Reference.isReference(value) ? value.unwrap() : value

export const entityNameOf = (entity: object): string => wrap(entity, true).__meta.className

/** Undefined for an entity that is not saved yet. */
export const primaryKeyOf = (entity: object): unknown =>
  wrap(entity, true).hasPrimaryKey() ? wrap(entity, true).getPrimaryKey() : undefined

/** The value of each of an entity's properties, in the order of their declaration. */
export const propertyValuesOf = (entity: Fields): unknown[] =>
  wrap(entity, true).__meta.props.map(({ name }) => entity[name])

/** Those of `fields` whose values differ from the stored ones. */
export function unsavedAmong(entity: object, fields: string[]): string[] {
  const stored = wrap(entity, true).__originalEntityData as Fields | undefined
  const current = inject(EntityManager).getComparator().prepareEntity(entity) as Fields
  return fields.filter(
    (field) => !isDeepStrictEqual(stored?.[field] ?? null, current[field] ?? null),
  )
}

/** Whether an entity has been created or removed, and nothing has saved that. */
export function hasUnsavedEntities(em: EntityManager): boolean {
  const unit = em.getUnitOfWork()
  return unit.getPersistStack().size + unit.getRemoveStack().size > 0
}

/** A new record has no id until it is flushed, though its type says that it has. */
export function warnOfMissingId(data: unknown, subject: string): void {
  const fields = Utils.isPlainObject(data) ? Object.entries(data as Fields) : []
  const [name] = fields.find(([, value]) => value === undefined) ?? []
  if (name && hasUnsavedEntities(inject(EntityManager)))
    logs('flute').warn(
      `${subject} got undefined for "${name}". If that is the id of a new record, await inject(EntityManager).flush() first.`,
    )
}

/** Whether a loaded entity has a field that differs from the stored one. */
export function hasChangedEntities(em: EntityManager): boolean {
  const comparator = em.getComparator()
  return [...em.getUnitOfWork().getIdentityMap()].some((entity) => {
    const { __initialized: isLoaded, __originalEntityData: stored } = wrap(entity, true)
    if (!isLoaded || !stored) return false
    const current = comparator.prepareEntity(entity)
    const changes = comparator.diffEntities(entityNameOf(entity), stored, current)
    return Object.values(changes).some((value) => value !== undefined)
  })
}
