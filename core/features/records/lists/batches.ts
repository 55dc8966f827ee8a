import { setImmediate as nextTurn } from 'node:timers/promises'
import { modelOf } from '../../../database/entity-model.ts'
import type { FindOptions } from '../../../database/orm.ts'
import { type PaginateOptions, Paginator, rangeOf } from '../../../database/paginator.ts'
import type { Key } from '../../../database/searching/places.ts'
import { withOwnEntityManager } from '../../../database/remember.ts'
import { rep } from '../../../database/repositories.ts'
import { Container, currentScope } from '../../../kernel/container.ts'
import type { Resource } from '../resource.ts'

type Values = Record<string, unknown>

export function* batchesOf<Item>(items: Item[], size = 200): Iterable<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size)
}

/** Lets other requests have a turn, and then runs work whose records are forgotten after it. */
export async function apart<T>(work: () => Promise<T>, scope = currentScope()): Promise<T> {
  await nextTurn()
  return withOwnEntityManager(new Container(scope)).run(work)
}

/** The records that have these keys, in their order. */
export async function recordsAt(
  { entity }: Resource,
  keys: Key[],
  options?: FindOptions<Values>,
): Promise<Values[]> {
  const { key } = modelOf(entity)
  const byKey = new Map<string, Values>()
  for (const batch of batchesOf(keys, 1000))
    for (const record of await rep(entity).find({ [key]: { $in: batch } }, options))
      byKey.set(String(record[key]), record)
  return keys.map((each) => byKey.get(String(each))).filter((record) => record !== undefined)
}

/** One page of the records that have these keys. */
export async function pageAt(
  resource: Resource,
  keys: Key[],
  { page, perPage, ...options }: Omit<PaginateOptions<Values, never>, 'where'>,
): Promise<Paginator<Values>> {
  const { number, limit, offset } = rangeOf(page, perPage)
  const items = await recordsAt(resource, keys.slice(offset, offset + limit), options)
  return new Paginator(items, number, limit, keys.length)
}
