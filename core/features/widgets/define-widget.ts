import type { CacheLifetime } from '../../cache/cache.ts'
import type { FieldSchema, ValuesOf } from '../../fields/fields.ts'
import type { Markup } from '../../views/markup.ts'

type Content = Markup | string | null | undefined

export interface WidgetDefinition<Schema extends FieldSchema = FieldSchema> {
  /** Lower-case words joined by hyphens. Layouts store it, so keep it once it is in use. */
  name: string
  /** What admins see. This, `description` and `category` are phrase keys or plain text. */
  title?: string
  description?: string
  category?: string
  /** The name of an icon, as for `<x-icon>`. */
  icon?: string
  /** How many of a region's 12 columns it takes when first placed. */
  width?: number
  /** What someone needs to add it or change its settings, besides `widgets.place`. */
  permission?: string
  /** Stores its HTML, keyed by its settings: until what it read changes, or for at most this many seconds. */
  cache?: CacheLifetime
  /** Makes an `h1` in it an `h2` where the page has another, so that a page has one. */
  yieldsH1?: boolean
  settings?: Schema
  /** Settings for a new placement, so that it has something to show at once. */
  sample?(): Record<string, unknown> | Promise<Record<string, unknown>>
  /** Raise it when stored settings need `migrate`; 1 unless given. */
  version?: number
  /** Turns settings that were stored under an earlier version into today's. */
  migrate?(settings: Record<string, unknown>, from: number): Record<string, unknown>
  /** A string is printed as text. With nothing to show, the widget leaves no gap. */
  render(settings: ValuesOf<Schema>): Content | Promise<Content>
}

const DEFINED = Symbol('widget')

/**
 * Something that admins can place on pages. Export it from a file in a module's `widgets/`.
 * @example
 * export default defineWidget({
 *   name: 'greeting',
 *   settings: { who: { type: 'text', label: 'Name', default: 'world' } },
 *   render: ({ who }) => view('shop::widgets.greeting', { who }),
 * })
 */
export function defineWidget<const Schema extends FieldSchema = Record<never, never>>(
  definition: WidgetDefinition<Schema>,
): WidgetDefinition<Schema> {
  return Object.assign(definition, { [DEFINED]: true })
}

export const isWidget = (value: unknown): value is WidgetDefinition =>
  typeof value === 'object' && value !== null && DEFINED in value
