import type { Components } from '../../components/components.ts'
import type { Routes } from '../../http/routing/routes.ts'
import type { Views } from '../../views/views.ts'
import type { Outline } from './outline.ts'

/** Something in a template that compiles, and is probably wrong. */
export interface Finding {
  code: `W_${string}`
  offset: number
  message: string
  hint?: string
  token?: string
}

/** What a template is judged against. */
export interface Surroundings {
  views: Views
  components: Components
  routes: Routes
  outlineOf(file: string): Outline
}

/** What may reach a template from outside. A render knows it, and `flute check` has to guess. */
export interface Supply {
  has(name: string): boolean
  /** Whether `attributes` is a component's bag, and no data of that name. */
  hasBag: boolean
  isNumber?(name: string): boolean
  /** Whether a module that is off may add this directive. */
  isDirective?(name: string): boolean
}
