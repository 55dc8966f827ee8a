import { FluteError } from './errors.ts'

/** Stands in the scope of work that has a time limit, so that what the work holds can be taken from it. */
export class Deadline {
  readonly #outer?: Deadline
  #listeners?: Set<(error: Error) => void>
  #error?: Error

  constructor(outer?: Deadline) {
    this.#outer = outer
  }

  /** Calls `listener` when the work, or any around it, is given up on; at once if it has been. Gives the way to stop that. */
  onExpiry(listener: (error: Error) => void): () => void {
    if (this.#error) listener(this.#error)
    ;(this.#listeners ??= new Set()).add(listener)
    const stopOuter = this.#outer?.onExpiry(listener)
    return () => {
      this.#listeners!.delete(listener)
      stopOuter?.()
    }
  }

  expire(error: Error): void {
    this.#error = error
    for (const listener of this.#listeners ?? []) listener(error)
  }
}

/** Waits for `work`, and stops waiting after `milliseconds`. */
export async function waitAtMost<T>(
  milliseconds: number,
  subject: string,
  work: T | Promise<T>,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new TimedOut(subject, milliseconds)), milliseconds)
  })
  try {
    return await Promise.race([work, late])
  } finally {
    clearTimeout(timer)
  }
}

export class TimedOut extends FluteError {
  constructor(subject: string, milliseconds: number, hint?: string) {
    super('E_TIMEOUT', `${subject} did not finish within ${milliseconds / 1000} s.`, { hint })
  }
}
