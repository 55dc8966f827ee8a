import type { RateLimiterMemory as Limiter } from 'rate-limiter-flexible'
import { outsideScope } from '../kernel/container.ts'
import { HttpError } from './http-error.ts'

/** Counts attempts. It outlives the builds of the site, so switching a module resets nothing. */
export class Throttle {
  readonly #limiters = new Map<string, Limiter>()

  /** Counts one attempt under `key`, and throws a 429 if that is more than `limit` in `seconds`. */
  async hit(key: string, limit: number, seconds: number): Promise<void> {
    const { RateLimiterMemory, RateLimiterRes } = await import('rate-limiter-flexible')
    const rule = `${limit} in ${seconds}`
    const limiter =
      this.#limiters.get(rule) ?? new RateLimiterMemory({ points: limit, duration: seconds })
    this.#limiters.set(rule, limiter)
    try {
      await outsideScope(() => limiter.consume(key))
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal
      throw new HttpError(429, '', {
        'Retry-After': String(Math.ceil(refusal.msBeforeNext / 1000)),
      })
    }
  }
}
