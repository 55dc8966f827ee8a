import type { EntityManager } from '@mikro-orm/knex'
import type { EntitySet } from './entity-set.ts'

/** A manager whose records can be changed and are never saved. A transaction works on records of its own. */
export function unsavingManager(entities: EntitySet): EntityManager {
  const em = entities.manager()
  em.flush = async () => {}
  em.transactional = (work, options) => entities.manager().transactional(work, options)
  return em
}
