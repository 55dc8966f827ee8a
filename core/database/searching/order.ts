import {
  type EntityMetadata,
  type EntityName,
  type EntityProperty,
  type QueryOrderMap,
  raw,
} from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../../kernel/container.ts'
import { dialectOf } from '../dialects/dialect.ts'

type Order = Record<string, unknown>

/**
 * An `orderBy` that gives the same order on every database: text by its characters' codes, and null
 * before any value. It serves one query.
 * @example rep(Product).findAll({ orderBy: sortedBy(Product, { name: 'asc' }) })
 */
export function sortedBy<T extends object>(
  entity: EntityName<T>,
  order: QueryOrderMap<NoInfer<T>> | QueryOrderMap<NoInfer<T>>[],
): QueryOrderMap<T>[] {
  const em = inject(EntityManager)
  const orders = [order].flat() as Order[]
  // That is the order which the other two have of themselves.
  if (dialectOf(em.getKnex()).name !== 'postgresql') return orders as QueryOrderMap<T>[]
  const meta = em.getMetadata().get(entity)
  return orders.flatMap((each) => termsOf(meta, each, false)) as QueryOrderMap<T>[]
}

/** @param joined Whether the table may have no row to give. */
function termsOf(meta: EntityMetadata, order: Order, joined: boolean): Order[] {
  return Object.entries(order).flatMap(([name, direction]): Order[] => {
    const property = meta.properties[name]
    if (!property) return [{ [name]: direction }]
    if (typeof direction !== 'object') {
      const placed = joined || property.nullable ? withNulls(direction) : direction
      return [{ [isText(property) ? byCodes(property) : name]: placed }]
    }
    if (!property.targetMeta || property.kind === 'embedded') return [{ [name]: direction }]
    return ([direction].flat() as Order[])
      .flatMap((inner) => termsOf(property.targetMeta!, inner, true))
      .map((term) => ({ [name]: term }))
  })
}

function withNulls(direction: unknown): unknown {
  if (/^(asc|1)$/i.test(String(direction))) return 'asc nulls first'
  return /^(desc|-1)$/i.test(String(direction)) ? 'desc nulls last' : direction
}

function isText({ kind, columnTypes, formula, customOrder, persist }: EntityProperty): boolean {
  const isPlainColumn = kind === 'scalar' && !formula && !customOrder && persist !== false
  return isPlainColumn && /char|text|json/.test(columnTypes[0] ?? '')
}

const byCodes = ({ fieldNames }: EntityProperty): string =>
  raw((alias) => `${alias}."${fieldNames[0]}"::text collate "C"`)
