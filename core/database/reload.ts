import { type Collection, FlushMode, wrap } from '@mikro-orm/core'
import type { EntityManager } from '@mikro-orm/knex'

/** Records that one query can read again. */
interface Batch {
  name: string
  fields: string[]
  /** Without it, the ORM merges the row into the fields that are unchanged. */
  refresh: boolean
  records: object[]
}

/**
 * Reads again the records that an entity manager holds. The ORM would hand them out as they were first
 * loaded. One with unsaved changes keeps those, and one that has been deleted is forgotten.
 */
export async function reloadRecords(em: EntityManager): Promise<void> {
  for (const { name, fields, refresh, records } of batchesOf(em)) {
    // A query also chooses which fields a record shows as JSON, and this one must not.
    const contexts = records.map((record) => wrap(record, true).__serializationContext)
    const shown = contexts.map((context) => context.fields && new Set(context.fields))
    const found = await em.find<object>(name, records, {
      fields: fields as never,
      refresh,
      populate: false,
      filters: false,
      flushMode: FlushMode.COMMIT,
    })
    for (const [index, context] of contexts.entries()) context.fields = shown[index]
    const present = new Set(found)
    for (const record of records) if (!present.has(record)) em.getUnitOfWork().unsetIdentity(record)
  }
}

/** Reads again those of a record's collections that it has loaded, after their rows were written elsewhere. */
export async function reloadCollections(record: object, names: string[]): Promise<void> {
  for (const name of names) {
    const collection: Collection<object> = Reflect.get(record, name)
    if (collection.isInitialized()) await collection.init({ refresh: true })
  }
}

function batchesOf(em: EntityManager): Iterable<Batch> {
  const [unit, comparator] = [em.getUnitOfWork(), em.getComparator()]
  const batches = new Map<string, Batch>()
  for (const record of unit.getIdentityMap()) {
    const loaded = unit.getOriginalEntityData(record)
    if (!loaded || !wrap(record).isInitialized()) continue
    const { className: name, comparableProps } = wrap(record, true).__meta
    // Exactly those that it has: a lazy field that was left out would count as changed.
    const fields = comparableProps.map((each) => each.name).filter((each) => each in loaded)
    const changes = comparator.diffEntities(name, loaded, comparator.prepareEntity(record))
    const refresh = Object.keys(changes).length === 0
    const key = `${name} ${refresh} ${fields}`
    if (!batches.has(key)) batches.set(key, { name, fields, refresh, records: [] })
    batches.get(key)!.records.push(record)
  }
  return batches.values()
}
