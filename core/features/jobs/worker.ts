import { Database } from '../../database/database.ts'
import { config } from '../../kernel/config.ts'
import { inject, outsideScope } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { isOutage } from '../../kernel/faults.ts'
import type { Logger } from '../../kernel/logs.ts'
import { KnownJobs } from './known-jobs.ts'
import { type Claim, Queue } from './queue.ts'
import { type JobOutcome, runJob } from './run-job.ts'
import { Schedules } from './schedules.ts'

/** How often an idle worker looks for what other processes have added, in milliseconds. */
const POLL_INTERVAL = 1000
/** What was written before a job became due is known here by itself after this long. */
const HEARING_TIME = 1000
const RENEWALS_A_LEASE = 4
/** Service managers commonly wait ten seconds before they kill. */
const GRACE = 8000

/** What a worker needs of the application, whose builds come and go under it. */
export interface WorkerHost {
  /** Runs `work` on the current build, in a scope of its own. */
  run<T>(work: () => T | Promise<T>): Promise<T>
  log: Logger
  /** Tells other processes what this one has written. */
  tellOthers(): Promise<void>
  /** Drops what every process has cached. */
  dropCaches(): void
}

interface Running {
  claim: Claim
  stop: AbortController
  ended: Promise<void>
}

const endlessChain = (name: string, rounds: number): FluteError =>
  new FluteError('E_JOB', `The job "${name}" is still being added again after ${rounds} rounds.`, {
    hint: 'A job sees the real clock, and not `at`. Set that with vi.setSystemTime(), and call runJobs() without `at`.',
  })

/** Claims due jobs and runs them. */
export class Worker {
  onOutcome?: (outcome: JobOutcome) => void
  /** Brings in what other processes have changed. */
  catchUp?: () => Promise<void>
  readonly #host: WorkerHost
  readonly #running = new Set<Running>()
  #timer?: NodeJS.Timeout
  #looking: Promise<unknown> = Promise.resolve()
  #isLookWanted = false
  #isStopping = false
  /** Whether the log has heard that it cannot use the queue. */
  #hasComplained = false

  constructor(host: WorkerHost) {
    this.#host = host
  }

  /** Its first look comes after one interval, so that it does not hold up the first page. */
  start(): void {
    if (this.#isStopping) return
    this.#timer = outsideScope(() => setInterval(() => this.wake(), POLL_INTERVAL))
  }

  /** Has a started worker look now. Calls that come together share a look. */
  wake(): void {
    if (!this.#timer || this.#isLookWanted) return
    this.#isLookWanted = true
    const look = async (): Promise<void> => {
      // Visitors get their turn between jobs that never wait.
      await new Promise(setImmediate)
      this.#isLookWanted = false
      if (this.#timer) await this.#take(() => new Date()).catch((error) => this.#complain(error))
    }
    this.#looking = outsideScope(() => this.#looking.then(look))
  }

  /**
   * Runs what is due, and what that adds, until nothing is left.
   * @param at The time to take it for; now unless given.
   * @param mostRounds How often the jobs may all be ones that the round before has added.
   */
  async drain(at?: Date, mostRounds = Infinity): Promise<void> {
    const clock = (): Date => new Date(Math.max(Date.now(), at?.getTime() ?? 0))
    let [rounds, endOfRound] = [0, 0]
    while (!this.#isStopping) {
      const wasIdle = this.#running.size === 0
      const taking = this.#take(clock)
      this.#looking = Promise.allSettled([taking])
      await taking
      const claims = [...this.#running].map(({ claim }) => claim)
      if (claims.length > 0 && claims.every(({ id }) => id > endOfRound)) {
        if (++rounds > mostRounds) {
          await Promise.all(this.#endings())
          throw endlessChain(claims[0]!.name, mostRounds)
        }
        endOfRound = await this.#host.run(() => inject(Queue).newestId())
      }
      if (this.#running.size > 0) await Promise.race(this.#endings())
      else if (wasIdle) return
      // SQLite never waits, so signals, renewals and the watchdog's heartbeat would get no turn.
      await new Promise(setImmediate)
    }
  }

  /** Lets the running jobs finish. Those that take longer than `grace` milliseconds go back to the queue. */
  async stop(grace = GRACE): Promise<void> {
    this.#isStopping = true
    clearInterval(this.#timer)
    this.#timer = undefined
    // It is set first, since on SQLite a look may be waiting for a job's transaction.
    const impatient = setTimeout(() => {
      for (const { stop } of this.#running) stop.abort(new Error('The worker is stopping.'))
    }, grace)
    await this.#looking
    await Promise.all(this.#endings())
    clearTimeout(impatient)
  }

  #endings(): Promise<void>[] {
    return [...this.#running].map(({ ended }) => ended)
  }

  /** Starts as many due jobs as there is room for. */
  async #take(clock: () => Date): Promise<void> {
    const { claims, queue, leaseLength } = await this.#host.run(async () => {
      // A row that was added now would collide with one that is being restored.
      const mayWork = !(await inject(Database).isHalfChanged())
      if (mayWork) await inject(Schedules).fire(clock())
      const queue = inject(Queue)
      const wanted = {
        names: inject(KnownJobs).all.names(),
        most: mayWork ? config<number>('app.jobsAtOnce') - this.#running.size : 0,
        leaseLength: config<number>('app.jobLease') * 1000,
        running: [...this.#running].map(({ claim }) => claim),
      }
      return { ...wanted, queue, claims: wanted.most > 0 ? await queue.claim(wanted, clock) : [] }
    })
    this.#hasComplained = false
    for (const claim of claims) {
      const stop = new AbortController()
      if (this.#isStopping) stop.abort()
      const renew = async (): Promise<void> => {
        const isHeld = await queue.renew(claim, new Date(clock().getTime() + leaseLength))
        if (!isHeld) stop.abort(new Error('Another worker has taken the job over.'))
      }
      const renewing = setInterval(
        () => renew().catch((error) => this.#complain(error)),
        leaseLength / RENEWALS_A_LEASE,
      )
      const ended = this.#run(claim, stop.signal, clock).finally(() => {
        clearInterval(renewing)
        this.#running.delete(running)
        this.wake()
      })
      const running = { claim, stop, ended }
      this.#running.add(running)
    }
  }

  async #run(claim: Claim, stop: AbortSignal, clock: () => Date): Promise<void> {
    const { run, tellOthers, dropCaches } = this.#host
    try {
      // Its last worker may have been killed between a write and the word of it.
      if (claim.wasAbandoned) dropCaches()
      if (Date.now() - claim.dueAt.getTime() < HEARING_TIME) await this.catchUp?.()
      const outcome = await run(() => runJob(claim, { stop, clock, tellOthers }))
      if (outcome) this.onOutcome?.(outcome)
    } catch (error) {
      // Its lease will run out, and it is then tried again.
      this.#complain(error)
    }
  }

  #complain(error: unknown): void {
    // What follows the database reports its outages.
    if (this.#hasComplained || isOutage(error)) return
    this.#hasComplained = true
    this.#host.log.error('The queue of jobs cannot be used.', { error })
  }
}
