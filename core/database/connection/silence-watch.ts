import type { Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { outsideScope } from '../../kernel/container.ts'

/** After this many milliseconds with no answer, the server is asked what it is doing. */
const PATIENCE = 3000
const TICK = 1000
/** A long statement gets the time to arrive over a line this slow. */
const BYTES_A_MILLISECOND = 50

export interface Line {
  socket: Socket
}

interface Wait<T> {
  line: T
  since: number
  /** The socket's counts of bytes at that time. */
  read: number
  written: number
  doubted?: boolean
}

/**
 * Tells a statement that is slow from a connection that is dead. No fixed limit could, since a migration or
 * a wait for a lock may rightly take an hour.
 */
export class SilenceWatch<T extends Line> {
  readonly #waits = new Set<Wait<T>>()
  readonly #ask: () => Promise<(line: T) => boolean>
  readonly #onDead: (line: T) => void
  #looking = false

  /** @param ask Finds out, on another connection, which lines the server is working for. */
  constructor(ask: () => Promise<(line: T) => boolean>, onDead: (line: T) => void) {
    this.#ask = ask
    this.#onDead = onDead
  }

  async during<Result>(line: T, statement: () => Promise<Result>): Promise<Result> {
    const wait = { line, ...countsOf(line) }
    this.#waits.add(wait)
    if (!this.#looking) outsideScope(() => void this.#keepLooking())
    try {
      return await statement()
    } finally {
      this.#waits.delete(wait)
    }
  }

  async #keepLooking(): Promise<void> {
    this.#looking = true
    while (this.#waits.size > 0) {
      await sleep(TICK, undefined, { ref: false })
      await this.#look()
    }
    this.#looking = false
  }

  async #look(): Promise<void> {
    const overdue = [...this.#waits].filter((wait) => this.#isOverdue(wait))
    if (overdue.length === 0) return
    const isWorkingFor = await this.#ask()
    for (const wait of overdue.filter((each) => this.#isOverdue(each))) {
      if (isWorkingFor(wait.line)) renew(wait)
      // The first time, its answer may be on the way.
      else if (!wait.doubted) wait.doubted = true
      else this.#onDead(wait.line)
    }
  }

  #isOverdue(wait: Wait<T>): boolean {
    const { bytesRead, bytesWritten } = wait.line.socket
    if (bytesRead !== wait.read) renew(wait)
    const sending = (bytesWritten - wait.written) / BYTES_A_MILLISECOND
    return this.#waits.has(wait) && performance.now() > wait.since + PATIENCE + sending
  }
}

const countsOf = ({ socket }: Line): Pick<Wait<Line>, 'since' | 'read' | 'written'> => ({
  since: performance.now(),
  read: socket.bytesRead,
  written: socket.bytesWritten,
})

const renew = (wait: Wait<Line>): void =>
  void Object.assign(wait, countsOf(wait.line), { doubted: false })
