import { Icon } from '../../components/icon.ts'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { addToPage } from '../../http/replies.ts'
import type { Request } from '../../http/request.ts'
import { hasRoute, route } from '../../http/routing/routes.ts'
import { Session } from '../../http/session.ts'
import { __ } from '../../i18n/translator.ts'
import type { Container } from '../../kernel/container.ts'
import { escapeHtml } from '../../views/markup.ts'
import { ADMIN_ACCESS } from '../admin/admin-menu.ts'
import { can } from '../auth/auth.ts'
import { PageRegions } from '../layouts/regions.ts'
import { unpublishedBy } from '../layouts/drafts/unpublished.ts'
import { PLACE_WIDGETS } from '../widgets/render-widget.ts'

const EDITOR_ROUTE = 'editor'

const BUTTON =
  'position:fixed;z-index:2147483646;inset:auto 1rem 1rem auto;margin-left:1rem;display:flex;gap:.45rem;align-items:center;padding:.6rem 1rem;' +
  'border-radius:2rem;background:#17191e;color:#fff;box-shadow:0 0 0 1px #fff4,0 4px 16px #0004;font:600 14px/1.4 system-ui,sans-serif;text-decoration:none'

/** Adds the way into the editor to a page that has regions, whatever its theme. It is a plain link. */
export async function addEditButton(scope: Container, { context, path }: Request): Promise<void> {
  const regions = scope.get(PageRegions)
  const { owner } = scope.get(Session)
  if (!regions.used || regions.previewing || context.status !== 200 || !owner) return
  if (!hasRoute(EDITOR_ROUTE) || !can(PLACE_WIDGETS) || !can(ADMIN_ACCESS)) return
  const address = escapeHtml(route(EDITOR_ROUTE, { page: normalPath(path) }))
  const waiting = (await unpublishedBy(owner)).includes(regions.ownTarget)
  const label = __(waiting ? 'messages.edit_draft' : 'messages.edit_page')
  addToPage(
    context,
    `<a href="${address}" style="${BUTTON}">${Icon({ name: 'pencil' })}${escapeHtml(label)}</a>`,
  )
}
