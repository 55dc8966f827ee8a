import { Worker } from 'node:worker_threads'
import { outsideScope } from '../../kernel/container.ts'
import { packageFile } from '../../kernel/paths.ts'
import type { Row } from './dialect.ts'

/** After this many milliseconds without work, a thread ends and gives its memory back. */
const IDLE_TIME = 30_000

interface Result {
  rows: Row[]
  /** Milliseconds, without the wait for its turn. */
  took: number
}

type Answer = Result | { failure: { message: string; code?: string } }

/** A thread with a read-only connection of its own. It answers in the order asked. */
export class SqliteThread {
  /** False once it has failed or been told to close. */
  usable = true
  readonly #worker: Worker
  readonly #ended: Promise<void>
  readonly #waiting: ((answer: Answer) => void)[] = []
  #idleTimer?: NodeJS.Timeout

  constructor(filename: string) {
    const options = { execArgv: [], workerData: { filename } }
    this.#worker = outsideScope(() => new Worker(packageFile('bin/sqlite-reader.js'), options))
    let message = 'The thread for long reads has ended.'
    this.#worker.on('message', (answer: Answer) => {
      this.#waiting.shift()!(answer)
      if (!this.usable || this.#waiting.length > 0) return
      this.#worker.unref()
      this.#idleTimer = setTimeout(() => void this.close(), IDLE_TIME).unref()
    })
    this.#worker.on('error', (error: Error) => {
      this.usable = false
      message = `The thread for long reads has failed: ${error.message}`
    })
    this.#ended = new Promise((resolve) =>
      this.#worker.on('exit', () => {
        this.usable = false
        for (const settle of this.#waiting.splice(0)) settle({ failure: { message } })
        resolve()
      }),
    )
  }

  async read(sql: string, bindings: unknown[]): Promise<Result> {
    this.#worker.postMessage({ sql, bindings })
    this.#worker.ref()
    clearTimeout(this.#idleTimer)
    const answer = await new Promise<Answer>((resolve) => this.#waiting.push(resolve))
    if ('failure' in answer) throw Object.assign(new Error(answer.failure.message), answer.failure)
    answer.rows.forEach(restoreBuffers)
    return answer
  }

  /** What has been asked is answered first. */
  close(): Promise<void> {
    this.usable = false
    clearTimeout(this.#idleTimer)
    this.#worker.ref()
    this.#worker.postMessage(null)
    return this.#ended
  }
}

function restoreBuffers(row: Row): void {
  for (const column in row) {
    const value = row[column]
    if (value instanceof Uint8Array) row[column] = Buffer.from(value)
  }
}
