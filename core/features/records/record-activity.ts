import { __ } from '../../i18n/translator.ts'
import { differenceOf, logActivity } from '../activity/activity.ts'
import { Role, User } from '../auth/entities.ts'
import { Page } from '../pages/pages.ts'
import { permissions } from '../permissions.ts'
import type { Resource } from './resource.ts'

type Values = Record<string, unknown>

/** As much of a record as the log needs in order to say what a save has changed. */
export interface LoggedState {
  published: boolean
  role?: Pick<Role, 'name' | 'permissions'>
}

/** `Users` and `Pages` log their own changes, and a resource reaches them through `save` and `remove`. */
const logsItself = (resource: Resource, callback: 'save' | 'remove'): boolean =>
  Boolean(resource[callback]) && ([User, Page] as unknown[]).includes(resource.entity)

export function loggedStateOf(resource: Resource, record: Values): LoggedState {
  const published =
    resource.isPublished?.(record) ?? (record.published === true || record.status === 'published')
  if ((resource.entity as unknown) !== Role) return { published }
  const role = record as Role
  return { published, role: { name: role.name, permissions: [...role.permissions] } }
}

/** @param before Undefined for a new record. */
export async function logSave(
  resource: Resource,
  nameOf: () => string,
  after: LoggedState,
  before?: LoggedState,
): Promise<void> {
  if (after.role) return logRole(after.role, before?.role)
  if (after.published === (before?.published ?? false) || logsItself(resource, 'save')) return
  const phrase = after.published ? 'record.published' : 'record.unpublished'
  await logActivity('published', phrase, () => ({ name: nameOf(), list: __(resource.label) }))
}

/** Call it in the transaction, while the record can still be named. */
export async function logDeletion(resource: Resource, nameOf: () => string): Promise<void> {
  if (logsItself(resource, 'remove')) return
  const values = (): Values => ({ name: nameOf(), list: __(resource.label) })
  await logActivity('deleted', 'record.deleted', values)
}

async function logRole(
  { name, permissions: held }: NonNullable<LoggedState['role']>,
  before: LoggedState['role'],
): Promise<void> {
  const labelled = (keys: string[]): string[] =>
    keys.map((key) => {
      const known = permissions().find((each) => each.key === key)
      return known ? `${__(known.label)} (${key})` : key
    })
  const difference = (): string => differenceOf(labelled(before?.permissions ?? []), labelled(held))
  if (before && before.name !== name)
    await logActivity('roles', 'role.renamed', { from: before.name, to: name })
  if (!before || difference())
    await logActivity('roles', before ? 'role.changed' : 'role.created', () => ({
      name,
      difference: difference(),
    }))
}
