import { injectIfBound } from '../kernel/container.ts'

/** The kinds of thing that a render can depend on. */
export type ReadKind = 'table' | 'setting' | 'template' | 'query' | 'visitor' | 'locale'

/**
 * What a render has read, as tags such as `table:blog_articles`. A fragment's record passes each
 * tag on to the record of whatever contains it.
 */
export class Reads {
  readonly tags = new Set<string>()
  readonly #outer?: Reads

  constructor(outer?: Reads) {
    this.#outer = outer
  }

  add(kind: ReadKind, name: string): void {
    this.tags.add(`${kind}:${name}`)
    this.#outer?.add(kind, name)
  }
}

/** Notes a read in the record of the request or fragment under way, if there is one. */
export function recordRead(kind: ReadKind, name: string): void {
  injectIfBound(Reads)?.add(kind, name)
}
