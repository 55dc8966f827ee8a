import { rep } from '../../database/repositories.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { Session } from '../../http/session.ts'
import { Container, currentScope, inject } from '../../kernel/container.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import { Auth } from '../auth/auth.ts'
import { type LayoutTarget, pathOf } from '../layouts/layout-document.ts'
import { FRESH, PublishedLayout } from '../layouts/layout-entities.ts'
import { layouts } from '../layouts/layouts.ts'
import { type Page, pages } from '../pages/pages.ts'
import { recordAt } from '../records/addresses/record-at-path.ts'
import { stateOf } from '../records/publishing/states.ts'

/** A page of any kind, as it is now. */
export interface EditedPage {
  /** It stays the same when the page's path changes, and no later page gets it. */
  id: number
  path: string
  /** Its layouts, the widest first. */
  scopes: { target: LayoutTarget; label?: string }[]
  /** Set if it is one that an admin has made. */
  page: Page | null
  /** True for a page that is not published, and for a record that guests may not see. */
  hidden: boolean
  /** True for the standard home page while an admin's page stands in its place. It is hidden then. */
  replaced?: boolean
}

/** Finds a page by its id, or by a path that it has or had. It is undefined once the page is deleted. */
export async function editedPage(idOrPath: number | string): Promise<EditedPage | undefined> {
  if (typeof idOrPath === 'number') return withId(idOrPath)
  const found = (await shownAt(normalPath(idOrPath))) ?? (await movedFrom(normalPath(idOrPath)))
  return found && { ...found, id: await layouts().identify(found.scopes.at(-1)!.target) }
}

async function withId(id: number): Promise<EditedPage | undefined> {
  const row = await rep(PublishedLayout).findOne({ id }, { ...FRESH, fields: ['target'] })
  const path = row && pathOf(row.target)
  const found = path ? await shownAt(path) : undefined
  if (!found) return undefined
  if (found.scopes.at(-1)!.target === row!.target) return { ...found, id }
  if (path !== '/') return undefined
  return {
    id,
    path,
    scopes: pages().routeLayoutsAt(path),
    page: null,
    hidden: true,
    replaced: true,
  }
}

async function movedFrom(path: string): Promise<Omit<EditedPage, 'id'> | undefined> {
  const address = await inject(Addresses).former.presentAddressOf(path)
  const present = address && inject(SiteUrl).within(address)
  return present ? shownAt(normalPath(present)) : undefined
}

async function shownAt(path: string): Promise<Omit<EditedPage, 'id'> | undefined> {
  const [page, scopes] = [await pages().at(path), await pages().layoutsAt(path)]
  if (page) {
    const standsAtRoot = page.home && page.published && !pages().ownerOf('/')
    return { path: standsAtRoot ? '/' : page.path, scopes, page, hidden: !page.published }
  }
  const routed = inject(Addresses).pageAt(encodeURI(path))
  const { resource, record } = (await recordAt(path)) ?? {}
  if (!routed || record === null) return undefined
  const maySee = resource?.formerAddresses
  const isRefused = typeof maySee === 'function' && !asGuest(() => maySee(record!))
  const hidden = isRefused || (resource !== undefined && stateOf(resource, record!) !== 'published')
  return { path, scopes, page, hidden }
}

const asGuest = <T>(work: () => T): T =>
  new Container(currentScope()).value(Auth, new Auth(inject(Session))).run(work)
