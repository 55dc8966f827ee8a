import type * as Limiters from 'rate-limiter-flexible'
import { outsideScope } from '../kernel/container.ts'
import { digest } from '../kernel/digest.ts'
import { onDemand } from '../kernel/on-demand.ts'
import type { Redis } from '../kernel/redis.ts'
import { HttpError } from './http-error.ts'

const library = onDemand<typeof Limiters>('rate-limiter-flexible')

/** Counts attempts. It outlives the builds of the site, so switching a module resets nothing. */
export class Throttle {
  readonly #limiters = new Map<string, Pick<Limiters.RateLimiterMemory, 'consume'>>()
  readonly #redis?: Redis

  /** Without Redis, and while it is away, each process counts for itself. */
  constructor(redis?: Redis) {
    this.#redis = redis
  }

  /** Counts one attempt under `key`, and throws a 429 if that is more than `limit` in `seconds`. */
  async hit(key: string, limit: number, seconds: number): Promise<void> {
    const { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } = library()
    const options = {
      keyPrefix: `flute:attempts:${limit}:${seconds}`,
      points: limit,
      duration: seconds,
    }
    if (!this.#limiters.has(options.keyPrefix)) {
      const local = new RateLimiterMemory(options)
      const shared =
        this.#redis &&
        new RateLimiterRedis({
          ...options,
          storeClient: this.#redis.client,
          insuranceLimiter: local,
        })
      this.#limiters.set(options.keyPrefix, shared ?? local)
    }
    try {
      await outsideScope(() => this.#limiters.get(options.keyPrefix)!.consume(digest(key)))
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal
      throw new HttpError(429, '', {
        'Retry-After': String(Math.ceil(refusal.msBeforeNext / 1000)),
      })
    }
  }
}
