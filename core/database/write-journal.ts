import type { Knex } from '@mikro-orm/knex'
import { outsideScope } from '../kernel/container.ts'
import type { WrittenRows } from './sql/written-rows.ts'

/** Writes that come together are handed on together. */
const GATHERING = 15
/** After this many statements, only the names of their tables are kept. */
const MOST_KEPT = 5000

export type WriteFollower = (knex: Knex, written: WrittenRows[]) => Promise<void>

function append(list: WrittenRows[], more: WrittenRows[]): WrittenRows[] {
  for (const each of more) list.push(each)
  if (list.length <= MOST_KEPT) return list
  return [...new Set(list.map(({ table }) => table))].map((table) => ({ table, rows: 'any' }))
}

/** Hands on which rows this process may have written, once their transaction is over, however they were written. */
export class WriteJournal {
  readonly #follow: (written: WrittenRows[]) => Promise<unknown>
  readonly #held = new WeakMap<object, WrittenRows[]>()
  #untold: WrittenRows[] = []
  #timer?: NodeJS.Timeout
  #telling = Promise.resolve(true)

  constructor(follow: (written: WrittenRows[]) => Promise<unknown>) {
    this.#follow = follow
  }

  note(connection: object, written: WrittenRows[], inTransaction: boolean): void {
    if (written.length === 0 && !this.#held.has(connection)) return
    const all = append(this.#held.get(connection) ?? [], written)
    if (inTransaction) return void this.#held.set(connection, all)
    this.#held.delete(connection)
    this.#untold = append(this.#untold, all)
    this.#timer ??= outsideScope(() => setTimeout(() => void this.tell(), GATHERING))
  }

  /** Says whether all has been handed on. What fails, as it does before the first migration, is kept for the next time. */
  tell(): Promise<boolean> {
    clearTimeout(this.#timer)
    this.#timer = undefined
    return (this.#telling = this.#telling.then(async () => {
      const written = this.#untold.splice(0)
      try {
        if (written.length > 0) await outsideScope(() => this.#follow(written))
        return true
      } catch {
        this.#untold = append(written, this.#untold)
        return false
      }
    }))
  }
}
