import type { EntityName } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../kernel/container.ts'
import { remember } from './remember.ts'
import { rep } from './repositories.ts'

/**
 * A `total` for `paginate()` over all of an entity's records, which counts once for each change.
 * Undefined where the ORM has filters, since the number may then depend on anything.
 */
export function rememberedTotal<T extends object>(
  entity: EntityName<T>,
): (() => Promise<number>) | undefined {
  if (!dependsOnRowsAlone(entity)) return undefined
  const { className } = inject(EntityManager).getMetadata().get(entity)
  return () => remember(`flute.total ${className}`, () => rep(entity).count())
}

/** Whether a query of an entity gives the same to everyone, which it need not where the ORM has filters. */
export function dependsOnRowsAlone<T extends object>(entity: EntityName<T>): boolean {
  const em = inject(EntityManager).getContext(false)
  const holders = [em, ...em.getMetadata()] as unknown as { filters?: object }[]
  const hasFilters = holders.some(({ filters = {} }) => Object.keys(filters).length > 0)
  return !em.getMetadata().get(entity).virtual && !hasFilters
}
