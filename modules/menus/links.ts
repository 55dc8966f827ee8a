import { href, inVisitorsLanguage, rep } from 'flute-cms'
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

/** The menus that stand in the theme's places, read once for each request. */
export class PlacedMenus {
  #all?: Promise<Menu[]>

  async at(place: string): Promise<MenuLink[]> {
    const all = await (this.#all ??= rep(Menu).find({ place: { $ne: null } }))
    return linksOf(all.find((menu) => menu.place === place)?.items)
  }
}
