import { statSync } from 'node:fs'
import { LRUCache } from 'lru-cache'
import type { Row } from './dialect.ts'
import { SqliteThread } from './sqlite-thread.ts'

/** A read that takes more milliseconds than this is a long one. */
const LONG = 10
/** A database of fewer bytes is read through in less time than a thread takes to start. */
const LARGE = 4 * 1024 ** 2
const SHAPES_KEPT = 200
const SHAPE_LENGTH = 4000

/** How long a search takes depends on its words, so one quick run says nothing of the next. */
const SEARCHES = /\b(glob|like|match|instr)\b/i
/** Every start searches these small tables, and should need no thread for it. */
const SMALL_TABLES = /\bfrom \W?(sqlite_master|pragma_\w+|flute_settings)\b/

const isSearch = (sql: string): boolean => SEARCHES.test(sql) && !SMALL_TABLES.test(sql)

/** A statement without its values. Numbers keep their length, since a far page costs more than a near one. */
const shapeOf = (sql: string): string =>
  sql
    .slice(0, SHAPE_LENGTH)
    .replace(/'[^']*'/g, '?')
    .replace(/\d/g, '0')

const sizeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.size ?? 0

/**
 * Knows which reads of a SQLite file would hold up the process, and runs them on threads: searches,
 * and whatever took long the last time. To the driver's client it looks like a connection.
 */
export class LongReads {
  readonly inTransaction = false
  readonly #filename: string
  readonly #shapes = new LRUCache<string, true>({ max: SHAPES_KEPT })
  /** Searches have a thread to themselves, so that no page waits behind a queue of them. */
  readonly #threads: { searches?: SqliteThread; others?: SqliteThread } = {}

  constructor(filename: string) {
    this.#filename = filename
  }

  includes(sql: string): boolean {
    const isLong = isSearch(sql) || (this.#shapes.size > 0 && this.#shapes.has(shapeOf(sql)))
    return isLong && this.#isLarge()
  }

  /** Runs a read on this thread, and learns from the time for which it holds it. */
  timed<T>(sql: string, read: () => T): T {
    const start = performance.now()
    const result = read()
    if (performance.now() - start > LONG && this.#isLarge()) this.#shapes.set(shapeOf(sql), true)
    return result
  }

  prepare(sql: string): { all(bindings: unknown[]): Promise<Row[]> } {
    return {
      all: async (bindings) => {
        const { rows, took } = await this.#threadFor(sql).read(sql, bindings)
        if (took <= LONG) this.#shapes.delete(shapeOf(sql))
        return rows
      },
    }
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#threads).map((thread) => thread.close()))
  }

  #threadFor(sql: string): SqliteThread {
    const kind = isSearch(sql) ? 'searches' : 'others'
    const thread = this.#threads[kind]
    return thread?.usable ? thread : (this.#threads[kind] = new SqliteThread(this.#filename))
  }

  #isLarge(): boolean {
    return sizeOf(this.#filename) > LARGE
  }
}
