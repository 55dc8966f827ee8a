/** One attempt at a job, as its `run` sees it. */
export interface JobAttempt {
  /** Counts from 1. */
  number: number
  /** Whether a failure now is final. */
  isLast: boolean
  /** Aborted when the time is up, or the worker has to stop. Pass it to `fetch`. */
  signal: AbortSignal
  /** Fails the job with no further attempt. */
  giveUp(reason: string): never
}

/** Work that is done apart from any request, at least once. */
export interface Job<Data = void> {
  /** Such as `shop.remind`. The queue stores it, so keep it once it is in use. */
  name: string
  /** What admins see: a phrase key or plain text. */
  title?: string
  /** A cron pattern, such as `0 9 * * *`, in the site's time zone. Such a run gets `{}` for its data. */
  schedule?: string
  /** How often it is tried; 5 unless given. */
  attempts?: number
  /** The seconds that one attempt may take; 300 unless given. */
  timeLimit?: number
  run(data: Data, attempt: JobAttempt): unknown
}

const DEFINED = Symbol('job')

/**
 * Work for the queue. Export it from a file in a module's `jobs/`.
 * @example
 * export default defineJob({
 *   name: 'shop.remind',
 *   async run({ order }: { order: number }) {},
 * })
 */
export function defineJob<Data = void>(job: Job<Data>): Job<Data> {
  return Object.assign(job, { [DEFINED]: true })
}

export const isJob = (value: unknown): value is Job<never> =>
  typeof value === 'object' && value !== null && DEFINED in value
