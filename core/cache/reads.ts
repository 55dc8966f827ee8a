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

/** Makes the function that notes one kind of variant, such as a cookie by its name. */
export function variantOf(kind: string, read: (name: string) => unknown): (name?: string) => void {
  return (name = '') => keptReads()?.vary({ name: `${kind} ${name}`, read: () => read(name) })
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
  for (const tag of tags) keptReads()?.tag(`tag:${tag}`)
}

/** Has what is being rendered go out of date at a time. */
export function cacheUntil(time: Date | null | undefined): void {
  if (time) keptReads()?.expire(time.getTime())
}
