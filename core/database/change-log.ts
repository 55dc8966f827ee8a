import { randomUUID } from 'node:crypto'
import type { Knex } from '@mikro-orm/knex'
import { type Changes, EVERYTHING } from '../cache/changes.ts'
import { outsideScope } from '../kernel/container.ts'
import type { Logger } from '../kernel/logs.ts'

const TABLE = 'flute_changes'
/** Writes that come together are told together. */
const GATHERING = 15
const ROWS_KEPT = 2000

/** Tells other processes which tags this one has written to, and hears theirs, through a table. */
export class ChangeLog {
  readonly #knex: Knex
  readonly #changes: Changes
  readonly #log: Logger
  readonly #origin = randomUUID()
  readonly #untold = new Set<string>()
  #timer?: NodeJS.Timeout
  #telling: Promise<void> = Promise.resolve()
  #heard = 0

  constructor(knex: Knex, changes: Changes, log: Logger) {
    this.#knex = knex
    this.#changes = changes
    this.#log = log
  }

  /** Call it once the table exists. */
  async start(): Promise<void> {
    this.#heard = Number((await this.#knex(TABLE).max({ id: 'id' }).first())?.id ?? 0)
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
        const [{ id }] = await this.#knex(TABLE).insert(
          { origin: this.#origin, tags: JSON.stringify(tags) },
          ['id'],
        )
        if (id % 100 === 0)
          await this.#knex(TABLE)
            .where('id', '<', id - ROWS_KEPT)
            .delete()
      } catch (error) {
        for (const tag of tags) this.#untold.add(tag)
        this.#log.error('Other processes could not be told of a change.', { error })
      }
    }))
  }

  async hear(): Promise<void> {
    await this.tell()
    const rows = await this.#knex(TABLE).where('id', '>', this.#heard).orderBy('id')
    if (rows.length >= ROWS_KEPT) this.#changes.apply([EVERYTHING])
    for (const { id, origin, tags } of rows) {
      if (origin !== this.#origin) this.#changes.apply(JSON.parse(tags))
      this.#heard = id
    }
  }
}
