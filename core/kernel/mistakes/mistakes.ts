import { injectIfBound } from '../container.ts'
import type { FluteError, Place } from '../errors.ts'
import type { Logger } from '../logs.ts'
import { describeError, formatPlace, type Problem } from '../problem.ts'

/** A message may quote data, so their number has no natural end. */
const MOST = 1000

/**
 * What runs, and does not do what its author meant. Each is logged once in development, and
 * `flute check` lists those that a build has met.
 */
export class Mistakes {
  readonly #found = new Map<string, Problem>()
  readonly #log?: Logger

  /** @param wanted False on a live site, where nothing should be spent on looking for them. */
  constructor(
    log: Logger | undefined,
    readonly wanted: boolean,
  ) {
    this.#log = log
  }

  /** @param mistake Its code starts with `W_`, and its hint gives Flute's spelling. */
  note(mistake: FluteError): void {
    if (!this.wanted || this.#found.size >= MOST) return
    const problem = describeError(mistake)
    const text = [problem.message, problem.file && `(${formatPlace(problem)})`, problem.hint]
      .filter(Boolean)
      .join(' ')
    if (this.#found.has(text)) return
    this.#found.set(text, problem)
    const { type: code, file, line, column } = problem
    this.#log?.warn(text, { code, file, line, column })
  }

  /** Whether something has been said of exactly this place. */
  isNotedAt({ file, line, column }: Place): boolean {
    return this.list().some(
      (known) => known.file === file && known.line === line && known.column === column,
    )
  }

  list(): Problem[] {
    return [...this.#found.values()]
  }
}

/** The mistakes of the running build, if anyone will read them. */
export function mistakes(): Mistakes | undefined {
  const book = injectIfBound(Mistakes)
  return book?.wanted ? book : undefined
}
