import { Utils } from '@mikro-orm/core'

export type QueryKind = 'find' | 'findOne' | 'count'

/** What a statement can take in place of a `?`. */
export type Value = string | number | Date

export interface QueryOptions {
  orderBy?: unknown
  populate?: unknown
  limit?: unknown
  offset?: unknown
}

/** A query with its values taken out. Two queries with one key differ in nothing but those. */
export interface QueryShape {
  key: string
  values: Value[]
}

/** `where` is here because `findAll()` passes it on, and `flushMode` for `findAndCount()`. */
const KNOWN_OPTIONS = new Set(['orderBy', 'populate', 'limit', 'offset', 'where', 'flushMode'])
/** Each length of a list is a shape of its own, so long lists would crowd out the others. */
const MOST_VALUES = 50

const NAME = /^\$?\w+$/
const WORDS = /^[\w ]+$/
/** Stands in a key for what has no shape. No name and no word can hold it. */
const UNKNOWN = '!'

export const isValue = (value: unknown): value is Value =>
  typeof value === 'string' ||
  Number.isSafeInteger(value) ||
  (value instanceof Date && !Number.isNaN(value.getTime()))

/** Undefined if the query has anything but names, operators and plain values. */
export function shapeOf(
  kind: QueryKind,
  where: unknown,
  options: QueryOptions,
): QueryShape | undefined {
  for (const name in options)
    if (!KNOWN_OPTIONS.has(name) && options[name as keyof QueryOptions] !== undefined) return
  const values: Value[] = []
  const slot = (value: unknown): string => {
    if (!isValue(value)) return constant(value)
    values.push(value)
    return typeof value
  }
  let key = `${kind} ${describe(where, slot)} ${describe(options.populate, word)}`
  if (kind !== 'count') {
    const bounds = boundsOf(options).map((bound) => (isBound(bound) ? slot(bound) : zero(bound)))
    key += ` ${describe(options.orderBy, word)} ${bounds}`
  }
  return key.includes(UNKNOWN) || values.length > MOST_VALUES ? undefined : { key, values }
}

/** A copy of a query that has a shape, with each of its values replaced, in the order of `shapeOf`. */
export function withValues(
  kind: QueryKind,
  where: unknown,
  options: QueryOptions,
  replace: (value: Value) => Value,
): [where: unknown, options: QueryOptions] {
  const condition = copy(where, (leaf) => (isValue(leaf) ? replace(leaf) : leaf))
  const populate = copy(options.populate)
  if (kind === 'count') return [condition, { populate }]
  const [limit, offset] = boundsOf(options).map((each) => (isBound(each) ? replace(each) : each))
  return [condition, { populate, orderBy: copy(options.orderBy), limit, offset }]
}

const boundsOf = ({ limit, offset }: QueryOptions): unknown[] => [limit, offset]
const isBound = (value: unknown): value is number =>
  Number.isSafeInteger(value) && Number(value) > 0

// The ORM writes other SQL for these, so they are a part of the shape.
const zero = (value: unknown): string => (value === 0 ? '0' : constant(value))
const constant = (value: unknown): string =>
  value === undefined || value === null || typeof value === 'boolean' ? String(value) : UNKNOWN

function word(value: unknown): string {
  if (typeof value === 'string') return WORDS.test(value) ? `"${value}"` : UNKNOWN
  return value === 1 || value === -1 ? String(value) : constant(value)
}

function describe(node: unknown, leaf: (value: unknown) => string): string {
  if (Array.isArray(node)) return `[${node.map((item) => describe(item, leaf))}]`
  if (!Utils.isPlainObject<Record<string, unknown>>(node)) return leaf(node)
  let text = '{'
  for (const name in node)
    text += `${NAME.test(name) ? name : UNKNOWN}:${describe(node[name], leaf)},`
  return `${text}}`
}

function copy(node: unknown, leaf = (value: unknown): unknown => value): unknown {
  if (Array.isArray(node)) return node.map((item) => copy(item, leaf))
  if (!Utils.isPlainObject<Record<string, unknown>>(node)) return leaf(node)
  return Object.fromEntries(Object.entries(node).map(([name, each]) => [name, copy(each, leaf)]))
}
