import { type EntityMetadata, EventType, helper, Reference } from '@mikro-orm/core'
import type { EntityManager } from '@mikro-orm/knex'
import type { Row } from '../dialects/dialect.ts'
import type { Column, CompiledQuery } from './compile.ts'

/** Makes managed records of a query's rows, as `find()` does. */
export async function loadRows(
  em: EntityManager,
  { meta, columns, joins, populate }: CompiledQuery,
  rows: Row[],
): Promise<object[]> {
  // Many rows bring the same related record.
  const seen = joins.map(() => new Set<unknown>([null]))
  const records = rows.map((row) => {
    const data = dataOf(em, meta, columns, row)
    for (const [index, { property, columns: joined, keyAlias }] of joins.entries()) {
      const key = (data[property.name] = row[keyAlias])
      if (seen[index]!.has(key)) continue
      seen[index]!.add(key)
      recordOf(em, property.targetMeta!, dataOf(em, property.targetMeta!, joined, row))
    }
    return recordOf(em, meta, data)
  })
  for (const record of records) helper(record).setSerializationContext({ populate } as object)

  // A record that was loaded earlier may have been pointed at another one since.
  const unloaded = joins.filter(({ property }) =>
    records.some((record) => isUnloaded((record as Row)[property.name])),
  )
  if (unloaded.length > 0)
    await em.populate(records, unloaded.map(({ property }) => property.name) as never)
  await em.getUnitOfWork().dispatchOnLoadEvent()
  return records
}

function dataOf(em: EntityManager, meta: EntityMetadata, columns: Column[], row: Row): Row {
  const own: Row = {}
  for (const { name, alias } of columns) if (row[alias] !== undefined) own[name] = row[alias]
  return em.getComparator().mapResult(meta.className, own)
}

const isUnloaded = (related: unknown): boolean =>
  Boolean(related) && !helper(Reference.unwrapReference(related as object)).__initialized

function recordOf(em: EntityManager, meta: EntityMetadata, data: Row): object {
  const known = em.getUnitOfWork().getById<object>(meta.className, data[meta.primaryKeys[0]!]!)
  if (!known && isBare(em, meta)) return newRecord(em, meta, data)
  // Merging a row into a record costs more than making one, and most often changes nothing.
  if (known && wasLoadedFrom(known, data)) return known
  return em
    .getEntityFactory()
    .create(meta.className, data, { merge: true, convertCustomTypes: true })
}

/** Whether no code of the entity's own is to run when a record of it is made. */
const isBare = (em: EntityManager, meta: EntityMetadata): boolean =>
  !meta.forceConstructor && !em.getEventManager().hasListeners(EventType.onInit, meta)

/** The steps of the ORM's factory that such a record needs. The others take more than half of its time. */
function newRecord(em: EntityManager, meta: EntityMetadata, data: Row): object {
  const record = Object.create(meta.class.prototype)
  const state = helper(record)
  const hydrator = em.getHydrator()
  const factory = em.getEntityFactory()
  state.__managed = state.__processing = true
  Object.defineProperties(record, meta.definedProperties)
  hydrator.hydrateReference(record, meta, data, factory, true)
  // A record may be its own relation.
  em.getUnitOfWork().getIdentityMap().store(record)
  hydrator.hydrate(record, meta, data, factory, 'full', false, true)
  em.getUnitOfWork().register(record, data, { refresh: true, loaded: true })
  state.__processing = false
  return record
}

function wasLoadedFrom(record: object, data: Row): boolean {
  const { __initialized: initialized, __originalEntityData: stored } = helper(record)
  if (!initialized || !stored) return false
  for (const name in data)
    if ((stored as Row)[name]?.valueOf() !== data[name]?.valueOf() || !(name in stored))
      return false
  return true
}
