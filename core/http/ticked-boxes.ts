import { isPlainObject, valueAt } from '../kernel/plain-data.ts'

// A checkbox has a hidden 0 before it, so a ticked one arrives as the list of 0 and 1. That list is
// marked when it is parsed, because later it looks like any other, such as `sizes[]=0&sizes[]=1`.

const ticked = new WeakSet<object>()

const isZeroThenOne = (value: unknown): value is string[] =>
  Array.isArray(value) && value.length === 2 && value[0] === '0' && value[1] === '1'

/** @param text The query string that `fields` were parsed from. */
export function markTickedBoxes(fields: object, text: string): void {
  const seen = new Set<string>()
  for (const name of new URLSearchParams(text).keys()) {
    const value = seen.has(name) && !name.endsWith('[]') && valueAt(fields, name)
    if (isZeroThenOne(value)) ticked.add(value)
    seen.add(name)
  }
}

/** `'1'` for a ticked box. Anything else stays as it is. */
export const asOneValue = (value: unknown): unknown =>
  Array.isArray(value) && ticked.has(value) ? '1' : value

/** A copy of some input with `'1'` for each ticked box, at any depth. */
export function withOneValueEach(given: unknown): unknown {
  const input = asOneValue(given)
  if (Array.isArray(input)) return input.map(withOneValueEach)
  if (!isPlainObject(input)) return input
  return Object.fromEntries(
    Object.entries(input).map(([key, each]) => [key, withOneValueEach(each)]),
  )
}
