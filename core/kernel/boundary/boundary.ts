import { Container, currentScope, inject, injectIfBound, Token } from '../container.ts'
import { Incidents } from '../incidents.ts'
import { Deadline, TimedOut } from '../time-limit.ts'
import { blame, type Culprit } from './blame.ts'
import { Countdown } from './countdown.ts'

/** The milliseconds that a call gets unless it has a limit of its own. A command's scope lifts it. */
export const CallTimeLimit = new Token<number>('CallTimeLimit')

interface Timing {
  /** In milliseconds, or `Infinity`. Unlike the usual limit, it counts the time of the parts inside. */
  limit?: number
  /** Asked when the time is up. If it holds, the call may take as long as it needs. */
  isExempt?(): boolean
}

interface Attempt extends Timing {
  /** Tells one use of the part from another in the same request. */
  use?: string
  /** What the log says of a failure; `<subject> failed.` unless given. */
  message?: string
}

type Callback = (...args: never[]) => unknown

const RAISE = 'If it needs longer, raise "app.callTimeLimit" in flute.config.json.'

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'

/**
 * The way into one part of a module's or a theme's code. A failure stops at `attempt`, which reports
 * it. From the other methods it goes on, under the part's name, to the attempt or the request around.
 */
export class Boundary implements Culprit {
  readonly #part: string
  readonly #where?: string

  /** @param part Such as `The widget "clock"`. */
  constructor(
    part: string,
    readonly owner?: string,
    where?: string,
  ) {
    this.#part = part
    this.#where = where
  }

  get subject(): string {
    const owned = this.owner ? `${this.#part} of "${this.owner}"` : this.#part
    return this.#where ? `${owned} ${this.#where}` : owned
  }

  /** Runs code that the site can do without, and gives what `recover` does if it fails. */
  async attempt<T, Instead>(
    work: () => T | Promise<T>,
    recover: (error: unknown) => Instead,
    { use, message, ...timing }: Attempt = {},
  ): Promise<T | Instead> {
    const incidents = inject(Incidents)
    try {
      const outer = injectIfBound(Countdown)
      const called = this.call(work, timing)
      const result = await (outer && called instanceof Promise ? outer.excuse(called) : called)
      incidents.worked(this.subject, { use })
      return result
    } catch (error) {
      incidents.report(this.subject, error, { owner: this.owner, use }, message)
      return recover(error)
    }
  }

  /** Runs code that may wait. It cannot be stopped when its time is up, but its transactions are rolled back. */
  call<T>(work: (countdown: Countdown) => T | Promise<T>, timing: Timing = {}): T | Promise<T> {
    const deadline = new Deadline(injectIfBound(Deadline))
    const countdown = new Countdown(injectIfBound(Countdown), timing.limit !== undefined)
    return new Container(currentScope())
      .value(Deadline, deadline)
      .value(Countdown, countdown)
      .run(() => {
        const result = this.#enter(work, undefined, [countdown])
        return isThenable(result) ? this.#wait(result, countdown, timing) : result
      }) as T | Promise<T>
  }

  /**
   * Runs code that a template calls, which is too often for a scope each time. The render fails with
   * it, so the render's deadline serves. A query builder is no promise yet, and is left as it is.
   */
  callInRender(
    callback: Callback,
    self?: unknown,
    args: unknown[] = [],
    countdown?: Countdown,
  ): unknown {
    const result = this.#enter(callback, self, args)
    return result instanceof Promise ? this.#wait(result, countdown ?? new Countdown()) : result
  }

  /** A function that goes through `call`. */
  waiting<Given extends Callback>(callback: Given, timing?: Timing): Given {
    return new Proxy(callback, {
      apply: (_, self, args) => this.call(() => Reflect.apply(callback, self, args), timing),
    })
  }

  /** A function that goes through `callInRender`. It keeps its properties, and a class stays one. */
  rendering<Given extends Callback>(callback: Given): Given {
    return new Proxy(callback, {
      apply: (_, self, args) => this.callInRender(callback, self, args),
    })
  }

  /** A function whose result nobody awaits. */
  immediate<Given extends Callback>(callback: Given): Given {
    return new Proxy(callback, { apply: (_, self, args) => this.#enter(callback, self, args) })
  }

  #enter(callback: Callback, self: unknown, args: unknown[]): unknown {
    try {
      return Reflect.apply(callback, self, args)
    } catch (error) {
      throw blame(error, this)
    }
  }

  #wait(work: PromiseLike<unknown>, countdown: Countdown, timing: Timing = {}): Promise<unknown> {
    const limit = timing.limit ?? inject(CallTimeLimit)
    return new Promise((resolve, reject) => {
      const deadline = injectIfBound(Deadline)
      const giveUp = (): void => {
        if (timing.isExempt?.()) return
        const error = new TimedOut(this.subject, limit, timing.limit ? undefined : RAISE)
        countdown.stop(error)
        reject(blame(error, this))
        deadline?.expire(error)
      }
      if (limit !== Infinity) countdown.start(limit, giveUp)
      Promise.resolve(work).then(
        (result) => {
          countdown.stop()
          resolve(result)
        },
        (error) => {
          countdown.stop()
          reject(blame(error, this))
        },
      )
    })
  }
}

/** A copy of what a module has declared, in which the callbacks of these names pass a boundary. */
export function withGuarded<Declared extends object>(
  declared: Declared,
  names: (keyof Declared & string)[],
  guard: (callback: Callback, name: string) => Callback,
): Declared {
  const copy = Object.create(declared, Object.getOwnPropertyDescriptors({ ...declared }))
  for (const name of names) {
    const callback = declared[name]
    if (typeof callback !== 'function') continue
    copy[name] = guard(callback as Callback, name)
  }
  return copy
}
