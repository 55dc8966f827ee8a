import { isPlainObject } from '../kernel/plain-data.ts'

// `rows[0]` and `rows[2]` may be a list that lost a row, or values by id. They are parsed with their
// keys, and marked, so that code which asks for a list gets one. An object from JSON is never marked.

/** A greater number is an id, and no place in a list. */
export const LONGEST_LIST = 2000

const gapped = new WeakSet<object>()

export function markGapped<T extends object>(fields: T): T {
  gapped.add(fields)
  return fields
}

/** The list of the values of a form's numbered fields. Anything else stays as it is. */
export const withGapsClosed = (value: unknown): unknown =>
  isPlainObject(value) && gapped.has(value) ? Object.values(value) : value

/** The same for input that has been through a session, where no mark lasts. Rows keep the numbers that their errors have. */
export function textsAsList(value: unknown): unknown {
  const isListed = ([key, each]: [string, unknown]): boolean =>
    /^\d+$/.test(key) && Number(key) < LONGEST_LIST && typeof each === 'string'
  return isPlainObject(value) && Object.entries(value).every(isListed)
    ? Object.values(value)
    : value
}
