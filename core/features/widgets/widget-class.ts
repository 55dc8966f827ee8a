import { kebabCase } from 'change-case'
import type { FieldSchema } from '../../fields/fields.ts'
import type { WidgetDefinition } from './define-widget.ts'

/** A widget as PHP Flute writes one. New code uses `defineWidget`. */
export interface WidgetInterface {
  getName(): string
  getDescription?(): string
  /** Fields by name, as the `settings` of `defineWidget`. */
  getSettings?(): Record<string, { type: string; label: string; [option: string]: unknown }>
  render(settings: never): ReturnType<WidgetDefinition['render']>
}

function hasMethodsOfWidget(value: unknown): value is WidgetInterface {
  const { getName, render } = (value ?? {}) as Partial<WidgetInterface>
  return typeof getName === 'function' && typeof render === 'function'
}

export const isWidgetClass = (value: unknown): value is new () => WidgetInterface =>
  typeof value === 'function' && hasMethodsOfWidget(value.prototype)

/** A definition may have a `getName` for its own use. */
export const isWidgetObject = (value: object): value is WidgetInterface =>
  hasMethodsOfWidget(value) && !(Object.hasOwn(value, 'name') && Object.hasOwn(value, 'render'))

/** @param instance Gives the object that is asked, each time. */
export function definitionOfWidget(instance: () => WidgetInterface): WidgetDefinition {
  const widget = instance()
  return {
    name: kebabCase(widget.getName()),
    description: widget.getDescription?.() ?? '',
    settings: { ...widget.getSettings?.() } as FieldSchema,
    render: (settings) => instance().render(settings as never),
  }
}
