import { modelOf } from '../../../database/entity-model.ts'
import { isEntity, primaryKeyOf, unwrapped } from '../../../database/entity-state.ts'
import { can, user } from '../../auth/auth.ts'
import { stateOf } from '../publishing/states.ts'
import type { Resource } from '../resource.ts'

type Values = Record<string, unknown>

/** `reassign` is to give a record another owner. */
export type RecordRight = 'edit' | 'delete' | 'publish' | 'reassign'

export const writerPermissionOf = ({ name }: Resource): string => `${name}.own`
export const contributorPermissionOf = ({ name }: Resource): string => `${name}.contribute`

/** The permissions of which each opens a resource's screens, the widest first. */
export function permissionsOf(resource: Resource): string[] {
  const { permission, owner, publishing } = resource
  if (!owner) return [permission]
  const contributor = publishing ? [contributorPermissionOf(resource)] : []
  return [permission, writerPermissionOf(resource), ...contributor]
}

function owns({ owner }: Resource, record: Values): boolean {
  const held = unwrapped(record[owner!])
  const id = isEntity(held) ? primaryKeyOf(held) : held
  return id != null && String(id) === String(user()?.id)
}

/** Whether the signed-in user's permissions allow it. Without a record: on any record at all. */
export function hasRight(resource: Resource, right: RecordRight, record?: Values): boolean {
  const held = permissionsOf(resource).find((each) => can(each))
  if (!held || held === resource.permission) return Boolean(held)
  if (right === 'reassign' || (record && !owns(resource, record))) return false
  if (held === writerPermissionOf(resource) || right === 'edit') return true
  return right === 'delete' && (!record || stateOf(resource, record) === 'draft')
}

export const maySee = (resource: Resource, record: Values): boolean =>
  stateOf(resource, record) === 'published' || hasRight(resource, 'edit', record)

/** The condition for the rows that the signed-in user may list. It does not include the resource's scope. */
export function reachableBy(resource: Resource): Values {
  if (can(resource.permission)) return {}
  const { key, properties } = modelOf(resource.entity)
  if (!hasRight(resource, 'edit')) return { [key]: { $in: [] } }
  const { id } = user()!
  return { [resource.owner!]: properties.get(resource.owner!)!.type === 'string' ? String(id) : id }
}
