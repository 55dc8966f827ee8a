import { iconBody } from '../../components/icon.ts'
import { Routes } from '../../http/routing/routes.ts'
import { inject } from '../../kernel/container.ts'
import { can, canEither } from '../auth/auth.ts'

const SECTIONS = ['content', 'design', 'people', 'system'] as const

/** An entry of the admin panel's menu. */
export interface AdminLink {
  /** A phrase key, or plain text. */
  label: string
  /** A sentence for the dashboard. A phrase key, or plain text. */
  description?: string
  /** The name of a route that has no required parameter. */
  route: string
  /** The name of an icon, as for `<x-icon>`. */
  icon: string
  /** The part of the menu; `content` unless given. */
  section?: (typeof SECTIONS)[number]
  /** Hides the link from those who lack it, or both of `a|b`. The route needs its own `can:` all the same. */
  permission?: string
}

export class AdminMenu {
  links: AdminLink[] = []

  /** The menu is on every screen, so a wrong icon must stop its module now, and not the panel later. */
  add(link: AdminLink): void {
    iconBody(link.icon)
    this.links.push(link)
  }

  remove(route: string): void {
    this.links = this.links.filter((link) => link.route !== route)
  }
}

function canLinkTo(route: string): boolean {
  const routes = inject(Routes)
  return routes.has(route) && !routes.named(route).path.needsValues
}

/** The entries of the admin panel's menu that the signed-in user may follow. */
export function adminLinks(): AdminLink[] {
  if (!can(ADMIN_ACCESS)) return []
  const rank = ({ section = 'content' }: AdminLink): number => SECTIONS.indexOf(section)
  return inject(AdminMenu)
    .links.toSorted((a, b) => rank(a) - rank(b))
    .filter(({ route, permission }) => canLinkTo(route) && (!permission || canEither(permission)))
}

export const ADMIN_ACCESS = 'admin.access'
