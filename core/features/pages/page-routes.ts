import { can } from '../auth/auth.ts'
import { remember } from '../../database/remember.ts'
import { rep } from '../../database/repositories.ts'
import { HttpError } from '../../http/http-error.ts'
import { redirect } from '../../http/redirect.ts'
import type { Reply } from '../../http/replies.ts'
import { request } from '../../http/request.ts'
import type { RouteDeclaration } from '../../http/routing/route.ts'
import { inject } from '../../kernel/container.ts'
import { SiteUrl, url } from '../../kernel/site-url.ts'
import { view } from '../../views/view.ts'
import { normalPath } from '../layouts/layout-document.ts'
import { Page, PAGE_ROUTE, PageRedirect, pages } from './pages.ts'
import { PageRegions } from '../layouts/regions.ts'
import { PLACE_WIDGETS } from '../widgets/render-widget.ts'

const maySee = (page: Page): boolean =>
  page.published || inject(PageRegions).previewing || can(PLACE_WIDGETS)

function show(page: Page): Reply {
  inject(PageRegions).showsPage(page.path)
  return view('pages.page', {
    page,
    address: url(page.home && page.published ? '/' : encodeURI(page.path), { absolute: true }),
  })
}

/** `/`, unless a module has that route: the page that was made the home page, or the theme's own. */
export const HOME_ROUTE: RouteDeclaration & { name: string } = {
  methods: ['GET'],
  path: '/',
  name: 'home',
  action: 'home page',
  cache: true,
  async handler() {
    const page = await remember('flute.home', async () => {
      const found = await pages().at('/')
      return found && { ...found }
    })
    return page ? show(page) : view('pages.home')
  },
}

/** Any path that no route has: an admin's page, or a redirect from where one used to be. */
export const PAGES_ROUTE: RouteDeclaration = {
  methods: ['GET'],
  path: '/{path*}',
  name: PAGE_ROUTE,
  action: 'pages',
  cache: true,
  async handler() {
    const { path } = request()
    const here = await pages().at(path)
    const moved = here
      ? null
      : await rep(PageRedirect).findOne({ path: normalPath(path).normalize() })
    const page = here ?? (moved && (await rep(Page).findOne(moved.pageId)))
    // Someone has written a link with the site's prefix in it, and it has been given a second one.
    const { prefix } = inject(SiteUrl)
    if (!page && prefix && `${path}/`.startsWith(`${prefix}/`))
      return redirect(url(path.slice(prefix.length)) + request().context.search)
    if (!page || !maySee(page)) throw new HttpError(404)
    const isHome = page.home && page.published && !pages().ownerOf('/')
    if (here && (!isHome || inject(PageRegions).previewing)) return show(page)
    // A browser must ask again, because the page may move back.
    return redirect(
      url(isHome ? '/' : encodeURI(page.path)) + request().context.search,
      here ? 302 : 301,
    ).header('Cache-Control', 'no-cache')
  },
}
