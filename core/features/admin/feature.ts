import type { Feature } from '../feature.ts'
import { AdminMenu } from './admin-menu.ts'
import { INPUT_CHECKS_DIRECTIVE } from './input-checks.ts'

/** What the panel is built on: its menu, the base class of its forms, and the catalogue of components. */
export const ADMIN_FEATURE: Feature = {
  register(add, container) {
    container.value(AdminMenu, new AdminMenu())
    add.addVocabulary({ directives: [INPUT_CHECKS_DIRECTIVE] })
  },
}
