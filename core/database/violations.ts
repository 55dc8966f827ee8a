import { UniqueConstraintViolationException } from '@mikro-orm/core'
import { inject } from '../kernel/container.ts'
import { EntityManager } from './orm.ts'

export const breaksUniqueIndex = (error: unknown): boolean =>
  error instanceof UniqueConstraintViolationException

/** The ORM has a class for this too, and does not use it for every database. */
export const breaksForeignKey = (error: unknown): boolean => /foreign key/i.test(String(error))

/**
 * Runs `work` inside a transaction. If it breaks a unique index, `explain` may throw a better error.
 * After any error PostgreSQL answers no query, hence the savepoint.
 */
export async function explainingDuplicates(
  work: () => unknown,
  explain: () => Promise<void>,
): Promise<void> {
  const em = inject(EntityManager)
  await em.execute('savepoint flute_unique')
  try {
    await work()
  } catch (error) {
    if (!breaksUniqueIndex(error)) throw error
    await em.execute('rollback to savepoint flute_unique')
    await explain()
    throw error
  }
}
