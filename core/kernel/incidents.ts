import { inject } from './container.ts'
import { isOutage } from './faults.ts'
import type { Logger } from './logs.ts'
import { describeError, type Problem } from './problem.ts'

/** A part of the site that failed while the rest carried on. */
export interface Incident {
  /** Such as `The widget "clock" of "shop"`. */
  subject: string
  problem: Problem
}

/** What has failed at a boundary since the site was last built: the newest failure of each part. */
export class Incidents {
  readonly all = new Map<string, Incident>()
  readonly #log: Logger

  readonly #onReport: (subject: string) => void

  constructor(log: Logger, onReport: (subject: string) => void) {
    this.#log = log
    this.#onReport = onReport
  }

  report(subject: string, error: unknown): void {
    // No part is to blame for that, and a page without it must not pass for whole.
    if (isOutage(error)) throw error
    this.#onReport(subject)
    this.#log.error(`${subject} failed.`, { error })
    this.keep(subject, error)
  }

  /** For a failure that is in the log already. */
  keep(subject: string, error: unknown): void {
    this.all.set(subject, { subject, problem: describeError(error) })
  }
}

/** The pages, widgets, hook entries and assets that have failed since the site was last built. */
export function incidents(): Incident[] {
  return [...inject(Incidents).all.values()]
}
