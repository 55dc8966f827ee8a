import { can } from '../auth/auth.ts'
import { hasRoute } from '../http/routes.ts'
import { inject } from '../kernel/container.ts'

export interface AdminLink {
  /** A phrase key, or plain text. */
  label: string
  /** A sentence for the dashboard. A phrase key, or plain text. */
  description?: string
  /** The name of a route that has no required parameter. */
  route: string
  /** The name of an icon, as for `<x-icon>`. */
  icon: string
  /** Hides the link from those who lack it. The route needs its own `can:` all the same. */
  permission?: string
}

export class AdminMenu {
  readonly links: AdminLink[] = []
}

/** The entries of the admin panel's menu that the signed-in user may follow. */
export function adminLinks(): AdminLink[] {
  return inject(AdminMenu).links.filter(
    ({ route, permission }) => hasRoute(route) && (!permission || can(permission)),
  )
}
