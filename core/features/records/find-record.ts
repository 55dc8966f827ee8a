import { modelOf } from '../../database/entity-model.ts'
import { rep } from '../../database/repositories.ts'
import type { Resource } from './resource.ts'

type Values = Record<string, unknown>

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
