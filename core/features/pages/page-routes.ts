import { remember } from '../../database/remember.ts'
import { rep } from '../../database/repositories.ts'
import type { Fallback } from '../../http/addresses/addresses.ts'
import type { Locate } from '../../http/addresses/former-addresses.ts'
import { redirect } from '../../http/redirect.ts'
import type { Reply } from '../../http/replies.ts'
import { type Request, request } from '../../http/request.ts'
import type { RouteDeclaration } from '../../http/routing/route.ts'
import { inject } from '../../kernel/container.ts'
import { url } from '../../kernel/site-url.ts'
import { view } from '../../views/view.ts'
import { can } from '../auth/auth.ts'
import { PageRegions } from '../layouts/regions.ts'
import { PLACE_WIDGETS } from '../widgets/render-widget.ts'
import { Page, PAGE_ROUTE, pages } from './pages.ts'

const maySee = (page: Page): boolean =>
  page.published || inject(PageRegions).previewing || can(PLACE_WIDGETS)

const standsAtRoot = (page: Page): boolean => page.home && page.published && !pages().ownerOf('/')

function show(page: Page): Reply {
  const shownAt = standsAtRoot(page) ? '/' : page.path
  inject(PageRegions).showsPage({ own: page.path, shownAt }, PAGE_ROUTE)
  return view('pages.page', {
    page,
    address: url(page.home && page.published ? '/' : encodeURI(page.path), { absolute: true }),
  })
}

/** A preview can show the standard home page while an admin's page stands in its place. */
export const asksForStandardHome = (asked: Request): boolean =>
  asked.path === '/' && asked.get('preview-home', '') === 'standard'

/** `/`, unless a module has that route: the page that was made the home page, or the theme's own. */
export const HOME_ROUTE: RouteDeclaration & { name: string } = {
  methods: ['GET'],
  path: '/',
  name: 'home',
  action: 'home page',
  cache: true,
  async handler() {
    if (inject(PageRegions).previewing && asksForStandardHome(request())) return view('pages.home')
    const page = await remember('flute.home', async () => {
      const found = await pages().at('/')
      return found && { ...found }
    })
    return page ? show(page) : view('pages.home')
  },
}

/** An admin's page, at a path that no route has. */
export const PAGES_FALLBACK: Fallback = {
  name: PAGE_ROUTE,
  async has(path) {
    const page = await pages().at(path)
    return page !== null && maySee(page)
  },
  async serve(path) {
    const page = await pages().at(path)
    if (!page || !maySee(page)) return undefined
    if (!standsAtRoot(page) || inject(PageRegions).previewing) return show(page)
    // A browser must ask again, because another page may become the home page.
    return redirect(url('/') + request().context.search).header('Cache-Control', 'no-cache')
  },
}

export const locatePage: Locate = async (id) => {
  const page = await rep(Page).findOne(Number(id))
  if (!page || !maySee(page)) return undefined
  return url(standsAtRoot(page) ? '/' : encodeURI(page.path))
}
