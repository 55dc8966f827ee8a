import { injectIfBound } from '../../kernel/container.ts'

/** What has become of one request's writes, so that what it tells the visitor can be true. */
export class RequestWrites {
  #committed = false
  readonly #ifNoneCommits: (() => void)[] = []

  get committed(): boolean {
    return this.#committed
  }

  noteCommit(): void {
    this.#committed = true
  }

  noteRollback(): void {
    if (!this.#committed) for (const undo of this.#ifNoneCommits.splice(0)) undo()
  }

  /** Calls `undo` if a transaction is rolled back before anything has been committed. */
  onFirstRollback(undo: () => void): void {
    this.#ifNoneCommits.push(undo)
  }
}

export const requestWrites = (): RequestWrites | undefined => injectIfBound(RequestWrites)
