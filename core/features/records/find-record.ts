import { modelOf } from '../../database/entity-model.ts'
import type { FilterQuery } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import type { Resource } from './resource.ts'

type Values = Record<string, unknown>

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i

/** @param id As it stands in an address. One that the key's column cannot hold is no record's. */
export async function findRecord(
  { entity, scope }: Resource,
  id: string | number,
): Promise<Values | null> {
  const { key, properties } = modelOf(entity)
  const numeric = properties.get(key)!.type === 'number'
  if (numeric && !/^\d{1,9}$/.test(String(id))) return null
  const wanted = numeric ? Number(id) : id
  return rep(entity).findOne((scope ? { ...scope, [key]: wanted } : wanted) as never)
}

/** The relations that a resource's table and its own functions count on. */
export function listedRelations({ entity, columns, populate = [] }: Resource): string[] {
  const { properties } = modelOf(entity)
  return [...populate, ...Object.keys(columns).filter((name) => properties.get(name)?.relation)]
}

/** A database fails on an id that its column cannot hold. */
export function havingIds(
  { entity }: Pick<Resource, 'entity'>,
  ids: string[],
): FilterQuery<Values> {
  const { key, properties } = modelOf(entity)
  const { type, columnType } = properties.get(key)!
  if (columnType === 'uuid') return { [key]: ids.filter((id) => UUID.test(id)) }
  if (type === 'number') return { [key]: ids.filter((id) => /^\d{1,9}$/.test(id)).map(Number) }
  return { [key]: columnType === 'bigint' ? ids.filter((id) => /^\d{1,18}$/.test(id)) : ids }
}
