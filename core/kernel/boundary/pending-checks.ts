import { Container, currentScope } from '../container.ts'

/** A promise that knows whether anyone has asked for its outcome. */
class Watched<T> extends Promise<T> {
  static override readonly [Symbol.species] = Promise
  awaited = false

  override then<Value = T, Other = never>(
    onValue?: ((value: T) => Value | PromiseLike<Value>) | null,
    onError?: ((error: unknown) => Other | PromiseLike<Other>) | null,
  ): Promise<Value | Other> {
    this.awaited = true
    return super.then(onValue, onError)
  }
}

interface Check {
  outcome: Promise<unknown>
  given: Watched<unknown>
  onForgotten?: () => void
}

/** Checks that hold even if their caller forgets `await`: the database and the reply wait for them. */
export class PendingChecks {
  readonly #checks: Check[] = []

  /** @param onForgotten Is called if the check has passed, and nobody has awaited it. */
  start<T>(check: () => Promise<T>, onForgotten?: () => void): Promise<T> {
    const scope = currentScope().value(PendingChecks, this)
    // A check may use the database, and must not wait for itself.
    const outcome = new Container(scope).value(PendingChecks, new PendingChecks()).run(check)
    const given = new Watched<T>((resolve) => resolve(outcome))
    void Promise.prototype.then.call(given, undefined, () => {})
    this.#checks.push({ outcome, given, onForgotten })
    return given
  }

  /** Throws the refusal of a check that nobody awaits. */
  async passed(): Promise<void> {
    for (const { outcome, given } of [...this.#checks]) {
      if (!given.awaited) await outcome.catch((error) => given.awaited || Promise.reject(error))
    }
  }

  /** As `passed`, for the last time: an error page may use the database again. */
  async finish(): Promise<void> {
    try {
      await this.passed()
      for (const { given, onForgotten } of this.#checks) if (!given.awaited) onForgotten?.()
    } finally {
      this.#checks.length = 0
    }
  }
}
