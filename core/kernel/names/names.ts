import { readFileSync } from 'node:fs'
import { FluteError } from '../errors.ts'
import { packageFile } from '../paths.ts'

/** A name of Flute's that a site has taken for something of its own. */
export interface YieldedName {
  /** Such as `the widget name "form"`. */
  what: string
  /** `flute`, or a bundled module. */
  from: string
  to: string
}

let reserved: Record<string, string[]> | undefined

/**
 * The names of the first release, which no site can have been using. The list never grows: any later
 * name may be a site's already.
 */
export function isReserved(kind: string, name: string): boolean {
  reserved ??= JSON.parse(readFileSync(packageFile('core/kernel/names/reserved.json'), 'utf8'))
  return reserved![kind]?.includes(name) ?? false
}

/** Decides, for every registry of one build, who keeps a name that two owners want. */
export class Names {
  readonly yielded: YieldedName[] = []
  readonly #ours: Set<string>

  /** @param bundled The keys of the modules that come with Flute. */
  constructor(bundled: string[] = []) {
    this.#ours = new Set(['flute', ...bundled])
  }

  /** Whether a name is Flute's, and came after the first release. */
  isNew(kind: string, name: string, owner: string): boolean {
    return this.#ours.has(owner) && !isReserved(kind, name)
  }

  /** A new name of Flute's gives way to a site's. Any other pair of claims is an error. */
  settle(kind: string, name: string, what: string, first: string, second: string): string {
    const [ours, theirs] = this.#ours.has(first) ? [first, second] : [second, first]
    if (!this.#ours.has(ours) || this.#ours.has(theirs) || isReserved(kind, name))
      throw conflict(what, first, second)
    this.yielded.push({ what, from: ours, to: theirs })
    return theirs
  }
}

/** The error for a name that two owners (modules, themes or Flute itself) both want. */
export function conflict(what: string, first: string, second: string): FluteError {
  const message =
    first === second
      ? `"${first}" declares ${what} twice.`
      : `"${first}" and "${second}" both claim ${what}.`
  return new FluteError('E_CONFLICT', message, { hint: 'Rename one of the two.' })
}
