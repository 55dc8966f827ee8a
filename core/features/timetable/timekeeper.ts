import { Changes } from '../../cache/changes.ts'
import { rep } from '../../database/repositories.ts'
import type { Container } from '../../kernel/container.ts'
import { isOutage } from '../../kernel/faults.ts'
import { logs } from '../../kernel/logs.ts'
import { waitAtMost } from '../../kernel/time-limit.ts'
import { carryOut, TIMETABLE, TimetableEntry } from './timetable.ts'

const TAGS = [`table:${TIMETABLE}`]
const PAUSE_AFTER_FAILURE = 60_000
/** How long a visitor waits for what is due. A listener may itself ask the site for a page. */
const PATIENCE = 5000

/**
 * Knows the timetable's next time with no query, so that the first request after it can publish what
 * is due. Nothing is late then, whether or not a worker runs.
 */
export class Timekeeper {
  readonly #container: Container
  readonly #changes: Changes
  #next = 0
  #readAt = 0
  #underWay?: Promise<void>

  constructor(container: Container) {
    this.#container = container
    this.#changes = container.get(Changes)
  }

  get isBehind(): boolean {
    return Date.now() >= this.#next || this.#changes.anySince(this.#readAt, TAGS)
  }

  async catchUp(): Promise<void> {
    this.#underWay ??= this.#container
      .scope(() => this.#publishWhatIsDue())
      .finally(() => (this.#underWay = undefined))
    // The work goes on, and reports its own failures.
    await waitAtMost(PATIENCE, 'Publishing', this.#underWay).catch(() => {})
  }

  async #publishWhatIsDue(): Promise<void> {
    const failed: number[] = []
    for (;;) {
      const readAt = this.#changes.clock
      const retryAt = Date.now() + PAUSE_AFTER_FAILURE
      let first: { id: number; dueAt: Date } | null = null
      let next = retryAt
      try {
        first = await rep(TimetableEntry).findOne(
          { id: { $nin: failed } },
          { orderBy: { dueAt: 'asc', id: 'asc' }, disableIdentityMap: true },
        )
        const dueAt = first?.dueAt.getTime() ?? Infinity
        if (dueAt <= Date.now()) {
          await carryOut(first!.id)
          continue
        }
        next = failed.length > 0 ? Math.min(dueAt, retryAt) : dueAt
      } catch (error) {
        if (!isOutage(error)) logs('flute').error('What is due could not be published.', { error })
        if (first && !isOutage(error)) {
          failed.push(first.id)
          continue
        }
      }
      this.#readAt = readAt
      this.#next = next
      return
    }
  }
}
