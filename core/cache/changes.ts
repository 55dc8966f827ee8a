/** The tag that every render has. */
export const EVERYTHING = '*'
/** Comes with `EVERYTHING` when tables, views or triggers may have been made or dropped. */
export const SCHEMA = 'schema'

const TAGS_KEPT = 50_000

/** When each tag was last written to, by a clock that counts writes. */
export class Changes {
  clock = 0
  schemaAt = 0
  /** Is told of the changes made in this process, for the others. */
  onChange?: (tags: string[]) => void
  readonly #changedAt = new Map<string, number>()
  #everythingAt = 0

  /** Notes a committed write of this process. */
  announce(tags: string[]): void {
    this.apply(tags)
    this.onChange?.(tags)
  }

  apply(tags: string[]): void {
    this.clock++
    if (tags.includes(SCHEMA)) this.schemaAt = this.clock
    for (const tag of tags) this.#changedAt.set(tag, this.clock)
    if (!tags.includes(EVERYTHING) && this.#changedAt.size <= TAGS_KEPT) return
    this.#everythingAt = this.clock
    this.#changedAt.clear()
  }

  anySince(since: number, tags: Iterable<string>): boolean {
    if (this.#everythingAt > since) return true
    for (const tag of tags) if ((this.#changedAt.get(tag) ?? 0) > since) return true
    return false
  }
}
