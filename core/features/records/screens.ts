import { HttpError } from '../../http/http-error.ts'
import type { Reply } from '../../http/replies.ts'
import { joinPaths } from '../../http/routing/route-path.ts'
import { Routes } from '../../http/routing/routes.ts'
import type { Container } from '../../kernel/container.ts'
import { view } from '../../views/view.ts'
import { ADMIN_ACCESS, AdminMenu } from '../admin/admin-menu.ts'
import { findRecord } from './find-record.ts'
import { hasRight, permissionsOf } from './owners/rights.ts'
import type { Resource } from './resource.ts'

const SCREENS = {
  index: { step: '', page: 'list' },
  create: { step: 'new', page: 'record' },
  edit: { step: '{id}', page: 'record' },
  history: { step: '{id}/history', page: 'history' },
}

/** Gives a resource its routes in the panel, and its entry in the menu. */
export function addScreens(container: Container, resource: Resource, owner: string): void {
  const { name, path } = resource
  const permission = permissionsOf(resource).join('|')
  for (const [screen, { step, page }] of Object.entries(SCREENS)) {
    if (screen === 'history' && !resource.history) continue
    const handler = async ({ id }: { id?: string }): Promise<Reply> => {
      const record = id && (await findRecord(resource, id))
      if (record === null) throw new HttpError(404)
      if (record && !hasRight(resource, 'edit', record)) throw new HttpError(403)
      return view(`admin::resources.${page}`, { resource, record })
    }
    container.get(Routes).add(
      {
        methods: ['GET'],
        path: joinPaths(path, step),
        name: `${name}.${screen}`,
        middleware: [`can:${ADMIN_ACCESS},${permission}`],
        action: `resource ${name}`,
        handler,
      },
      owner,
    )
  }
  container.get(AdminMenu).add({ ...resource, permission, route: `${name}.index` })
}
