import { injectIfBound } from '../kernel/container.ts'

/** Something about the visitor or the request that a render may turn on. */
export interface Variant {
  name: string
  /** Its value for the request under way. It must hold on to no request of its own. */
  read(): unknown
}

/**
 * What a render has read. A fragment's record passes everything on to the record of whatever
 * contains it.
 */
export class Reads {
  /** What it is dropped by, such as `table:blog_articles`. */
  readonly tags = new Set<string>()
  readonly variants = new Map<string, Variant>()
  /** When it goes out of date by itself. */
  until = Infinity
  /** Why it must not be stored. */
  unfit?: string
  /** Whether this render, or one around it, is to be stored. */
  readonly kept: boolean
  /** Whether it has used a module's service that lives for the whole request. */
  usesRequestService = false
  /** The tags of its own queries, without those of the stored things inside it. */
  readonly #queried = new Set<string>()
  #queriedUnknown = false

  /** @param since The clock of `Changes` when the request began, and so before anything was read. */
  constructor(
    readonly since: number,
    readonly outer?: Reads,
    kept = false,
  ) {
    this.kept = kept || (outer?.kept ?? false)
  }

  tag(name: string): void {
    if (this.tags.has(name)) return
    this.tags.add(name)
    this.outer?.tag(name)
  }

  /** Notes a query by the tags of its tables; undefined if those cannot be told. */
  queried(tags: string[] | undefined): void {
    this.#queriedUnknown ||= !tags
    if (!tags) this.refuse('it is not known what tables its SQL reads')
    for (const tag of tags ?? []) {
      this.#queried.add(tag)
      this.tag(tag)
    }
  }

  /** For when its queries have put records where `other`, and all inside that, can find them. */
  shareQueriesWith(other: Reads): void {
    for (const tag of this.#queried) other.#queried.add(tag)
    other.#queriedUnknown ||= this.#queriedUnknown
  }

  /**
   * Call it when the render has ended. A record that was loaded around it may have reached it with no
   * query, so it depends on those queries too. A service may hold anything that the request has read.
   */
  inherit(): void {
    for (let outer = this.outer; outer; outer = outer.outer) {
      if (outer.#queriedUnknown) this.refuse('it is not known what tables were read before it')
      for (const tag of outer.#queried) this.tag(tag)
      if (!this.usesRequestService || outer.outer) continue
      for (const tag of outer.tags) this.tag(tag)
      for (const variant of outer.variants.values()) this.vary(variant)
      this.expire(outer.until)
    }
  }

  vary(variant: Variant): void {
    if (this.variants.has(variant.name)) return
    this.variants.set(variant.name, variant)
    this.outer?.vary(variant)
  }

  expire(time: number): void {
    this.until = Math.min(this.until, time)
    this.outer?.expire(time)
  }

  refuse(reason: string): void {
    this.unfit ??= reason
    this.outer?.refuse(reason)
  }
}

/** The record under way, if anything that it is part of may be stored. */
export function keptReads(): Reads | undefined {
  const reads = injectIfBound(Reads)
  return reads?.kept ? reads : undefined
}

export function noteRequestService(): void {
  const reads = keptReads()
  if (reads) reads.usesRequestService = true
}

/** Makes the function that notes one kind of variant, such as a cookie by its name. */
export function variantOf(kind: string, read: (name: string) => unknown): (name?: string) => void {
  const nameless = `${kind} `
  return (name = '') => {
    const reads = injectIfBound(Reads)
    const key = name ? nameless + name : nameless
    if (reads && !reads.variants.has(key)) reads.vary({ name: key, read: () => read(name) })
  }
}

/**
 * Keeps what is being rendered, and all that contains it, out of the cache.
 * @example doNotCache('it shows a random tip')
 */
export function doNotCache(reason = 'it asks not to be stored'): void {
  injectIfBound(Reads)?.refuse(reason)
}

/**
 * Has what is being rendered dropped by `invalidate()` of any of these tags. Tables need none.
 * @example cacheTags('shop.rates')
 */
export function cacheTags(...tags: string[]): void {
  for (const tag of tags) injectIfBound(Reads)?.tag(`tag:${tag}`)
}

/** Has what is being rendered go out of date at a time. */
export function cacheUntil(time: Date | null | undefined): void {
  if (time) injectIfBound(Reads)?.expire(time.getTime())
}
