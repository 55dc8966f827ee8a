import { Boundary } from '../../kernel/boundary/boundary.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { Logs } from '../../kernel/logs.ts'
import { describeError, formatPlace } from '../../kernel/problem.ts'
import { Deadline } from '../../kernel/time-limit.ts'
import { type KnownJob, KnownJobs } from './known-jobs.ts'
import { type Claim, dataOf, Queue } from './queue.ts'

const LONGEST_REASON = 2000
const GIVEN_UP = 'E_JOB_GIVEN_UP'
const ABANDONED = 'The process ended, or lost its database, during the last attempt.'

/** What became of one attempt. */
export interface JobOutcome {
  name: string
  /** Why it failed, if it did. */
  error?: string
}

/**
 * Runs a claimed job in the scope of the call, and writes down what came of it.
 * @param stop Gives the job back to the queue.
 * @param clock Tells the time from which a retry waits.
 */
export async function runJob(
  claim: Claim,
  stop: AbortSignal,
  clock: () => Date,
): Promise<JobOutcome | undefined> {
  const queue = inject(Queue)
  const { name } = claim
  const job = inject(KnownJobs).all.get(name)
  // Its module may have been switched off since the claim.
  if (!job || stop.aborted) return void (await queue.release(claim))
  if (claim.attempts > job.attempts) {
    await queue.fail({ ...claim, attempts: claim.attempts - 1 }, ABANDONED)
    return { name, error: ABANDONED }
  }

  const failure = await attempt(job, claim, stop)
  if (!failure) return queue.finish(claim).then(() => ({ name }))
  if (stop.aborted) return void (await queue.release(claim))
  const isFinal = claim.attempts >= job.attempts || (failure.error as FluteError)?.code === GIVEN_UP
  const error = reasonOf(failure.error)
  await queue.fail(claim, error, isFinal ? undefined : clock())
  return { name, error }
}

function attempt(
  job: KnownJob,
  claim: Claim,
  stop: AbortSignal,
): Promise<{ error: unknown } | undefined> {
  const ending = new AbortController()
  const run = (): unknown =>
    job.run(dataOf(claim), {
      number: claim.attempts,
      isLast: claim.attempts >= job.attempts,
      signal: ending.signal,
      giveUp(reason) {
        throw new FluteError(GIVEN_UP, reason)
      },
    })
  const runUntilStopped = (): Promise<undefined> =>
    new Promise((resolve, reject) => {
      const deadline = inject(Deadline)
      deadline.onExpiry((error) => {
        ending.abort(error)
        // It is not the job that has failed.
        if (stop.aborted) resolve(undefined)
      })
      stop.addEventListener('abort', () => deadline.expire(stop.reason), { once: true })
      Promise.resolve()
        .then(run)
        .then(() => resolve(undefined), reject)
    })
  const failed = (error: unknown): { error: unknown } => ({ error })
  const boundary = new Boundary(`The job "${job.name}"`, job.owner)
  return (
    boundary
      .attempt(runUntilStopped, failed, { limit: job.timeLimit * 1000 })
      .then(
        (failure) => failure ?? (ending.signal.aborted ? failed(ending.signal.reason) : undefined),
      )
      // The boundary lets an outage through.
      .catch(failed)
  )
}

function reasonOf(error: unknown): string {
  const problem = describeError(error)
  const place = problem.file && problem.type !== GIVEN_UP ? ` (${formatPlace(problem)})` : ''
  const text = inject(Logs).withoutSecrets(problem.message).replaceAll('\0', '')
  return text.slice(0, LONGEST_REASON) + place
}
