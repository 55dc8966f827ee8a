import { TransactionContext } from '@mikro-orm/core'
import { inject, injectIfBound, Token } from '../kernel/container.ts'
import { EntitySet } from './entity-set.ts'
import { onRollback } from './outcome/on-rollback.ts'

export type Task = () => unknown

/** What waits for the innermost `transaction()`, which hands it on when it has succeeded. */
export const AfterCommit = new Token<Task[]>('AfterCommit')

/** Runs `task` once the transaction around the call is committed, and never if that is rolled back. Outside one, now. */
export async function afterCommit(task: Task): Promise<void> {
  const waiting = injectIfBound(AfterCommit)
  if (waiting) return void waiting.push(task)
  let outermost = TransactionContext.getEntityManager()?.getTransactionContext()
  if (!outermost) return void (await task())

  // This one was begun on the entity manager itself, so nobody waits for the task.
  while (outermost.parentTransaction) outermost = outermost.parentTransaction
  const fresh = inject(EntitySet).manager()
  let rolledBack = false
  onRollback(() => (rolledBack = true))
  outermost.executionPromise.then(
    () => rolledBack || TransactionContext.create(fresh, task),
    () => {},
  )
}
