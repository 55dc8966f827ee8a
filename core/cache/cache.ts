import { LRUCache } from 'lru-cache'
import { Container, currentScope, injectIfBound } from '../kernel/container.ts'
import { Logs } from '../kernel/logs.ts'
import { waitAtMost } from '../kernel/time-limit.ts'
import type { Changes } from './changes.ts'
import { Reads, type Variant } from './reads.ts'

/** How long to wait for another request's render of the same thing. */
const PATIENCE = 5000
const SHAPES_KEPT = 12
/** The share of the cache that one entry may take. */
const LARGEST_SHARE = 0.5
const MEGABYTE = 1024 ** 2
/** What an entry, a tag and a variant cost beside the content, roughly. */
const OVERHEAD = { entry: 400, each: 80 }

/** `true` keeps something until what it read changes, and a number for at most that many seconds. */
export type CacheLifetime = boolean | number

export interface Entry<Value> {
  key: string
  value: Value
  tags: string[]
  variants: Variant[]
  until: number
  /** The clock when it was last known to be fresh. */
  freshAt: number
}

export interface Outcome<Value> {
  value: Value
  state: 'hit' | 'miss' | 'bypass'
  /** For a bypass, why; otherwise what it varies by. */
  reason: () => string
}

type Packed<Value> = [stored: Value, bytes: number]

export interface Job<Value> {
  lifetime: CacheLifetime
  produce(scope: Container): Promise<Value>
  /** Gives the form in which a value is stored, and its size in bytes. */
  pack(value: Value, reads: Reads): Packed<Value> | Promise<Packed<Value>>
}

/** The sets of variants under which one thing has been stored, the newest first. */
type Shapes = Variant[][]

const namesOf = (variants: Variant[]): string => variants.map(({ name }) => name.trim()).join(', ')

const describe = (variants: Variant[]): string =>
  `it varies by ${namesOf(variants.filter(({ name }) => !name.startsWith('template '))) || 'nothing'}`

/**
 * The cache of one build, so that a switch of theme or module starts an empty one. What a thing varies
 * by is learnt from rendering it: a request that agrees on all that a render read gets that render.
 */
export class Cache {
  readonly #changes: Changes
  readonly #stored: LRUCache<string, Entry<unknown> | Shapes>
  readonly #underWay = new Map<string, Promise<unknown>>()
  /** The names that the log has been told are too large. */
  readonly #oversized = new LRUCache<string, true>({ max: 100 })

  /** @param enabled False turns off the caches of pages and fragments. */
  constructor(
    changes: Changes,
    bytes: number,
    readonly enabled: boolean,
  ) {
    this.#changes = changes
    this.#stored = new LRUCache({ maxSize: bytes, maxEntrySize: Math.ceil(bytes * LARGEST_SHARE) })
  }

  knows(name: string): boolean {
    return this.#stored.has(`?${name}`)
  }

  /** The fresh entry that suits the request under way. */
  find<Value>(name: string): Entry<Value> | undefined {
    for (const variants of this.#shapesOf(name)) {
      const entry = this.at<Value>(keyOf(name, variants))
      if (entry) return entry
    }
    return undefined
  }

  /** The same, for something that is to contain it. */
  use<Value>(name: string): Entry<Value> | undefined {
    const entry = this.find<Value>(name)
    if (entry) replay(entry)
    return entry
  }

  /** An entry that was found before, if it is still fresh. */
  at<Value>(key: string): Entry<Value> | undefined {
    const entry = this.#stored.get(key) as Entry<Value> | undefined
    if (!entry || this.#isFresh(entry)) return entry
    this.#stored.delete(key)
    return undefined
  }

  /** The stored value, or else a new one. Those who ask meanwhile wait for the first. */
  async get<Value>(name: string, job: Job<Value>): Promise<Outcome<Value>> {
    // The first wait may only reveal what it varies by, and the second is for this very variant.
    for (let waits = 0; ; waits++) {
      const entry = this.use<Value>(name)
      if (entry) return { value: entry.value, state: 'hit', reason: () => describe(entry.variants) }
      const key = keyOf(name, this.#shapesOf(name)[0] ?? [])
      const other = this.#underWay.get(key)
      if (!other) return this.#lead(key, this.#produce(name, job))
      if (waits === 2 || (await other) === 'unfit') return this.#produce(name, job)
    }
  }

  #lead<Value>(
    key: string,
    work: Promise<Outcome<Value> & { unfit?: boolean }>,
  ): Promise<Outcome<Value>> {
    const settled = waitAtMost(PATIENCE, 'The render', work).then(
      ({ unfit }) => unfit && 'unfit',
      () => 'unfit',
    )
    this.#underWay.set(
      key,
      settled.finally(() => this.#underWay.delete(key)),
    )
    return work
  }

  async #produce<Value>(
    name: string,
    { lifetime, produce, pack }: Job<Value>,
  ): Promise<Outcome<Value> & { unfit?: boolean }> {
    const outer = currentScope()
    const reads = new Reads(outer.get(Reads).since, outer.get(Reads), true)
    if (lifetime !== true) reads.expire(Date.now() + Number(lifetime) * 1000)
    const scope = new Container(outer).value(Reads, reads)
    const made = await scope.run(() => produce(scope))
    reads.inherit()
    if (reads.unfit)
      return { value: made, state: 'bypass', reason: () => reads.unfit!, unfit: true }
    if (this.#changes.anySince(reads.since, reads.tags))
      return { value: made, state: 'bypass', reason: () => 'what it read was written to meanwhile' }

    // A write may come while it is being packed.
    const freshAt = this.#changes.clock
    const [value, bytes] = await pack(made, reads)
    const variants = [...reads.variants.values()].sort((a, b) => (a.name < b.name ? -1 : 1))
    const shapes = [
      variants,
      ...this.#shapesOf(name).filter((each) => namesOf(each) !== namesOf(variants)),
    ].slice(0, SHAPES_KEPT)
    const key = keyOf(name, variants)
    const size =
      OVERHEAD.entry + bytes + key.length * 2 + (reads.tags.size + variants.length) * OVERHEAD.each
    if (size > this.#stored.maxEntrySize) {
      const reason = this.#reportOversized(name, size)
      return { value, state: 'bypass', reason: () => reason, unfit: true }
    }
    const entry = { key, value, tags: [...reads.tags], variants, until: reads.until, freshAt }
    this.#stored.set(`?${name}`, shapes, {
      size: OVERHEAD.entry + name.length * 2 + shapes.flat().length * OVERHEAD.each,
    })
    this.#stored.set(key, entry, { size })
    return { value, state: 'miss', reason: () => describe(variants) }
  }

  /** Warns once for each name, and gives the reason. */
  #reportOversized(name: string, size: number): string {
    const needed = Math.ceil(size / LARGEST_SHARE / MEGABYTE)
    const reason = `it is too large for the cache, at ${(size / MEGABYTE).toFixed(1)} MB`
    const subject = name.slice(0, 200)
    if (!this.#oversized.has(subject))
      injectIfBound(Logs)
        ?.channel('flute')
        .warn(
          `"${subject}" is made anew each time: ${reason}. Raise "app.cacheMegabytes" to ${needed} or more.`,
        )
    this.#oversized.set(subject, true)
    return reason
  }

  #shapesOf(name: string): Shapes {
    return (this.#stored.get(`?${name}`) as Shapes | undefined) ?? []
  }

  #isFresh(entry: Entry<unknown>): boolean {
    const { clock } = this.#changes
    if (entry.freshAt !== clock && this.#changes.anySince(entry.freshAt, entry.tags)) return false
    entry.freshAt = clock
    return entry.until === Infinity || Date.now() < entry.until
  }
}

function keyOf(name: string, variants: Variant[]): string {
  if (variants.length === 0) return `:${name}`
  return `=${JSON.stringify([name, ...variants.map((variant) => [variant.name, variant.read()])])}`
}

/** Whatever contains a stored thing depends on all that it did. */
function replay({ tags, variants, until }: Entry<unknown>): void {
  const reads = injectIfBound(Reads)
  if (!reads) return
  for (const tag of tags) reads.tag(tag)
  for (const variant of variants) reads.vary(variant)
  reads.expire(until)
}
