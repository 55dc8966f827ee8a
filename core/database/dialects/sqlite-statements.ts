import { LRUCache } from 'lru-cache'
import type { Row } from './dialect.ts'
import { narrowInteger } from './numbers.ts'

const MOST_STATEMENTS = 200

interface Statement {
  raw(on: boolean): Statement
  columns(): { name: string }[]
  all(values: unknown[]): unknown[][]
}

interface Kept {
  statement: Statement
  /** Undefined after `select *`, whose columns change with the table. */
  columns?: string[]
}

/** The selects that a connection runs again and again. Preparing one costs more than running it. */
export class KeptStatements {
  readonly #kept: LRUCache<string, Kept>

  constructor(connection: { prepare(sql: string): unknown }) {
    this.#kept = new LRUCache<string, Kept>({
      max: MOST_STATEMENTS,
      memoMethod(sql) {
        const statement = (connection.prepare(sql) as Statement).raw(true)
        return { statement, columns: /\*(?!\))/.test(sql) ? undefined : columnsOf(statement) }
      },
    })
  }

  select(sql: string, values: unknown[] = []): Row[] {
    const kept = this.#kept.memo(sql)
    const rows = kept.statement.all(values.map(bindable))
    const columns = kept.columns ?? (rows.length > 0 ? columnsOf(kept.statement) : [])
    return rows.map((cells) => {
      const row: Row = {}
      for (let at = 0; at < cells.length; at++) {
        const cell = cells[at]
        row[columns[at]!] = typeof cell === 'bigint' ? narrowInteger(cell) : cell
      }
      return row
    })
  }
}

const columnsOf = (statement: Statement): string[] => statement.columns().map(({ name }) => name)

/** The driver binds every number as a real one, which a text column would compare as "5.0". */
export function bindable(value: unknown): unknown {
  const isWhole = typeof value === 'boolean' || value instanceof Date || Number.isInteger(value)
  return isWhole ? BigInt(Number(value)) : value
}
