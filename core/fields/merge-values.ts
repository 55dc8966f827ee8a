import { isDeepStrictEqual } from 'node:util'
import { isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { mergeTexts } from './differences/merge-texts.ts'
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

/** Whether the text at a path, which was `base`, is merged by lines and words. */
type IsMergeable = (path: ValueClash['path'], base: string) => boolean

/**
 * Gives `base` with the changes of both sides: objects are merged by key, and lists by row.
 * @param settle Is asked about each clash.
 */
export function mergeValues(
  base: unknown,
  mine: unknown,
  theirs: unknown,
  settle: Settle,
  isMergeable: IsMergeable = () => false,
  path: ValueClash['path'] = [],
): unknown {
  if (isDeepStrictEqual(mine, base) || isDeepStrictEqual(mine, theirs)) return theirs
  if (isDeepStrictEqual(theirs, base)) return mine
  if (isPlainObject(mine) && isPlainObject(theirs)) {
    const entries = Object.keys({ ...theirs, ...mine }).map((key) => {
      const [was, own, other] = [base, mine, theirs].map((side) => valueAt(side, [key]))
      return [key, mergeValues(was, own, other, settle, isMergeable, [...path, key])] as const
    })
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
  }
  if (Array.isArray(mine) && Array.isArray(theirs)) {
    const rows = mergeRows(Array.isArray(base) ? base : [], mine, theirs, (position, sides) =>
      mergeValues(...sides, settle, isMergeable, [...path, position]),
    )
    // An empty list often means "no limit", which neither side has asked for.
    if (rows.length > 0 || mine.length === 0 || theirs.length === 0) return rows
  }
  const areTexts =
    typeof base === 'string' && typeof mine === 'string' && typeof theirs === 'string'
  const outcomes =
    areTexts && isMergeable(path, base) ? mergeTexts(base, mine, theirs) : { mine, theirs }
  if (outcomes.mine === outcomes.theirs) return outcomes.mine
  const clash = { path, ...outcomes }
  return clash[settle(clash)]
}

function mergeRows(
  base: unknown[],
  mine: unknown[],
  theirs: unknown[],
  mergeRow: (position: number, sides: [unknown, unknown, unknown]) => unknown,
): unknown[] {
  const [was, own, other] = [keyed(base, base), keyed(base, mine), keyed(base, theirs)]
  const rows = new Map<RowKey, unknown>()
  for (const key of new Set([...other.keys(), ...own.keys()])) {
    const position = typeof key === 'number' ? key : rows.size
    const row = mergeRow(position, [was.get(key), own.get(key), other.get(key)])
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
