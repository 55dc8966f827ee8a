import type { FieldSchema, ValuesOf } from '../../fields/fields.ts'
import type { WidgetDefinition } from './define-widget.ts'

/** The widget whose placement is a section. Other placements name it as their `section`. */
export const SECTION = '@section'

function choice<const Value extends string>(
  name: string,
  values: Value[],
): { type: 'select'; label: string; options: Record<Value, string> } {
  const options = values.map((value) => [value, `messages.section.${name}.${value}`])
  return {
    type: 'select',
    label: `messages.section.${name}.label`,
    options: Object.fromEntries(options),
  }
}

const SETTINGS = {
  columns: choice('columns', ['1', '1-1', '2-1', '1-2', '1-1-1', '1-1-1-1']),
  bleed: choice('bleed', ['contained', 'full']),
  scheme: { ...choice('scheme', ['plain', 'soft', 'accent', 'dark']), showIf: { image: '' } },
  image: { type: 'image', label: 'messages.section.image' },
  overlay: {
    ...choice('overlay', ['dark', 'darker', 'accent', 'light']),
    help: 'messages.section.overlay.help',
  },
  spacing: { ...choice('spacing', ['none', 'small', 'medium', 'large']), default: 'medium' },
  align: choice('align', ['start', 'center']),
  valign: choice('valign', ['start', 'center', 'end']),
  anchor: {
    type: 'text',
    label: 'messages.section.anchor',
    help: 'messages.section.anchor_help',
    max: 64,
  },
} as const satisfies FieldSchema

export type SectionSettings = ValuesOf<typeof SETTINGS>

/** How many columns stored settings give. */
export function columnCount({ columns }: Record<string, unknown>): number {
  const isKnown = typeof columns === 'string' && Object.hasOwn(SETTINGS.columns.options, columns)
  return isKnown ? columns.split('-').length : 1
}

/** As a widget, a section gets a form, merging and tracking of its image. Its region prints it. */
export const SECTION_WIDGET: Required<WidgetDefinition> & { owner: string } = {
  name: SECTION,
  title: 'messages.section.title',
  description: 'messages.section.description',
  category: 'messages.widgets.structure',
  icon: 'columns-3',
  width: 12,
  permission: '',
  cache: false,
  yieldsH1: false,
  version: 1,
  owner: 'flute',
  settings: SETTINGS,
  sample: () => ({}),
  migrate: (stored) => stored,
  render: () => null,
}
