import type { SqlEffect } from './effects.ts'
import type { SqlStatement } from './tokens.ts'

/** What a statement has done to one table, as far as its text shows. */
export interface WrittenRows {
  /** `*` if it may be any. */
  table: string
  /** Those with one of these values in a column, only new ones, or any. */
  rows: { column: string; values: string[] } | 'new' | 'any'
}

const NAME = '[`"]?(\\w+)[`"]?'
const VALUE = "(?:\\d+|'[\\w-]+')"
const BY_VALUES = new RegExp(
  `^ where (?:[\`"]?\\w+[\`"]?\\.)?${NAME} (?:= (${VALUE})|in \\((${VALUE}(?:, ?${VALUE})*)\\))(?: returning [\\w\`", ]+)?$`,
)
const CHANGES_OLD_ROWS = new Set(['update', 'replace', 'delete', 'merge'])

/** The rows that a write changes in the table that it names. */
export function rowsWrittenBy(
  { sql, tokens }: SqlStatement,
  { targets }: SqlEffect & { kind: 'write' },
): WrittenRows['rows'] {
  if (targets?.length !== 1) return 'any'
  const verb = tokens[0]!.text
  if (verb === 'insert')
    return tokens.some(({ kind, text }) => kind === 'word' && CHANGES_OLD_ROWS.has(text))
      ? 'any'
      : 'new'
  const isPlain = verb === 'update' || verb === 'delete'
  const found = isPlain && BY_VALUES.exec(sql.slice(sql.lastIndexOf(' where ')))
  if (!found) return 'any'
  return { column: found[1]!, values: (found[2] ?? found[3]!).match(/[\w-]+/g)! }
}
