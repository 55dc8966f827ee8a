import { randomUUID } from 'node:crypto'
import type * as Devalue from 'devalue'
import { dialectOf } from '../../database/dialects/dialect.ts'
import type { Knex } from '../../database/orm.ts'
import { keptSelect } from '../../database/prepared/kept-select.ts'
import { dateOf } from '../../database/moments.ts'
import { FluteError } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'

export const JOBS = 'flute_jobs'
/** The error of a job whose worker vanished during its last attempt. */
export const ABANDONED = 'The process ended, or lost its database, during the last attempt.'

const devalue = onDemand<typeof Devalue>('devalue')

const MOST_CHARACTERS = 1_000_000
/** The pause before the second attempt, in milliseconds. Each later one is four times as long. */
const FIRST_PAUSE = 2000
const LONGEST_PAUSE = 60 * 60 * 1000

/** A job that one worker holds, until its lease runs out. */
export interface Claim {
  id: number
  name: string
  data: string
  /** This one included. */
  attempts: number
  lease: string
  dueAt: Date
  /** Whether the worker that had it before has vanished, perhaps because of it. */
  wasAbandoned: boolean
}

interface ClaimRow extends Pick<Claim, 'id' | 'name' | 'data' | 'attempts'> {
  lease: string | null
  due_at: unknown
}

interface Wanted {
  names: string[]
  most: number
  /** In milliseconds. */
  leaseLength: number
  /** What this worker still runs, whatever has become of the leases. */
  running: Claim[]
}

export interface NewJob {
  name: string
  owner?: string
  data: unknown
  at: Date
  scheduled?: boolean
}

const idsOf = (jobs: { id: number }[]): number[] => jobs.map(({ id }) => id)

export const dataOf = ({ data }: Claim): unknown => devalue().parse(data)

function storedData({ name, data }: NewJob): string {
  const fault = (cause: string): FluteError =>
    new FluteError('E_JOB_DATA', `The data of the job "${name}" ${cause}.`, {
      hint: "Pass plain values, such as a record's id, and load the rest in run().",
    })
  let text: string
  try {
    text = devalue().stringify(data)
  } catch (error) {
    if (!(error instanceof devalue().DevalueError)) throw error
    throw fault(`cannot be stored: data${error.path} is no plain value`)
  }
  if (text.length > MOST_CHARACTERS) throw fault('takes more than a million characters')
  return text
}

/**
 * The table of jobs. A claim moves a job's time to the end of its lease, so one whose worker has died is
 * simply due again. One that has failed for good has no time, and one that is done has no row.
 */
export class Queue {
  readonly #knex: Knex
  readonly #earliest: ReturnType<typeof keptSelect>

  constructor(knex: Knex) {
    this.#knex = knex
    this.#earliest = keptSelect(knex, `select min(due_at) as due_at from ${JOBS}`)
  }

  async add(job: NewJob, transaction = this.#knex): Promise<void> {
    const { name, owner = null, at, scheduled = false } = job
    const row = { name, owner, data: storedData(job), scheduled }
    await transaction(JOBS).insert({ ...row, due_at: at, created_at: new Date() })
  }

  /**
   * Takes the jobs that have been due the longest. A worker gets abandoned ones one at a time, so that a job
   * which ends the process does not use up the attempts of those that ran beside it.
   */
  async claim({ names, most, leaseLength, running }: Wanted, clock: () => Date): Promise<Claim[]> {
    // An idle worker takes no lock.
    const [{ due_at: earliest } = {}] = await this.#earliest()
    if (!earliest || dateOf(earliest) > clock()) return []
    const due = (knex: Knex): Knex.QueryBuilder =>
      knex(JOBS)
        .where('due_at', '<=', clock())
        .where(running.some(({ wasAbandoned }) => wasAbandoned) ? { lease: null } : {})
        .whereIn('name', names)
        .whereNotIn('id', idsOf(running))
    if (!(await due(this.#knex).first('id'))) return []

    const lease = randomUUID()
    return this.#knex.transaction(async (transaction) => {
      const query = due(transaction)
        .select('id', 'name', 'data', 'attempts', 'lease', 'due_at')
        .orderBy(['due_at', 'id'])
        .limit(most)
      const rows: ClaimRow[] = await (dialectOf(transaction).name === 'sqlite'
        ? query
        : query.forUpdate().skipLocked())
      const abandoned = rows.find((row) => row.lease)
      const taken = rows.filter((row) => !row.lease || row === abandoned)
      if (taken.length === 0) return []
      const until = new Date(clock().getTime() + leaseLength)
      await transaction(JOBS)
        .whereIn('id', idsOf(taken))
        .update({ lease, due_at: until, attempts: transaction.raw('attempts + 1') })
      return taken.map(({ due_at: dueAt, ...row }) => ({
        ...row,
        attempts: row.attempts + 1,
        lease,
        dueAt: dateOf(dueAt),
        wasAbandoned: row.lease !== null,
      }))
    })
  }

  /** Whatever is added from now on has a greater id. */
  async newestId(): Promise<number> {
    const newest = await this.#knex(JOBS).orderBy('id', 'desc').first('id')
    return newest?.id ?? 0
  }

  /** Says whether the job is still this worker's. */
  async renew(claim: Claim, until: Date): Promise<boolean> {
    return (await this.#held(claim).update({ due_at: until })) > 0
  }

  /** It is done, even if another worker has taken it over. After a restore, its id may be another job's. */
  async finish({ id, name, data }: Claim): Promise<void> {
    await this.#knex(JOBS).where({ id, name, data }).delete()
  }

  /** Gives it back as if it had not been tried. */
  async release(claim: Claim): Promise<void> {
    await this.#held(claim).update({
      lease: null,
      due_at: new Date(),
      attempts: claim.attempts - 1,
    })
  }

  /** @param now The pause before the next attempt counts from this. Without it there is none. */
  async fail(claim: Claim, error: string, now?: Date): Promise<void> {
    const pause = Math.min(LONGEST_PAUSE, FIRST_PAUSE * 4 ** (claim.attempts - 1))
    await this.#held(claim).update({
      lease: null,
      error,
      attempts: claim.attempts,
      failed_at: new Date(),
      due_at: now ? new Date(now.getTime() + pause) : null,
    })
  }

  #held({ id, lease }: Claim): Knex.QueryBuilder {
    return this.#knex(JOBS).where({ id, lease })
  }
}
