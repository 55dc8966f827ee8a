import { __, cacheUntil, type Paginator, published } from 'flute-cms'
import {
  type CollectionField,
  type Definition,
  isDated,
  isSortable,
  resourceName,
} from '../definitions/definition.ts'
import type { Entry } from '../entities/entry.ts'
import { type Values, wallClock } from './values.ts'

const COMMON_ORDERS = ['newest', 'oldest', 'title']

const MINUTE = 60 * 1000
/** Midnight falls on a quarter of an hour in every time zone. */
const QUARTER = 15 * MINUTE
const DAY = 24 * 60 * MINUTE

const directionsOf = (field: CollectionField): string[] =>
  isSortable(field) ? ['asc', 'desc', ...(isDated(field) ? ['upcoming'] : [])] : []

/** The orders that a list can have, each with its label. A field's is such as `price:desc`. */
export const ordersOf = (fields: CollectionField[]): string[][] => [
  ...COMMON_ORDERS.map((order) => [order, __(`collections.orders.${order}`)]),
  ...fields.flatMap((field) =>
    directionsOf(field).map((direction) => [
      `${field.id}:${direction}`,
      __(`collections.orders.${isDated(field) ? 'date' : field.type}_${direction}`, {
        field: field.label,
      }),
    ]),
  ),
]

export const isOrderOf = (fields: CollectionField[], order: string): boolean =>
  COMMON_ORDERS.includes(order) ||
  fields.some((field) => directionsOf(field).some((each) => `${field.id}:${each}` === order))

/** What can be asked of a field that has fixed answers, each with its label. */
export function answersOf(field: CollectionField): string[][] {
  const words = isDated(field) ? ['future', 'past'] : field.type === 'boolean' ? ['yes', 'no'] : []
  return [
    ...words.map((word) => [word, __(`collections.filter.${word}`)]),
    ...field.options.map(({ id, label }) => [id, label]),
  ]
}

/** Today is still to come. Whatever is being rendered expires when the edge moves. */
function rangeOf({ type }: CollectionField, when: unknown): object {
  const step = type === 'date' ? QUARTER : MINUTE
  const next = new Date((Math.floor(Date.now() / step) + 1) * step)
  cacheUntil(next)
  const edge = type === 'date' ? Date.parse(wallClock(new Date()).slice(0, 10)) : next.getTime()
  const spell = (time: number): string =>
    new Date(time).toISOString().slice(0, type === 'date' ? 10 : undefined)
  return when === 'past' ? { to: spell(edge - (type === 'date' ? DAY : 1)) } : { from: spell(edge) }
}

export interface EntryQuery {
  order: string
  /** By field id: one of its answers, a related record's id, a part of a text, or `{ from, to }`. */
  wanted: Values
  perPage: number
  page?: unknown
}

function sortOf(order: string, field: CollectionField | undefined, wanted: Values): object {
  if (field) {
    const looksBack = order.endsWith(':upcoming') && wanted[field.id] === 'past'
    return { sort: `${order.endsWith(':desc') || looksBack ? '-' : ''}data.${field.slot}` }
  }
  if (order === 'title') return { sort: 'title' }
  const way = order === 'oldest' ? 'asc' : 'desc'
  return { orderBy: { publishedAt: way, id: way } }
}

/** The field of which a list shows only what is to come, unless it is asked for the past. */
export const upcomingField = ({ fields }: Definition, order: string): CollectionField | undefined =>
  fields.find(({ id }) => order === `${id}:upcoming`)

/** A page of the entries that visitors can see. */
export function findEntries(
  definition: Definition,
  { order, wanted, ...paging }: EntryQuery,
): Promise<Paginator<Entry>> {
  const { fields } = definition
  const upcoming = upcomingField(definition, order)
  const filters = fields.flatMap((field) => {
    const value = wanted[field.id] || (field === upcoming && 'future')
    return value ? [[field.slot, isDated(field) ? rangeOf(field, value) : value]] : []
  })
  const sorting = fields.find(({ id }) => order.startsWith(`${id}:`))
  return published<Entry>(resourceName(definition)).paginate({
    ...paging,
    ...sortOf(order, sorting, wanted),
    filters: Object.fromEntries(filters),
  })
}
