import { followLinks, inVisitorsLanguage, remember, rep } from 'flute-cms'
import { Menu, type MenuItem } from './entities/menu.ts'

/** An item of a menu, ready to print. */
export interface MenuLink {
  label: string
  /** A heading has that of its first link, for a view that prints every item as a link. */
  href: string
  /** It has no address of its own, and only holds other links. */
  heading: boolean
  children: MenuLink[]
}

const addressesIn = (items: MenuItem[] = []): string[] =>
  items.flatMap(({ url, children }) => [...(url ? [url] : []), ...addressesIn(children)])

/** Without what this visitor may not see. */
export async function linksOf(items: MenuItem[] = []): Promise<MenuLink[]> {
  const addresses = addressesIn(items)
  const followed = await followLinks(addresses)
  const toLinks = (level: MenuItem[] = []): MenuLink[] =>
    level.flatMap((item) => {
      const own = followed[addresses.indexOf(item.url)]
      const children = toLinks(item.children)
      const href = own ?? children[0]?.href
      return href ? { label: inVisitorsLanguage(item.label), href, heading: !own, children } : []
    })
  return toLinks(items)
}

/** The links of the menu that stands in one of the theme's places. */
export async function menuAt(place: string): Promise<MenuLink[]> {
  const items = await remember(
    `menus.${place}`,
    async () => (await rep(Menu).findOne({ place }))?.items,
  )
  return items ? linksOf(items) : []
}
