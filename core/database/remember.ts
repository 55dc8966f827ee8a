import { TransactionContext } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { Cache, type CacheLifetime } from '../cache/cache.ts'
import { Changes } from '../cache/changes.ts'
import { type Container, inject } from '../kernel/container.ts'
import { EntitySet } from './entity-set.ts'

/** What a transaction reads may never be committed, so nothing is cached inside one. */
export const inTransaction = (): boolean =>
  TransactionContext.getEntityManager()?.isInTransaction() ?? false

/** An entity that the request has loaded already would be used with no query, and so leave no trace. */
export function withOwnEntityManager(scope: Container): Container {
  return scope.scoped(EntityManager, () => scope.get(EntitySet).manager())
}

/**
 * Keeps the result of `compute` until what it read changes. Every caller gets the same value, so
 * return plain data, not entities, and do not change it.
 * @param lifetime Seconds after which it is computed anew in any case.
 * @example const rates = await remember('shop.rates', () => fetchRates(), 3600)
 */
export async function remember<Value>(
  key: string,
  compute: () => Value | Promise<Value>,
  lifetime: CacheLifetime = true,
): Promise<Value> {
  if (!lifetime || inTransaction()) return compute()
  const [cache, name] = [inject(Cache), `value ${key}`]
  const stored = cache.use<Value>(name)
  if (stored) return stored.value
  const outcome = await cache.get<Value>(name, {
    lifetime,
    produce: async (scope) => withOwnEntityManager(scope).run(compute),
    pack: (value) => [
      value,
      (JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each))
        ?.length ?? 0) * 3,
    ],
  })
  return outcome.value
}

/**
 * Drops whatever has called `cacheTags()` with one of these, in every process. Inside a transaction,
 * that happens when it ends.
 * @example invalidate('shop.rates')
 */
export function invalidate(...tags: string[]): void {
  const changes = inject(Changes)
  const announce = (): void => changes.announce(tags.map((tag) => `tag:${tag}`))
  let transaction = TransactionContext.getEntityManager()?.getTransactionContext()
  while (transaction?.parentTransaction) transaction = transaction.parentTransaction
  if (transaction) transaction.executionPromise.then(announce, () => {})
  else announce()
}
