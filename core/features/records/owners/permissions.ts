import { __ } from '../../../i18n/translator.ts'
import type { Container } from '../../../kernel/container.ts'
import { Permissions } from '../../permissions.ts'
import type { Resource } from '../resource.ts'
import { permissionsOf, writerPermissionOf } from './rights.ts'

/** Offers roles the permissions of a resource's writers and contributors, unless its module has declared them. */
export function addOwnerPermissions(container: Container, resource: Resource, owner: string): void {
  const all = container.get(Permissions)
  const writer = resource.publishing ? 'writer' : 'owner'
  for (const key of permissionsOf(resource).slice(1)) {
    if (all.get(key)) continue
    const phrase = key === writerPermissionOf(resource) ? writer : 'contributor'
    const permission = {
      key,
      owner,
      get label() {
        return __(`flute-publishing.permissions.${phrase}`, { list: __(resource.label) })
      },
    }
    all.add(key, permission, owner)
  }
}
