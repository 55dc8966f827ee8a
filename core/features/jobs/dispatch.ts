import { afterCommit } from '../../database/after-commit.ts'
import { warnOfMissingId } from '../../database/entity-state.ts'
import { EntityManager } from '../../database/orm.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { logs } from '../../kernel/logs.ts'
import { strayOption } from '../../kernel/nearest.ts'
import { Host } from '../host.ts'
import { isJob, type Job } from './define-job.ts'
import { KnownJobs } from './known-jobs.ts'
import { Queue } from './queue.ts'

/** The last year that all three databases can hold. */
const LAST_YEAR = 9999

/**
 * Puts a job into the queue. Inside a transaction, it commits or rolls back with that.
 * @param options `at` is the earliest time for it to run.
 * @example await dispatch(remind, { order: order.id }, { at: order.dueAt })
 */
export async function dispatch<Data>(
  job: Job<Data>,
  ...[data, options = {}]: [Data] extends [void]
    ? [data?: Data | Record<string, never>, options?: { at?: Date }]
    : [data: NoInfer<Data>, options?: { at?: Date }]
): Promise<void> {
  if (!isJob(job))
    throw new FluteError('E_JOB', 'dispatch() takes what defineJob() has made.', {
      hint: 'Import the job from its file in jobs/, and pass that.',
    })
  if (typeof options !== 'object' || options instanceof Date)
    throw new FluteError('E_JOB', `dispatch() takes the time of "${job.name}" as { at: date }.`)
  const stray = strayOption(options, ['at'], 'dispatch()')
  if (stray) throw stray
  const { name } = job
  const at = options.at ?? new Date()
  if (!(at instanceof Date && at.getUTCFullYear() <= LAST_YEAR))
    throw new FluteError(
      'E_JOB',
      `The time of the job "${name}" must be a valid Date, and is ${String(at)}.`,
    )

  warnOfMissingId(data, `The job "${name}"`)
  const owner = inject(KnownJobs).all.ownerOf(name)
  // An installer runs before its module does, so this is no error.
  if (!owner)
    logs('flute').warn(`The job "${name}" waits until a running module exports it from its jobs/.`)
  const due = new Date(Math.max(at.getTime(), Date.now()))
  const transaction = inject(EntityManager).getTransactionContext()
  await inject(Queue).add(
    { name, owner, data: data === undefined ? {} : data, at: due },
    transaction,
  )
  const host = inject(Host)
  await afterCommit(() => host.wakeWorker())
}
