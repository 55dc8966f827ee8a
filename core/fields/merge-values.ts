import { isDeepStrictEqual } from 'node:util'
import { isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { matchRows, movedKeys, weave } from './merge-lists.ts'

export type Side = 'mine' | 'theirs'

/** A value that both sides changed, each in its own way. It is undefined on a side that removed it. */
export interface ValueClash {
  /** Names, and for a row its position at the start. */
  path: (string | number)[]
  mine: unknown
  theirs: unknown
}

type Settle = (clash: ValueClash) => Side

/**
 * Gives `base` with the changes of both sides: objects are merged by key, and lists by row.
 * @param settle Is asked about each clash.
 */
export function mergeValues(
  base: unknown,
  mine: unknown,
  theirs: unknown,
  settle: Settle,
  path: ValueClash['path'] = [],
): unknown {
  if (isDeepStrictEqual(mine, base) || isDeepStrictEqual(mine, theirs)) return theirs
  if (isDeepStrictEqual(theirs, base)) return mine
  if (isPlainObject(mine) && isPlainObject(theirs)) {
    const entries = Object.keys({ ...theirs, ...mine }).map((key) => {
      const [was, own, other] = [base, mine, theirs].map((side) => valueAt(side, [key]))
      return [key, mergeValues(was, own, other, settle, [...path, key])] as const
    })
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
  }
  if (Array.isArray(mine) && Array.isArray(theirs)) {
    const rows = mergeRows(Array.isArray(base) ? base : [], mine, theirs, settle, path)
    // An empty list often means "no limit", which neither side has asked for.
    if (rows.length > 0 || mine.length === 0 || theirs.length === 0) return rows
  }
  const clash = { path, mine, theirs }
  return clash[settle(clash)]
}

function mergeRows(
  base: unknown[],
  mine: unknown[],
  theirs: unknown[],
  settle: Settle,
  path: ValueClash['path'],
): unknown[] {
  const [was, own, other] = [keyed(base, base), keyed(base, mine), keyed(base, theirs)]
  const rows = new Map<RowKey, unknown>()
  for (const key of new Set([...other.keys(), ...own.keys()])) {
    const position = typeof key === 'number' ? key : rows.size
    const at = [...path, position]
    const row = mergeValues(was.get(key), own.get(key), other.get(key), settle, at)
    if (row !== undefined) rows.set(key, row)
  }
  const moved = movedKeys([...was.keys()], [...own.keys()])
  const order = weave([...rows.keys()], [...other.keys()], [...own.keys()], moved)
  return order.map((key) => rows.get(key))
}

/** A row's position in the base. A new one is known by its content, so that what both have added is there once. */
type RowKey = number | string

function keyed(base: unknown[], rows: unknown[]): Map<RowKey, unknown> {
  const origins = matchRows(base, rows)
  const found = new Map<RowKey, unknown>()
  for (const [index, row] of rows.entries()) {
    let key: RowKey = origins[index] ?? JSON.stringify(row)
    while (found.has(key)) key = `${key}+`
    found.set(key, row)
  }
  return found
}
