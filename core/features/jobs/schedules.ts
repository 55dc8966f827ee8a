import { dateOf } from '../../database/moments.ts'
import type { Knex } from '../../database/orm.ts'
import { nextRun } from './cron.ts'
import type { KnownJob } from './known-jobs.ts'
import { ABANDONED, JOBS, type Queue } from './queue.ts'

export const SCHEDULES = 'flute_schedules'

/** The table is read at least this often, since a restore may have replaced it. */
const LONGEST_REST = 60_000

const MOST_SUDDEN_ENDS = 3

export interface ScheduleRow {
  name: string
  /** With its time zone, so that a change of either is seen. */
  pattern: string
  next_at: unknown
  last_at: unknown
}

/** The schedules that rest until an admin has dealt with their failed runs, since those keep ending the process. */
export function pausedSchedules(knex: Knex): Promise<string[]> {
  return knex(JOBS)
    .where({ due_at: null, scheduled: true, error: ABANDONED })
    .groupBy('name')
    .havingRaw(`sum(attempts) >= ${MOST_SUDDEN_ENDS}`)
    .pluck('name')
}

/**
 * Puts the scheduled jobs of one build into the queue. Each has its next time in a table, and whichever
 * server moves that on adds the job, in the same transaction. So it fires once, also after any downtime.
 */
export class Schedules {
  readonly #knex: Knex
  readonly #queue: Queue
  readonly #jobs: KnownJob[]
  readonly #timeZone: string
  #restsUntil = 0

  constructor(knex: Knex, queue: Queue, jobs: KnownJob[], timeZone: string) {
    this.#knex = knex
    this.#queue = queue
    this.#jobs = jobs.filter(({ schedule }) => schedule)
    this.#timeZone = timeZone
  }

  /** @param now Is later than the clock only in a test. */
  async fire(now: Date): Promise<void> {
    if (now.getTime() < this.#restsUntil) return
    const rows: ScheduleRow[] = await this.#knex(SCHEDULES)
    let earliest = Date.now() + LONGEST_REST
    for (const job of this.#jobs) {
      const next = await this.#follow(
        job,
        rows.find(({ name }) => name === job.name),
        now,
      )
      earliest = Math.min(earliest, next?.getTime() ?? Infinity)
    }
    this.#restsUntil = earliest
  }

  /** Fires one if it is due, and gives its next time. */
  async #follow(job: KnownJob, row: ScheduleRow | undefined, now: Date): Promise<Date | null> {
    const { name, owner, schedule } = job
    const pattern = `${schedule} ${this.#timeZone}`
    const after = (moment: Date): Date | null => nextRun(schedule!, this.#timeZone, moment)
    let due = row?.next_at ? dateOf(row.next_at) : null
    if (row?.pattern !== pattern) {
      // A run that was missed is still owed.
      if (!due || due > new Date()) due = after(new Date())
      const values = { pattern, next_at: due }
      await (row
        ? this.#knex(SCHEDULES).where({ name, pattern: row.pattern }).update(values)
        : this.#knex(SCHEDULES)
            .insert({ name, ...values })
            .onConflict('name')
            .ignore())
    }
    if (!due || due > now) return due

    const next = after(now)
    const isPaused = (await pausedSchedules(this.#knex)).includes(name)
    await this.#knex.transaction(async (transaction) => {
      const moved = await transaction(SCHEDULES)
        .where({ name })
        .where('next_at', '<=', now)
        .update(isPaused ? { next_at: next } : { next_at: next, last_at: now })
      // A run that takes longer than its interval, or keeps failing, must not pile others up behind it.
      const unfinished = transaction(JOBS).where({ name, scheduled: true }).whereNotNull('due_at')
      if (moved && !isPaused && !(await unfinished.first('id')))
        await this.#queue.add({ name, owner, data: {}, at: now, scheduled: true }, transaction)
    })
    return next
  }
}
