interface Turn {
  /** Undefined for a transaction that runs alone. */
  key?: string
  start(): void
  startedAt?: number
}

/**
 * Lines up the transactions of one process before they take a connection, so that those which only
 * wait hold none. The database's own locks do the same between processes.
 */
export class Turns {
  readonly #limit: () => number
  /** The running ones and the waiting ones, in the order in which they came. */
  readonly #line = new Set<Turn>()

  /** @param limit How many may run at once. */
  constructor(limit: () => number) {
    this.#limit = limit
  }

  /** `ready` settles when it may begin. Call `leave` in any case. */
  join(key?: string): { ready: Promise<void>; leave(): void } {
    const turn: Turn = { key, start() {} }
    const ready = new Promise<void>((resolve) => (turn.start = resolve))
    this.#line.add(turn)
    this.#advance()
    return {
      ready,
      leave: () => {
        this.#line.delete(turn)
        this.#advance()
      },
    }
  }

  /** For how many milliseconds all other transactions have been kept waiting by one. */
  get heldUpFor(): number {
    const [first] = this.#line
    const blocksAll = first?.startedAt && (first.key === undefined || this.#limit() === 1)
    return blocksAll ? Date.now() - first.startedAt! : 0
  }

  #advance(): void {
    let running = [...this.#line].filter(({ startedAt }) => startedAt).length
    const earlierKeys = new Set<string>()
    for (const turn of this.#line) {
      if (running >= this.#limit()) return
      const isFree = turn.key === undefined ? earlierKeys.size === 0 : !earlierKeys.has(turn.key)
      if (isFree && !turn.startedAt) {
        turn.startedAt = Date.now()
        running++
        turn.start()
      }
      if (turn.key === undefined) return
      earlierKeys.add(turn.key)
    }
  }
}
