import type { TransactionOptions as OrmOptions } from '@mikro-orm/core'
import { Container, currentScope, inject, Token } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { Unavailable } from '../kernel/faults.ts'
import { logs } from '../kernel/logs.ts'
import { strayOption } from '../kernel/nearest.ts'
import { Deadline, waitAtMost } from '../kernel/time-limit.ts'
import { afterCommit, AfterCommit, type Task } from './after-commit.ts'
import { Database } from './database.ts'
import { assertTaken, dialectOf } from './dialects/dialect.ts'
import { EntityManager } from './orm.ts'
import { reloadRecords } from './reload.ts'

/** How a transaction shares the database with others. */
export interface TransactionOptions {
  /** Such as `shop.order:7`. It then waits only for transactions with the same key, and for those with none. */
  lock?: string
}

/** The key of Flute's own writes: records, pages, layouts and accounts. */
export const OWN_WRITES = { lock: 'flute' }

const LONGEST_KEY = 500
const LONGEST_WAIT = 60_000

/** The keys that the transactions around this code hold. Undefined stands for all of them. */
const HeldLocks = new Token<(string | undefined)[]>('HeldLocks')

/**
 * Runs `work` in a transaction and saves what it created or changed. If it throws, nothing is saved.
 * Without a `lock` it runs alone on the whole site, so keep it short.
 * @example await transaction(() => void order.seats++, { lock: `shop.order:${order.id}` })
 */
export function transaction<T>(
  work: (em: EntityManager) => T | Promise<T>,
  options: TransactionOptions = {},
): Promise<T> {
  // Without its key it waits for all others, which is safe, so this is no error.
  const stray = strayOption(options ?? {}, ['lock'], 'transaction()')
  if (stray) logs('flute').warn(`${stray.message} ${stray.hint}`)
  const outer = inject(EntityManager)
  const nested = outer.isInTransaction()
  return inTurn(outer, options?.lock, async (em) => {
    if (!nested) await reloadRecords(em)
    return work(em)
  })
}

/** Lets `work` fail without the transaction around it, if there is one: PostgreSQL would refuse to go on. */
export function withSavepoint<T>(work: () => Promise<T>): Promise<T> {
  const em = inject(EntityManager)
  const held = currentScope().find(HeldLocks)
  return held && em.isInTransaction() ? inTurn(em, held[0], work) : work()
}

/** A transaction on any entity manager that does not read its records again. */
export async function inTurn<T>(
  outer: EntityManager,
  key: string | undefined,
  work: (em: EntityManager) => Promise<T>,
  options?: OrmOptions,
): Promise<T> {
  if (key !== undefined && (typeof key !== 'string' || key === '' || key.length > LONGEST_KEY))
    throw new FluteError(
      'E_TRANSACTION_LOCK',
      `The lock of a transaction must be text of 1 to ${LONGEST_KEY} characters.`,
      {
        hint: 'Write it like { lock: `shop.order:${id}` }.',
      },
    )
  const scope = currentScope()
  const nested = outer.isInTransaction()
  const held = (nested && scope.find(HeldLocks)) || []
  const waiting: Task[] = []
  const run = (): Promise<T> =>
    outer.transactional(async (em) => {
      await takeLocks(em, key, held)
      const inner = new Container(scope)
        .value(EntityManager, em)
        .value(AfterCommit, waiting)
        .value(HeldLocks, [...held, key])
      return inner.run(() => work(em))
    }, options)
  const result = await (nested ? run() : whenItsTurn(scope, key, run))
  for (const task of waiting) await afterCommit(task)
  return result
}

async function whenItsTurn<T>(
  scope: Container,
  key: string | undefined,
  run: () => Promise<T>,
): Promise<T> {
  const { ready, leave } = scope.get(Database).turns.join(key)
  // Work that hangs never gets as far as leaving.
  const stop = scope.find(Deadline)?.onExpiry(leave)
  try {
    await waitAtMost(LONGEST_WAIT, 'The transaction before this one', ready).catch((cause) => {
      throw new Unavailable('The database', cause)
    })
    return await run()
  } finally {
    leave()
    stop?.()
  }
}

async function takeLocks(
  em: EntityManager,
  key: string | undefined,
  held: (string | undefined)[],
): Promise<void> {
  const { locks } = dialectOf(em.getKnex())
  if (!locks || held.includes(undefined) || held.includes(key)) return
  if (key === undefined) return void (await em.execute(locks.everything))
  assertTaken(await em.execute(locks.key, [key]))
  if (held.length === 0) await em.execute(locks.shared)
}
