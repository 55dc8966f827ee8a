import { randomUUID } from 'node:crypto'
import type { Knex } from '@mikro-orm/knex'
import { type Changes, EVERYTHING, SCHEMA } from '../cache/changes.ts'
import { outsideScope } from '../kernel/container.ts'
import { codeOf, isDiskFault, isOutage, Unavailable } from '../kernel/faults.ts'
import type { Logger } from '../kernel/logs.ts'
import { waitAtMost } from '../kernel/time-limit.ts'

export const CHANGES = 'flute_changes'
/** Writes that come together are told together. */
const GATHERING = 15
const ROWS_KEPT = 2000
/** On a database server, a row may be committed after others that have higher ids. */
const OVERTAKING = 50
/** A process that cannot hear for this long, whatever the reason, cannot vouch for its pages. */
const LONGEST_DEAFNESS = 10_000

/** Tells other processes which tags this one has written to, and hears theirs, through a table. */
export class ChangeLog {
  /** Is called once a change is in the table. */
  onTold?: () => void
  readonly #knex: Knex
  readonly #changes: Changes
  readonly #log: Logger
  readonly #origin = randomUUID()
  readonly #untold = new Set<string>()
  #timer?: NodeJS.Timeout
  #telling: Promise<void> = Promise.resolve()
  /** The ids of the latest rows that have been heard. */
  #heard: number[] = []
  #told = 0

  constructor(knex: Knex, changes: Changes, log: Logger) {
    this.#knex = knex
    this.#changes = changes
    this.#log = log
  }

  /** Call it once the table exists. */
  async start(): Promise<void> {
    this.#heard = await this.#knex(CHANGES).orderBy('id', 'desc').limit(OVERTAKING).pluck('id')
    this.#changes.onChange = (tags) => {
      for (const tag of tags) this.#untold.add(tag)
      this.#timer ??= outsideScope(() => setTimeout(() => void this.tell(), GATHERING))
    }
  }

  /** What cannot be told now is told with the next poll. */
  tell(): Promise<void> {
    clearTimeout(this.#timer)
    this.#timer = undefined
    return (this.#telling = this.#telling.then(async () => {
      const tags = [...this.#untold]
      if (tags.length === 0) return
      this.#untold.clear()
      try {
        await this.#knex(CHANGES).insert({ origin: this.#origin, tags: JSON.stringify(tags) })
        this.onTold?.()
        if (this.#told++ % 100 === 0)
          await this.#knex(CHANGES)
            .where('id', '<', this.#newest - ROWS_KEPT)
            .delete()
      } catch (error) {
        for (const tag of tags) this.#untold.add(tag)
        if (!isOutage(error) && !isDiskFault(error))
          this.#log.error('Other processes could not be told of a change.', { error })
      }
    }))
  }

  async hear(): Promise<void> {
    // Not awaited: on SQLite it may have to wait for another process's transaction.
    void this.tell()
    const news = this.#knex(CHANGES)
      .where('id', '>', this.#newest - OVERTAKING)
      .whereNotIn('id', this.#heard)
    const rows = await waitAtMost(
      LONGEST_DEAFNESS,
      'Asking for changes',
      Promise.resolve(news),
    ).catch((error) => {
      throw codeOf(error) === 'E_TIMEOUT' ? new Unavailable('The database', error) : error
    })
    if (rows.length >= ROWS_KEPT - OVERTAKING) this.#changes.apply([EVERYTHING, SCHEMA])
    for (const { origin, tags } of rows)
      if (origin !== this.#origin) this.#changes.apply(JSON.parse(tags))
    this.#heard = [...new Set([...this.#heard, ...rows.map(({ id }) => id)])]
      .sort((a, b) => b - a)
      .slice(0, OVERTAKING)
  }

  get #newest(): number {
    return this.#heard[0] ?? 0
  }
}
