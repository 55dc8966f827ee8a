import { LRUCache } from 'lru-cache'
import type * as Limiters from 'rate-limiter-flexible'
import { inject, outsideScope } from '../kernel/container.ts'
import { digest } from '../kernel/digest.ts'
import { isOutage } from '../kernel/faults.ts'
import { onDemand } from '../kernel/on-demand.ts'
import type { Redis } from '../kernel/redis.ts'
import { HttpError } from './http-error.ts'

const library = onDemand<typeof Limiters>('rate-limiter-flexible')

const MOST_COUNTS = 100_000
/** A century stands for "for good". */
const LONGEST_SECONDS = 100 * 365 * 24 * 60 * 60

interface Count {
  attempts: number
  endsAt: number
}

/** Counts attempts. It outlives the builds of the site, so switching a module resets nothing. */
export class Throttle {
  /** The library's counter in memory ends a count with a timer, and no timer lasts 25 days. */
  readonly #own = new LRUCache<string, Count>({ maxSize: MOST_COUNTS, sizeCalculation: () => 1 })
  readonly #shared = new Map<string, Limiters.RateLimiterRedis>()
  readonly #redis?: Redis

  /** Without Redis, and while it is away, each process counts for itself. */
  constructor(redis?: Redis) {
    this.#redis = redis
  }

  /** Counts one attempt under `key`, and throws a 429 if that is more than `limit` in `seconds`. */
  async hit(key: string, limit: number, seconds: number): Promise<void> {
    const rule = `flute:attempts:${limit}:${seconds}`
    const duration = Math.min(seconds || Infinity, LONGEST_SECONDS)
    const { attempts, endsAt } =
      (await this.#countInRedis(rule, digest(key), duration)) ??
      this.#countHere(`${rule}:${digest(key)}`, duration)
    if (attempts <= limit) return
    const wait = Math.max(1, Math.ceil((endsAt - Date.now()) / 1000))
    throw new HttpError(429, '', { 'Retry-After': String(wait) })
  }

  #countHere(key: string, seconds: number): Count {
    const last = this.#own.get(key)
    const count =
      last && last.endsAt > Date.now()
        ? { ...last, attempts: last.attempts + 1 }
        : { attempts: 1, endsAt: Date.now() + seconds * 1000 }
    this.#own.set(key, count)
    return count
  }

  async #countInRedis(rule: string, key: string, duration: number): Promise<Count | undefined> {
    const redis = this.#redis
    if (!redis) return undefined
    const limiter =
      this.#shared.get(rule) ??
      new (library().RateLimiterRedis)({
        storeClient: redis.client,
        keyPrefix: rule,
        points: Number.MAX_SAFE_INTEGER,
        duration,
      })
    this.#shared.set(rule, limiter)
    try {
      const counted = await outsideScope(() => redis.ask(() => limiter.consume(key)))
      return { attempts: counted.consumedPoints, endsAt: Date.now() + counted.msBeforeNext }
    } catch (error) {
      if (isOutage(error)) return undefined
      throw error
    }
  }
}

/**
 * Counts an attempt under a key, whoever makes it. More than `limit` in `seconds` is a 429.
 * @example await throttle(`shop: quote for ${email}`, 5, 3600)
 */
export function throttle(key: string, limit: number, seconds: number): Promise<void> {
  return inject(Throttle).hit(`any visitor: ${key}`, limit, seconds)
}
