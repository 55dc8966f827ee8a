import { remember } from '../../../database/remember.ts'
import { rep } from '../../../database/repositories.ts'
import { Addresses, isWellFormed } from '../../../http/addresses/addresses.ts'
import { FormerAddress } from '../../../http/addresses/former-addresses.ts'
import { normalPath } from '../../../http/addresses/normal-path.ts'
import { inject } from '../../../kernel/container.ts'
import { digest } from '../../../kernel/digest.ts'
import { href, SiteUrl, url } from '../../../kernel/site-url.ts'
import { can } from '../../auth/auth.ts'
import { Page, pages } from '../../pages/pages.ts'
import { PLACE_WIDGETS } from '../../widgets/render-widget.ts'
import { hasRight } from '../owners/rights.ts'
import { isPublic } from '../publishing/is-public.ts'
import { recordAt } from './record-at-path.ts'

const AFTER_PATH = /[?#].*/s

const shownAt = (path: string): ReturnType<typeof recordAt> =>
  recordAt(path, true, (resource) => resource.url)

/** The path that an address names, unless it is another site's or the home page. */
function pathIn(address: string): string | undefined {
  const path = address.replace(AFTER_PATH, '')
  return /^\/[^/]/.test(path) && isWellFormed(path) ? normalPath(path).normalize() : undefined
}

/**
 * Where stored links, such as a menu's, lead for this visitor, ready for `href`. One to something that has
 * moved gets its present address, and one to a draft that the visitor may not see becomes undefined.
 * @example const [about, draft] = await followLinks(['/about#team', '/blog/unfinished'])
 */
export async function followLinks(addresses: string[]): Promise<(string | undefined)[]> {
  const paths = [...new Set(addresses.flatMap((address) => pathIn(address) ?? []))]
  const doubtful =
    paths.length > 0
      ? await remember(`flute.links ${digest(paths.join('\n'))}`, () => doubtfulAmong(paths))
      : []
  const followed: (string | undefined)[] = []
  for (const address of addresses) {
    const path = pathIn(address)
    followed.push(path && doubtful.includes(path) ? await follow(address, path) : href(address))
  }
  return followed
}

/** Those that may lead elsewhere, or not for everyone. This turns on no visitor, so it is kept. */
async function doubtfulAmong(paths: string[]): Promise<string[]> {
  const unrouted = paths.filter((path) => !pages().ownerOf(path))
  const plain = { path: unrouted, published: true, home: false }
  const open = unrouted.length > 0 ? await rep(Page).find(plain, { disableIdentityMap: true }) : []
  const doubtful = unrouted.filter((path) => !open.some((page) => page.path === path))
  for (const path of paths.filter((each) => !unrouted.includes(each))) {
    const shown = await shownAt(path)
    if (!shown) continue
    const asksVisitor = typeof shown.resource.formerAddresses === 'function'
    if (!shown.record || asksVisitor || !isPublic(shown.resource, shown.record)) doubtful.push(path)
  }
  return doubtful
}

async function follow(address: string, path: string): Promise<string | undefined> {
  const rest = AFTER_PATH.exec(address)?.[0] ?? ''
  const page = await pages().at(path)
  if (page?.published && page.home && !pages().ownerOf('/')) return url('/') + rest
  const isVisible = await isVisibleAt(path, page)
  const isOtherRoute = inject(Addresses).pageAt(encodeURI(path)) && !(await shownAt(path))
  if (isVisible || isOtherRoute) return href(address)

  const present = await inject(Addresses).former.presentAddressOf(path)
  if (present) {
    const moved = pathIn(inject(SiteUrl).within(present) ?? '')
    return moved && (await isVisibleAt(moved, null)) === false ? undefined : present + rest
  }
  const isHidden = isVisible === false || (await rep(FormerAddress).count({ path })) > 0
  // What Flute knows nothing of may be a file, or another program's.
  return isHidden ? undefined : href(address)
}

/** Undefined where no page or record stands. */
async function isVisibleAt(path: string, page: Page | null): Promise<boolean | undefined> {
  if (page) return page.published || can(PLACE_WIDGETS)
  const { resource, record } = (await shownAt(path)) ?? {}
  if (!resource || !record) return undefined
  const { formerAddresses } = resource
  if (typeof formerAddresses === 'function' && !formerAddresses(record)) return false
  return isPublic(resource, record) || hasRight(resource, 'edit', record)
}
