import type Qs from 'qs'
import { isSafe } from '../../http/csrf.ts'
import type { Request } from '../../http/request.ts'
import { Session } from '../../http/session.ts'
import type { Container } from '../../kernel/container.ts'
import { can } from '../auth/auth.ts'
import { draftOf } from '../layouts/drafts/draft.ts'
import { layouts } from '../layouts/layouts.ts'
import { restoredLayouts } from '../layouts/publications.ts'
import { PageRegions } from '../layouts/regions.ts'
import { asksForStandardHome } from '../pages/page-routes.ts'
import { pages } from '../pages/pages.ts'
import { PLACE_WIDGETS } from '../widgets/render-widget.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const qs = onDemand<typeof Qs>('qs')

export const LAYOUT_FIELD = 'preview-layout'

/**
 * Has the page show unpublished layouts, to someone who may place widgets. `?preview-layout=` is
 * `draft` for their draft, `edit` for the same marked up for the editor, `guest` for the draft as a
 * guest would see it, or the id of a revision.
 */
export async function previewLayouts(scope: Container, request: Request): Promise<void> {
  const { [LAYOUT_FIELD]: mode, ...others } = request.context.query
  if (typeof mode !== 'string' || !isSafe(request) || !can(PLACE_WIDGETS)) return
  const scopes = asksForStandardHome(request)
    ? pages().routeLayoutsAt('/')
    : await pages().layoutsAt(request.path)
  const targets = scopes.map(({ target }) => target)
  const published = await layouts().several(targets)
  const shown = /^\d{1,9}$/.test(mode)
    ? ((await restoredLayouts(targets, published, Number(mode)))?.layouts ?? published)
    : (await draftOf(targets).read()).layers.map(({ layout }) => layout)

  scope.get(PageRegions).preview(shown, mode === 'edit')
  request.moveTo(request.path, qs().stringify(others, { arrayFormat: 'repeat' }))
  request.context.set({ 'Cache-Control': 'no-store', 'X-Robots-Tag': 'noindex' })
  if (mode === 'guest') scope.get(Session).ignore()
}
