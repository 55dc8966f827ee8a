import { modelOf } from '../../../database/entity-model.ts'
import { type Key, placeOf, readPlaces } from '../../../database/searching/places.ts'
import { __ } from '../../../i18n/translator.ts'
import { listedRelations } from '../find-record.ts'
import { stateOf, statePropertiesOf } from '../publishing/states.ts'
import { plainText } from '../record-text.ts'
import type { Resource } from '../resource.ts'
import { ranksOf } from './alphabet.ts'
import { apart, batchesOf, recordsAt } from './batches.ts'
import { fieldsOf, labelsOf, rememberOf } from './labels.ts'

// No two databases agree on an alphabet, and none knows the labels. So an order by text is worked out
// here, from one column of the whole table, and kept as a list of keys until that table is written to.

/** One step of an order. It names a column, a property or a path. */
export interface Term {
  name: string
  descending: boolean
}

type Shown = [key: Key, value: unknown][]

/** Texts that differ only after this many characters count as equal. */
const COMPARED = 200
export const STATES = ['draft', 'scheduled', 'published'] as const
const HOLDS_AMOUNT = /^(decimal|numeric|bigint)/i
const HOLDS_TEXT = /char|text|json|enum/i

export const termOf = (sort: string): Term => ({
  name: sort.replace(/^-/, ''),
  descending: sort.startsWith('-'),
})

function sourceOf(
  { columns }: Resource,
  name: string,
): NonNullable<Resource['columns'][string]['sortBy']> {
  return (Object.hasOwn(columns, name) && columns[name]!.sortBy) || name
}

/** The property by which the database can give this order itself, as it can for numbers and dates. */
export function plainProperty(resource: Resource, name: string): string | undefined {
  const source = sourceOf(resource, name)
  if (typeof source === 'function' || source === statePropertiesOf(resource)?.status)
    return undefined
  if (placeOf(resource.entity, source)?.hasOwnOrder) return source
  const property = modelOf(resource.entity).properties.get(source)
  if (!property || property.relation || HOLDS_TEXT.test(property.columnType ?? '')) return undefined
  if (!Object.hasOwn(resource.columns, name)) return source
  const field = fieldsOf(resource)[name]
  return field && ('options' in field || 'resource' in field) ? undefined : source
}

/** A resource's own `orderBy` means the stored values of a select or a relation, and not their labels. */
export function isCoded(resource: Resource, name: string): boolean {
  if (sourceOf(resource, name) !== name) return false
  if (modelOf(resource.entity).properties.get(name)?.relation) return true
  return !plainProperty(resource, name) && 'options' in (fieldsOf(resource)[name] ?? {})
}

export function canSortBy(resource: Resource, name: string): boolean {
  const source = sourceOf(resource, name)
  return (
    typeof source === 'function' ||
    modelOf(resource.entity).properties.has(source) ||
    Boolean(placeOf(resource.entity, source))
  )
}

async function computed(
  resource: Resource,
  valueOf: (record: Record<string, unknown>) => unknown,
  populate: string[],
): Promise<Shown> {
  const keys = (await readPlaces(resource.entity, [], resource.scope)).map(([key]) => key)
  const { key } = modelOf(resource.entity)
  const shown: Shown = []
  for (const batch of batchesOf(keys, 500)) {
    const found = await apart(() => recordsAt(resource, batch, { populate: populate as never }))
    for (const record of found) shown.push([record[key] as Key, valueOf(record)])
  }
  return shown
}

async function states(resource: Resource): Promise<Shown> {
  const { status, time } = statePropertiesOf(resource)!
  const rows = await readPlaces(resource.entity, time ? [status, time] : [status], resource.scope)
  const labels = new Map(STATES.map((state) => [state, __(`flute-publishing.states.${state}`)]))
  return rows.map(([key, held, due]) => {
    const record = {
      [status]: typeof held === 'number' ? Boolean(held) : held,
      ...(time && { [time]: due }),
    }
    return [key, labels.get(stateOf(resource, record))]
  })
}

async function shownValues(resource: Resource, name: string): Promise<Shown> {
  const { entity, scope } = resource
  const source = sourceOf(resource, name)
  if (typeof source === 'function') return computed(resource, source, listedRelations(resource))
  if (source === statePropertiesOf(resource)?.status) return states(resource)

  const relation = modelOf(entity).properties.get(source)?.relation
  const keysIn = (record: Record<string, unknown>): unknown[] =>
    [...(record[source] as Iterable<Record<string, unknown>>)].map((other) => other[relation!.key])
  const stored = relation?.many
    ? await computed(resource, keysIn, [source])
    : ((await readPlaces(entity, [source], scope)) as Shown)
  const fields = fieldsOf(resource)
  const field = fields[name] ?? fields[source.split('.').at(-1)!]
  const labels = await labelsOf(
    resource,
    source,
    field,
    stored.map(([, value]) => value),
  )
  // A driver gives decimals and large integers as text.
  if (!labels && HOLDS_AMOUNT.test(modelOf(entity).properties.get(source)?.columnType ?? ''))
    return stored.map(([key, value]) => [key, value === null ? null : Number(value)])
  if (!labels) return stored
  const byValue = new Map(labels)
  const labelOf = (value: unknown): unknown => byValue.get(String(value)) ?? value
  return stored.map(([key, value]) => [key, [value].flat().map(labelOf)])
}

/** For each value, a number by which it sorts. An empty one has the lowest. */
async function ranked(values: unknown[], column: string): Promise<number[]> {
  const isEmpty = (value: unknown): boolean => value == null || value === ''
  if (values.every((value) => isEmpty(value) || typeof value === 'number' || value instanceof Date))
    return values.map((value) => (isEmpty(value) ? -Number.MAX_VALUE : Number(value)))
  const texts = values.map((value) => plainText(value).trimStart().slice(0, COMPARED))
  const ranks = await ranksOf(texts, column)
  return texts.map((text) => ranks.get(text)!)
}

async function sortAll(resource: Resource, terms: Term[]): Promise<Key[]> {
  const first = await shownValues(resource, terms[0]!.name)
  const keys = first.map(([key]) => key)
  const valuesOf = async (name: string): Promise<unknown[]> => {
    if (name === terms[0]!.name) return first.map(([, value]) => value)
    if (name === modelOf(resource.entity).key) return keys
    const byKey = new Map(await shownValues(resource, name))
    return keys.map((key) => byKey.get(key))
  }
  const steps: number[][] = []
  for (const { name, descending } of terms) {
    const ranks = await ranked(await valuesOf(name), `${resource.name} ${name}`)
    steps.push(descending ? ranks.map((rank) => -rank) : ranks)
  }
  const rows = [...keys.keys()].sort((a, b) => {
    for (const ranks of steps) if (ranks[a] !== ranks[b]) return ranks[a]! - ranks[b]!
    return 0
  })
  return rows.map((row) => keys[row]!)
}

/** Whether a condition is all in its JSON, and so can name what is kept for it. */
function isPlainData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint'
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return false
  return Object.entries(value).every(([key, each]) => !key.startsWith('[raw]') && isPlainData(each))
}

/**
 * The keys of the matching records, in the order in which people expect them. Do not change the list.
 * @param name Plain data that tells this condition from others, so that its keys can be kept. Null for all
 * records, and undefined to keep nothing.
 */
export function sortedKeys(
  resource: Resource,
  terms: Term[],
  where: () => Promise<object>,
  name: unknown,
): Promise<Key[]> {
  const { entity } = resource
  const all = (): Promise<Key[]> =>
    rememberOf(entity, ['order', resource.name, terms], () => sortAll(resource, terms))
  const matching = async (): Promise<Key[]> => {
    const found = new Set((await readPlaces(entity, [], await where())).map(([key]) => key))
    return found.size === 0 ? [] : (await all()).filter((key) => found.has(key))
  }
  if (name === null) return all()
  if (name === undefined || !isPlainData(name)) return matching()
  return rememberOf(entity, ['matching', resource.name, terms, name], matching)
}
