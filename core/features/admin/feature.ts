import type { Feature } from '../feature.ts'
import { AdminMenu } from './admin-menu.ts'

/** What the panel is built on: its menu, the base class of its forms, and the catalogue of components. */
export const ADMIN_FEATURE: Feature = {
  register: (_, container) => void container.value(AdminMenu, new AdminMenu()),
}
