import { isDeepStrictEqual } from 'node:util'
import type * as Diff from 'diff'
import { isPlainObject } from '../kernel/plain-data.ts'
import { onDemand } from '../kernel/on-demand.ts'

const differ = onDemand<typeof Diff>('diff')

/** The share of its values that a row must keep to be known in another position. */
const LEAST_LIKENESS = 0.5

function leavesOf(value: unknown, path = ''): [path: string, value: unknown][] {
  if (typeof value !== 'object' || value === null) return value ? [[path, value]] : []
  return Object.entries(value).flatMap(([key, each]) => leavesOf(each, `${path}.${key}`))
}

function likeness(a: Map<string, unknown>, b: Map<string, unknown>): number {
  const same = [...a].filter(([path, value]) => b.get(path) === value)
  return same.length / Math.max(1, a.size, b.size)
}

/** Under this name, a row that is a child record has its id. */
export const ROW_ID = 'id'

const idOf = (row: unknown): string => (isPlainObject(row) ? String(row[ROW_ID] ?? '') : '')

/**
 * For each row, its position in an earlier state of the list; undefined if it is new. A row that
 * had an id is known by that alone, and any other by what it holds.
 */
export function matchRows(earlier: unknown[], rows: unknown[]): (number | undefined)[] {
  const leaves = (row: unknown): Map<string, unknown> => new Map(leavesOf(row))
  const [before, after] = [earlier.map(leaves), rows.map(leaves)]
  const pairs = earlier.flatMap((old, from) =>
    rows.flatMap((row, to) => {
      if (idOf(old)) return idOf(old) === idOf(row) ? { from, to, score: 3, distance: 0 } : []
      const score = isDeepStrictEqual(old, row) ? 2 : likeness(before[from]!, after[to]!)
      return score < LEAST_LIKENESS ? [] : { from, to, score, distance: Math.abs(from - to) }
    }),
  )
  const origins: (number | undefined)[] = rows.map(() => undefined)
  for (const { from, to } of pairs.sort((a, b) => b.score - a.score || a.distance - b.distance))
    if (origins[to] === undefined && !origins.includes(from)) origins[to] = from

  // A row that was written anew is known by its place.
  let next = 0
  for (const [index, row] of rows.entries()) {
    const isVacant = isPlainObject(earlier[next]) && !idOf(earlier[next]) && !origins.includes(next)
    if (isVacant && isPlainObject(row)) origins[index] ??= next
    next = (origins[index] ?? next - 1) + 1
  }
  return origins
}

/** The keys that are new in a list, and the fewest whose moves explain its order. */
export function movedKeys<Key>(before: Key[], after: Key[]): Key[] {
  return differ()
    .diffArrays(before, after)
    .flatMap(({ added, value }) => (added ? value : []))
}

/** Puts keys in their order, except that each one I have moved follows what it follows in mine. */
export function weave<Key>(keys: Key[], theirs: Key[], mine: Key[], moved: Key[]): Key[] {
  const order = theirs.filter((key) => keys.includes(key) && !moved.includes(key))
  let position = 0
  for (const key of mine.filter((each) => keys.includes(each))) {
    if (!order.includes(key)) order.splice(position, 0, key)
    position = order.indexOf(key) + 1
  }
  return [...order, ...keys.filter((key) => !order.includes(key))]
}
