import { setTimeout as sleep } from 'node:timers/promises'
import { hasChangedEntities, hasUnsavedEntities } from '../../database/entity-state.ts'
import { EntityManager } from '../../database/orm.ts'
import { Boundary } from '../../kernel/boundary/boundary.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { codeOf, isOutage } from '../../kernel/faults.ts'
import { Logs, logs } from '../../kernel/logs.ts'
import { describeError, formatPlace } from '../../kernel/problem.ts'
import { Deadline } from '../../kernel/time-limit.ts'
import { type KnownJob, KnownJobs } from './known-jobs.ts'
import { ABANDONED, type Claim, dataOf, Queue } from './queue.ts'

const LONGEST_REASON = 2000
const GIVEN_UP = 'E_JOB_GIVEN_UP'
/** How long the outcome of an attempt waits for a database that is away, and how often it asks, in milliseconds. */
const PATIENCE = 5 * 60 * 1000
const ASKING_PAUSE = 500

/** What became of one attempt. */
export interface JobOutcome {
  name: string
  /** Why it failed, if it did. */
  error?: string
}

interface Surroundings {
  /** Gives the job back to the queue. */
  stop: AbortSignal
  /** Tells the time from which a retry waits. */
  clock(): Date
  /** Tells other processes what this one has written. */
  tellOthers(): Promise<void>
}

/**
 * Runs a claimed job in the scope of the call, and writes down what came of it. A failure is kept in the
 * job's row and not as an incident, which only this process would know of, and only it could end.
 */
export async function runJob(
  claim: Claim,
  { stop, clock, tellOthers }: Surroundings,
): Promise<JobOutcome | undefined> {
  const queue = inject(Queue)
  const { name } = claim
  const job = inject(KnownJobs).all.get(name)
  // Its module may have been switched off since the claim.
  if (!job || stop.aborted) return void (await queue.release(claim))
  const boundary = new Boundary(`The job "${name}"`, job.owner)
  if (claim.attempts > job.attempts) {
    await queue.fail({ ...claim, attempts: claim.attempts - 1 }, ABANDONED)
    logs('flute').error(`${boundary.subject} failed. ${ABANDONED}`)
    return { name, error: ABANDONED }
  }

  const failure = await attempt(boundary, job, claim, stop)
  // While the row stands, whoever takes it over makes up for a word that was lost.
  await tellOthers()
  if (!failure) {
    await despiteOutage(() => queue.finish(claim), stop)
    warnOfUnsaved(boundary.subject)
    return { name }
  }
  if (stop.aborted) return void (await queue.release(claim))
  logs('flute').error(`${boundary.subject} failed.`, { ...failure, attempt: claim.attempts })
  const isFinal = claim.attempts >= job.attempts || codeOf(failure.error) === GIVEN_UP
  const error = reasonOf(failure.error)
  await despiteOutage(() => queue.fail(claim, error, isFinal ? undefined : clock()), stop)
  return { name, error }
}

async function attempt(
  boundary: Boundary,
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
  const runUntilStopped = (): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const deadline = inject(Deadline)
      deadline.onExpiry((error) => {
        reject(error)
        ending.abort(error)
      })
      stop.addEventListener('abort', () => deadline.expire(stop.reason), { once: true })
      Promise.resolve().then(run).then(resolve, reject)
    })
  try {
    await boundary.call(runUntilStopped, { limit: job.timeLimit * 1000 })
    return undefined
  } catch (error) {
    return { error }
  }
}

/** A job whose end is not written down runs again, so that is worth a wait. */
async function despiteOutage(write: () => Promise<void>, stop: AbortSignal): Promise<void> {
  const until = Date.now() + PATIENCE
  for (;;) {
    try {
      return await write()
    } catch (error) {
      if (!isOutage(error) || stop.aborted || Date.now() > until) throw error
    }
    await sleep(ASKING_PAUSE)
  }
}

function warnOfUnsaved(subject: string): void {
  const em = inject(EntityManager)
  if (hasUnsavedEntities(em) || hasChangedEntities(em))
    logs('flute').warn(
      `${subject} created, changed or removed an entity and did not save that. Do it inside transaction().`,
    )
}

function reasonOf(error: unknown): string {
  const problem = describeError(error)
  const place = problem.file && problem.type !== GIVEN_UP ? ` (${formatPlace(problem)})` : ''
  const text = inject(Logs).withoutSecrets(problem.message).replaceAll('\0', '')
  return text.slice(0, LONGEST_REASON) + place
}
