import { OWN_WRITES, transaction } from '../../../database/transaction.ts'
import { statusOf } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { messageOf } from '../../../kernel/errors.ts'
import { isDiskFault, isOutage } from '../../../kernel/faults.ts'
import { logs } from '../../../kernel/logs.ts'
import { apart } from './batches.ts'
import {
  claimRow,
  countOutcome,
  type ListTask,
  moveTask,
  type Outcome,
  readRows,
  refuseRow,
  type TaskRow,
} from './task-store.ts'

/** In milliseconds. No row is begun after it, so that a request stays far within any time limit. */
const ONE_STEP = 1000
const READ_AT_ONCE = 100

/** Does one row's work, and throws to refuse it. It names the row as soon as it can. */
export type RowWork<Data = never> = (row: TaskRow<Data>) => Promise<Outcome>

/** A fault of the database is no fault of the row: the task stays where it is, and can go on later. */
function reasonOf(error: unknown): string {
  if (isOutage(error) || isDiskFault(error)) throw error
  if (statusOf(error) < 500) return messageOf(error) || __('flute-lists.not_allowed')
  logs('flute').error('A row of an action or an import failed.', { error })
  return __('flute-lists.failed')
}

/** The row's work and its count commit together, so no row is done twice. False if another request had its turn. */
async function takeTurn(task: ListTask, row: TaskRow<never>, work: RowWork): Promise<boolean> {
  const settle = (decide: () => Promise<Outcome>): Promise<boolean> =>
    apart(() =>
      transaction(async () => {
        if (!(await claimRow(task, row.position))) return false
        await countOutcome(task.id, await decide())
        return true
      }, OWN_WRITES),
    )
  if (row.refusal !== null) return settle(async () => 'refused')
  try {
    return await settle(() => work(row))
  } catch (error) {
    const reason = reasonOf(error)
    return settle(async () => {
      await refuseRow(task.id, row.position, row.name ?? '', reason)
      return 'refused'
    })
  }
}

/** Goes through a task's next rows, for about a second. */
export async function advance(task: ListTask, work: RowWork): Promise<void> {
  const end = performance.now() + ONE_STEP
  for (let { position } = task; position < task.total;) {
    const rows = await readRows<never>(task.id, position, READ_AT_ONCE)
    if (rows.length === 0) return
    for (const row of rows) {
      if (!(await takeTurn(task, row, work))) return
      if (++position < task.total && performance.now() > end) return
    }
  }
  await moveTask(task, { stage: task.stage === 'checking' ? 'checked' : 'finished' })
}
