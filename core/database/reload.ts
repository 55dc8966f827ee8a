import { FlushMode, wrap } from '@mikro-orm/core'
import type { EntityManager } from '@mikro-orm/knex'

/**
 * Reads again the records that an entity manager holds. The ORM would hand them out as they were first
 * loaded. One with unsaved changes keeps those, and one that has been deleted is forgotten.
 */
export async function reloadRecords(em: EntityManager): Promise<void> {
  const [unit, comparator] = [em.getUnitOfWork(), em.getComparator()]
  const groups = new Map<string, { name: string; refresh: boolean; records: object[] }>()
  for (const record of unit.getIdentityMap()) {
    const loaded = unit.getOriginalEntityData(record)
    if (!loaded || !wrap(record).isInitialized()) continue
    const name = wrap(record, true).__meta.className
    const changes = comparator.diffEntities(name, loaded, comparator.prepareEntity(record))
    // Without `refresh`, the ORM merges the row into the fields that are unchanged.
    const refresh = Object.keys(changes).length === 0
    const key = `${name} ${refresh}`
    if (!groups.has(key)) groups.set(key, { name, refresh, records: [] })
    groups.get(key)!.records.push(record)
  }
  for (const { name, refresh, records } of groups.values()) {
    const options = {
      refresh,
      populate: false,
      filters: false,
      flushMode: FlushMode.COMMIT,
    } as const
    const present = new Set(await em.find<object>(name, records, options))
    for (const record of records) if (!present.has(record)) unit.unsetIdentity(record)
  }
}
