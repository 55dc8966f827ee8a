import { culpritOf } from './boundary/blame.ts'
import { inject } from './container.ts'
import { digest } from './digest.ts'
import { isOutage } from './faults.ts'
import { listFiles, stampOf } from './files.ts'
import type { Logger } from './logs.ts'
import { isInside } from './paths.ts'
import { describeError, type Problem } from './problem.ts'

/** A part of the site that failed while the rest carried on. */
export interface Incident {
  /** Such as `The widget "clock" of "shop"`. */
  subject: string
  problem: Problem
}

interface Entry extends Incident {
  occasion: string
  theme: string
  /** The folders of the part's code, each with a stamp of what it held. */
  code: Map<string, string>
}

/** The newest failure of each part, by its subject. It outlasts the builds that write to it. */
export type IncidentBook = Map<string, Entry>

interface Part {
  /** A module's key, or `theme <key>`. */
  owner?: string
  /** Tells one use of the part from another in the same request, as with two placements of a widget. */
  use?: string
}

interface Build {
  /** A `stand-in` serves what the site's theme fails to. Nobody but an admin sees a `preview`. */
  role: 'site' | 'stand-in' | 'preview'
  theme: string
  /** The folders of its modules and themes, by owner. */
  folders(): Map<string, string>
  /** Tells requests apart, because a part that works for one may still fail for another. */
  occasion(): string
  onReport(subject: string): void
}

const stampOfFolder = (folder: string): string => digest(listFiles(folder, /./).map(stampOf).join())

/** What has failed at a boundary. An incident lasts until the part works again, or its code changes. */
export class Incidents {
  readonly #book: IncidentBook
  readonly #log: Logger
  readonly #build: Build
  /** A build runs the code that it first loaded, whatever is on disk by now. */
  readonly #stamps = new Map<string, string>()

  constructor(book: IncidentBook, log: Logger, build: Build) {
    this.#book = book
    this.#log = log
    this.#build = build
  }

  list(): Incident[] {
    return [...this.#book.values()].map(({ subject, problem }) => ({ subject, problem }))
  }

  problemOf(subject: string): Problem | undefined {
    return this.#book.get(subject)?.problem
  }

  report(subject: string, error: unknown, part?: Part, message = `${subject} failed.`): void {
    // No part is to blame for that, and a page without it must not pass for whole.
    if (isOutage(error)) throw error
    this.#build.onReport(subject)
    this.#log.error(message, { error })
    this.keep(subject, error, part)
  }

  /** For a failure that is in the log already. */
  keep(subject: string, error: unknown, part: Part = {}): void {
    const { role, theme } = this.#build
    if (role === 'preview') return
    const culprit = culpritOf(error)
    const problem = describeError(error)
    const code = this.#codeOf(problem, [part.owner, culprit?.owner])
    if (culprit && culprit.subject !== subject && !problem.message.includes(culprit.subject))
      problem.message = `${culprit.subject} failed: ${problem.message}`
    this.#book.set(subject, { subject, problem, theme, code, occasion: this.#occasionOf(part) })
  }

  /** Ends a part's incident, if this is the occasion on which it last failed. */
  worked(subject: string, part: Part = {}): void {
    const entry = this.#book.get(subject)
    const { role, theme } = this.#build
    if (!entry || role === 'preview') return
    // What failed in the site's theme is not mended by working in another.
    const counts = role === 'site' || entry.theme === theme
    if (counts && entry.occasion === this.#occasionOf(part)) this.#book.delete(subject)
  }

  /** Ends the incidents whose code has changed, or is no part of this build. */
  dropOutdated(): void {
    if (this.#book.size === 0) return
    const present = new Set(this.#build.folders().values())
    const isSame = ([folder, stamp]: [string, string]): boolean =>
      present.has(folder) && stampOfFolder(folder) === stamp
    for (const { subject, code } of this.#book.values())
      if (![...code].every(isSame)) this.#book.delete(subject)
  }

  #occasionOf({ use = '' }: Part): string {
    return `${this.#build.occasion()} ${use}`
  }

  /** The owners' folders and that of the file which threw. With neither, any code may be the cause. */
  #codeOf({ file }: Problem, owners: (string | undefined)[]): Map<string, string> {
    const all = [...this.#build.folders()]
    const involved = all.filter(
      ([key, folder]) => owners.includes(key) || (file !== undefined && isInside(folder, file)),
    )
    const stamped = (involved.length > 0 ? involved : all).map(([, folder]) => {
      if (!this.#stamps.has(folder)) this.#stamps.set(folder, stampOfFolder(folder))
      return [folder, this.#stamps.get(folder)!] as const
    })
    return new Map(stamped)
  }
}

/** The pages, widgets, hook entries, listeners, added fields and assets that have failed, and have neither worked nor been changed since. */
export function incidents(): Incident[] {
  return inject(Incidents).list()
}
