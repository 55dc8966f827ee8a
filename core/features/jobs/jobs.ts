import { doNotCache } from '../../cache/reads.ts'
import { dateOf } from '../../database/moments.ts'
import { EntityManager, type Knex } from '../../database/orm.ts'
import { Paginator } from '../../database/paginator.ts'
import { config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { Host } from '../host.ts'
import { nextRun } from './cron.ts'
import { KnownJobs } from './known-jobs.ts'
import { JOBS } from './queue.ts'
import { pausedSchedules, type ScheduleRow, SCHEDULES } from './schedules.ts'

const PER_PAGE = 25
/** The column's, on PostgreSQL, which refuses to look for a higher one. */
const HIGHEST_ID = 2 ** 31 - 1

/** A job in the queue. */
export interface QueuedJob {
  id: number
  name: string
  /** A phrase key or plain text. */
  title: string
  /** The key of its module, or `flute`. */
  owner?: string
  /** One that is `held` waits for a module that is not running. */
  state: 'waiting' | 'running' | 'held' | 'failed'
  attempts: number
  /** When a waiting one is to run. */
  dueAt?: Date
  /** Why its last attempt failed, and when. */
  error?: string
  failedAt?: Date
  createdAt: Date
}

/** A job that runs by itself. */
export interface ScheduledJob {
  name: string
  title: string
  owner: string
  schedule: string
  /** Its runs keep ending the process, so it rests until the failed ones are retried or deleted. */
  paused: boolean
  nextAt?: Date
  lastAt?: Date
}

interface JobRow extends Pick<QueuedJob, 'id' | 'name' | 'attempts'> {
  owner: string | null
  lease: string | null
  error: string | null
  due_at: unknown
  failed_at: unknown
  created_at: unknown
}

const dateIfAny = (value: unknown): Date | undefined => (value == null ? undefined : dateOf(value))

const isId = (id: number): boolean => Number.isInteger(id) && id > 0 && id <= HIGHEST_ID

function connection(): Knex {
  // No write to these tables drops a page.
  doNotCache('it reads the queue of jobs')
  const em = inject(EntityManager)
  return em.getTransactionContext() ?? em.getKnex()
}

const table = (name = JOBS): Knex.QueryBuilder => connection()(name)

const failed = (): Knex.QueryBuilder => table().whereNull('due_at')
const pending = (): Knex.QueryBuilder => table().whereNotNull('due_at')

function describe(row: JobRow): QueuedJob {
  const { id, name, attempts } = row
  const job = inject(KnownJobs).all.get(name)
  const dueAt = dateIfAny(row.due_at)
  const isRunning = row.lease && dueAt! > new Date()
  const state = !dueAt ? 'failed' : isRunning ? 'running' : job ? 'waiting' : 'held'
  return {
    id,
    name,
    title: job?.title ?? name,
    owner: job?.owner ?? row.owner ?? undefined,
    state,
    attempts,
    dueAt: isRunning ? undefined : dueAt,
    error: row.error ?? undefined,
    failedAt: dateIfAny(row.failed_at),
    createdAt: dateOf(row.created_at),
  }
}

async function pageOf(
  query: Knex.QueryBuilder,
  asked: number,
  perPage: number,
): Promise<Paginator<QueuedJob>> {
  const total = Number((await query.clone().clearOrder().count({ total: '*' }))[0].total)
  // The last page may have emptied since it was linked to.
  const page = Math.max(1, Math.min(Math.floor(asked) || 1, Math.ceil(total / perPage)))
  const rows: JobRow[] = await query
    .select(
      'id',
      'name',
      'owner',
      'attempts',
      'lease',
      'error',
      'due_at',
      'failed_at',
      'created_at',
    )
    .limit(perPage)
    .offset((page - 1) * perPage)
  return new Paginator(rows.map(describe), page, perPage, total)
}

/** The queue, as an admin sees it. */
export class Jobs {
  /** Those that are still to be done, the soonest first. */
  pending(page = 1, perPage = PER_PAGE): Promise<Paginator<QueuedJob>> {
    return pageOf(pending().orderBy(['due_at', 'id']), page, perPage)
  }

  /** Those that have no attempt left, the newest first. They are kept for 30 days. */
  failed(page = 1, perPage = PER_PAGE): Promise<Paginator<QueuedJob>> {
    return pageOf(failed().orderBy('id', 'desc'), page, perPage)
  }

  /** Those that run by themselves. */
  async scheduled(): Promise<ScheduledJob[]> {
    const rows: ScheduleRow[] = await table(SCHEDULES)
    const resting = await pausedSchedules(connection())
    const timeZone = config<string>('app.timeZone')
    return inject(KnownJobs)
      .all.values()
      .flatMap(({ name, title, owner, schedule }) => {
        if (!schedule) return []
        const paused = resting.includes(name)
        const nextAt = paused ? undefined : (nextRun(schedule, timeZone, new Date()) ?? undefined)
        const lastAt = dateIfAny(rows.find((row) => row.name === name)?.last_at)
        return { name, title, owner, schedule, paused, nextAt, lastAt }
      })
  }

  /** Since when a job or a schedule has been waiting for a worker, if one is. */
  async overdueSince(): Promise<Date | undefined> {
    const { all, knownSince } = inject(KnownJobs)
    const [{ at }] = await table().whereIn('name', all.names()).min({ at: 'due_at' })
    const rows: ScheduleRow[] = await table(SCHEDULES)
    const scheduled = all.values().map(({ name, schedule }) => {
      if (!schedule) return undefined
      const row = rows.find((each) => each.name === name)
      // A schedule has no row until a worker has seen it.
      return row ? row.next_at : nextRun(schedule, config('app.timeZone'), knownSince)
    })
    const times = [at, ...scheduled].map((time) => dateIfAny(time)?.getTime() ?? Infinity)
    const earliest = Math.min(...times)
    return earliest <= Date.now() ? new Date(earliest) : undefined
  }

  /** Runs a failed job again with all of its attempts, or every failed one. Says how many there were. */
  async retry(id: number | 'all'): Promise<number> {
    if (id !== 'all' && !isId(id)) return 0
    const count = await failed()
      .where(id === 'all' ? {} : { id })
      .update({ due_at: new Date(), attempts: 0 })
    inject(Host).wakeWorker()
    return count
  }

  /** Takes a job out of the queue, unless it is running. Says whether it did. */
  async discard(id: number): Promise<boolean> {
    const isIdle = (job: Knex.QueryBuilder): unknown =>
      job.whereNull('lease').orWhere('due_at', '<=', new Date())
    return isId(id) && (await table().where({ id }).where(isIdle).delete()) > 0
  }
}

/**
 * The site's queue.
 * @example await jobs().retry('all')
 */
export function jobs(): Jobs {
  return new Jobs()
}
