import { TransactionContext } from '@mikro-orm/core'
import { EntityManager, type Knex } from '@mikro-orm/knex'
import { injectIfBound } from '../../kernel/container.ts'

const undoSteps = new WeakMap<Knex.Transaction, (() => void)[]>()

/** The ORM tells of no nested rollback, so the driver's own transaction is asked. */
function undoStepsOf(transaction: Knex.Transaction): (() => void)[] {
  const known = undoSteps.get(transaction)
  if (known) return known
  const steps: (() => void)[] = []
  const { rollback } = transaction
  transaction.rollback = (error) => {
    for (const undo of steps.splice(0)) undo()
    return rollback.call(transaction, error)
  }
  undoSteps.set(transaction, steps)
  return steps
}

/**
 * Calls `undo` if the transaction around the call, or one around that, is rolled back, however it was
 * begun. It may be called once for each. Says whether there is a transaction.
 */
export function onRollback(undo: () => void): boolean {
  const em = TransactionContext.getEntityManager() ?? injectIfBound(EntityManager)
  const innermost = em?.getTransactionContext<Knex.Transaction>()
  for (let each = innermost; each; each = each.parentTransaction) undoStepsOf(each).push(undo)
  return Boolean(innermost)
}
