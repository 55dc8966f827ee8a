import { config } from '../../kernel/config.ts'
import { inject, outsideScope } from '../../kernel/container.ts'
import { isDiskFault, isOutage } from '../../kernel/faults.ts'
import type { Logger } from '../../kernel/logs.ts'
import { KnownJobs } from './known-jobs.ts'
import { type Claim, Queue } from './queue.ts'
import { type JobOutcome, runJob } from './run-job.ts'
import { Schedules } from './schedules.ts'

/** How often an idle worker looks for what other processes have added, in milliseconds. */
const POLL_INTERVAL = 1000
const RENEWALS_A_LEASE = 4
/** Service managers commonly wait ten seconds before they kill. */
const GRACE = 8000

/** What a worker needs of the application, whose builds come and go under it. */
export interface WorkerHost {
  /** Runs `work` on the current build, in a scope of its own. */
  run<T>(work: () => T | Promise<T>): Promise<T>
  log: Logger
}

interface Running {
  stop: AbortController
  ended: Promise<void>
}

/** Claims due jobs and runs them. */
export class Worker {
  onOutcome?: (outcome: JobOutcome) => void
  readonly #host: WorkerHost
  readonly #running = new Map<number, Running>()
  #timer?: NodeJS.Timeout
  #looking = Promise.resolve()
  #isLookWanted = false
  /** What last kept it from the queue, so that the log hears of it once. */
  #trouble?: string

  constructor(host: WorkerHost) {
    this.#host = host
  }

  /** Its first look comes after one interval, so that it does not hold up the first page. */
  start(): void {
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
   */
  async drain(at?: Date): Promise<void> {
    const clock = (): Date => new Date(Math.max(Date.now(), at?.getTime() ?? 0))
    do await this.#allEnded()
    while ((await this.#take(clock)) > 0)
  }

  /** Lets the running jobs finish. Those that take longer than `grace` milliseconds go back to the queue. */
  async stop(grace = GRACE): Promise<void> {
    clearInterval(this.#timer)
    this.#timer = undefined
    await this.#looking
    const impatient = setTimeout(() => {
      for (const { stop } of this.#running.values())
        stop.abort(new Error('The worker is stopping.'))
    }, grace)
    await this.#allEnded()
    clearTimeout(impatient)
  }

  #allEnded(): Promise<unknown> {
    return Promise.all([...this.#running.values()].map(({ ended }) => ended))
  }

  /** Starts as many due jobs as there is room for, and says how many. */
  async #take(clock: () => Date): Promise<number> {
    const { claims, queue, lease } = await this.#host.run(async () => {
      await inject(Schedules).fire(clock())
      const [queue, lease] = [inject(Queue), config<number>('app.jobLease') * 1000]
      const room = config<number>('app.jobsAtOnce') - this.#running.size
      const names = inject(KnownJobs).all.names()
      const until = new Date(clock().getTime() + lease)
      const claims =
        room > 0 ? await queue.claim(names, room, clock(), until, [...this.#running.keys()]) : []
      return { claims, queue, lease }
    })
    this.#trouble = undefined
    for (const claim of claims) {
      const stop = new AbortController()
      const renew = (): Promise<void> => queue.renew(claim, new Date(clock().getTime() + lease))
      const renewing = setInterval(
        () => renew().catch((error) => this.#complain(error)),
        lease / RENEWALS_A_LEASE,
      )
      const ended = this.#run(claim, stop.signal, clock).finally(() => {
        clearInterval(renewing)
        this.#running.delete(claim.id)
        this.wake()
      })
      this.#running.set(claim.id, { stop, ended })
    }
    return claims.length
  }

  async #run(claim: Claim, stop: AbortSignal, clock: () => Date): Promise<void> {
    try {
      const outcome = await this.#host.run(() => runJob(claim, stop, clock))
      if (outcome) this.onOutcome?.(outcome)
    } catch (error) {
      // Its lease will run out, and it is then tried again.
      this.#complain(error)
    }
  }

  #complain(error: unknown): void {
    const trouble = isDiskFault(error) ? 'disk' : String(error)
    // The process that follows the database reports its outages.
    if (trouble !== this.#trouble && !isOutage(error))
      this.#host.log.error('The queue of jobs cannot be used.', { error })
    this.#trouble = trouble
  }
}
