import { inject } from '../kernel/container.ts'
import type { Push } from './markers.ts'
import type { Views } from './views.ts'

/** What a render returns. Its HTML still has markers, which the page that holds it resolves. */
export interface Fragment {
  html: string
  pushes: Push[]
}

/** The HTML of sections, by name. */
export class Sections extends Map<string, string> {
  readonly printed = new Set<string>()
  /** Those that a layout has asked for in vain. */
  readonly wanted: string[] = []
}

/** A fragment being rendered: what all of its templates and components share. */
export class Rendering {
  readonly pushes: Push[] = []
  readonly sections = new Sections()
  /** The `@once` blocks that have run. */
  readonly done = new Set<string>()
  /** Whether a template has `@stack('content')`, as a layout for PHP Flute does in place of `@yield`. */
  stacksContent = false

  constructor(readonly views: Views) {}

  /** Gives that stack the page's content, if nothing else has printed it. */
  stackUnprintedContent(): void {
    const html = this.sections.get('content')
    if (html === undefined || this.sections.printed.has('content')) return
    this.sections.printed.add('content')
    this.pushes.unshift({ stack: 'content', html })
  }
}

/** Element ids. Each fragment has a branch, so ids do not depend on which one finishes first. */
export class Ids {
  #count = 0

  constructor(readonly prefix = 'u') {}

  next(): string {
    return `${this.prefix}${++this.#count}`
  }

  branch(): Ids {
    return new Ids(`${this.next()}-`)
  }
}

/** An id that no other element of the page has. In a template it is one id for each component. */
export function uid(): string {
  return inject(Ids).next()
}
