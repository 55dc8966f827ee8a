import { blame } from './blame.ts'

/** The time that one call has left. It stands still while the call waits for code that is not its own. */
export class Countdown {
  #left = 0
  #since = 0
  #pauses = 0
  #timer?: NodeJS.Timeout
  #onEnd?: () => void
  #error?: Error
  readonly #outer?: Countdown
  readonly #isStrict: boolean

  /** @param isStrict Whether it runs on while a part inside the call is waited for. */
  constructor(outer?: Countdown, isStrict = false) {
    this.#outer = outer
    this.#isStrict = isStrict
  }

  start(milliseconds: number, onEnd: () => void): void {
    this.#left = milliseconds
    this.#onEnd = onEnd
    this.#resume()
  }

  /** @param error Why the call was given up on, if it was. */
  stop(error?: Error): void {
    clearTimeout(this.#timer)
    this.#onEnd = this.#timer = undefined
    this.#error ??= error
  }

  /** Runs others' code, as a middleware's `next()` does. Neither its time nor its errors count against the call. */
  async apart<T>(work: () => Promise<T>): Promise<T> {
    if (this.#error) throw this.#error
    this.#pause()
    try {
      return await work()
    } catch (error) {
      throw blame(error)
    } finally {
      this.#unpause()
    }
  }

  /** Waits for a part that has a limit of its own, so that its hanging does not cost the calls around it theirs. */
  async excuse<T>(part: Promise<T>): Promise<T> {
    if (!this.#isStrict) this.#pause()
    try {
      return await (this.#outer?.excuse(part) ?? part)
    } finally {
      if (!this.#isStrict) this.#unpause()
    }
  }

  #unpause(): void {
    this.#pauses--
    this.#resume()
  }

  #pause(): void {
    this.#pauses++
    if (!this.#timer) return
    clearTimeout(this.#timer)
    this.#timer = undefined
    this.#left -= performance.now() - this.#since
  }

  #resume(): void {
    if (!this.#onEnd || this.#pauses > 0) return
    this.#since = performance.now()
    this.#timer = setTimeout(this.#onEnd, Math.max(0, this.#left))
  }
}
