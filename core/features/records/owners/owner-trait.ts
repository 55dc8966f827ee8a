import { modelOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { remember } from '../../../database/remember.ts'
import { rep } from '../../../database/repositories.ts'
import { __ } from '../../../i18n/translator.ts'
import { inject } from '../../../kernel/container.ts'
import type { Events } from '../../../kernel/events.ts'
import { user } from '../../auth/auth.ts'
import { Role, User } from '../../auth/entities.ts'
import { withFields } from '../publishing/publishing-trait.ts'
import type { Resource } from '../resource.ts'
import { resources } from '../resources.ts'
import type { RecordTrait } from '../traits.ts'
import { permissionsOf } from './rights.ts'

/** A site with more users has members, and a list of them all would be of no use. */
const FEW_USERS = 200

async function staffOf(resource: Resource): Promise<object> {
  const { entity, owner, scope } = resource
  const wanted = ['*', ...permissionsOf(resource)]
  const roles = (await rep(Role).findAll())
    .filter(({ permissions }) => permissions.some((each) => wanted.includes(each)))
    .map(({ id }) => id)
  const owners = await inject(EntityManager)
    .createQueryBuilder(entity)
    .select(owner!, true)
    .where({ ...scope, [owner!]: { $ne: null } })
    .execute<object[]>('all', false)
  return { $or: [{ roles }, { id: owners.map((row) => Number(Object.values(row)[0]) || 0) }] }
}

async function possibleOwners(resource: Resource): Promise<[number, string][]> {
  const listed = await remember(`flute.owners ${resource.name}`, async () => {
    const where = (await rep(User).count()) > FEW_USERS ? await staffOf(resource) : {}
    const found = await rep(User).find(where, { fields: ['name'], disableIdentityMap: true })
    return found
      .map(({ id, name }): [number, string] => [id, name || `#${id}`])
      .sort(([, a], [, b]) => a.localeCompare(b))
  })
  const self = user()
  return !self || listed.some(([id]) => id === self.id) ? listed : [[self.id, self.name], ...listed]
}

/** `owner`: the field with which a manager gives a record to another user. */
export const OWNER_TRAIT: RecordTrait = {
  define(resource) {
    const { owner } = resource
    if (!owner) return resource
    const fields = withFields(resource.fields, {
      [owner]: {
        type: 'select',
        label: 'flute-publishing.owner',
        help: 'flute-publishing.owner_help',
        options: () => possibleOwners(resource),
        aside: true,
      },
    })
    return { ...resource, fields }
  },
}

/** A user's records outlive the account, with no owner. Those that must have one have to be given away first. */
export async function releaseRecords({
  user: id,
  objections,
}: Events['account.deleting']): Promise<void> {
  const held: [Resource, object][] = []
  for (const resource of resources().values()) {
    const { entity, owner, scope, label } = resource
    if (!owner) continue
    const { type, nullable } = modelOf(entity).properties.get(owner)!
    const where = { ...scope, [owner]: type === 'string' ? String(id) : id }
    const count = await rep(entity).count(where)
    if (count > 0 && nullable) held.push([resource, where])
    else if (count > 0)
      objections.push(__('flute-publishing.still_owns', { count, list: __(label) }))
  }
  for (const [{ entity, owner }, where] of held)
    await rep(entity).nativeUpdate(where, { [owner!]: null })
}
