import { href, inVisitorsLanguage, remember, rep } from 'flute-cms'
import { Menu, type MenuItem } from './entities/menu.ts'

/** An item of a menu, ready to print. */
export interface MenuLink {
  label: string
  href: string
  children: MenuLink[]
}

export function linksOf(items: MenuItem[] = []): MenuLink[] {
  return items.map(({ label, url, children }) => ({
    label: inVisitorsLanguage(label),
    href: href(url),
    children: linksOf(children),
  }))
}

/** The links of the menu that stands in one of the theme's places. */
export async function menuAt(place: string): Promise<MenuLink[]> {
  return linksOf(
    await remember(`menus.${place}`, async () => (await rep(Menu).findOne({ place }))?.items),
  )
}
