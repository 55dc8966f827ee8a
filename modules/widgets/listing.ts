import { __, type FieldSchema, type Markup, view, type Widget } from 'flute-cms'

type Description = Pick<Widget, 'title' | 'description' | 'category' | 'icon' | 'cache'>

/** What a widget says of itself in the palette, from the phrases under one key. */
export const described = (phrases: string, category: string, icon: string): Description => ({
  title: `widgets.${phrases}.title`,
  description: `widgets.${phrases}.description`,
  category,
  icon,
  cache: true,
})

/** A widget's list of rows, with the labels that are among its phrases. */
export const rows = <const Fields extends FieldSchema>(
  phrases: string,
  max: number,
  fields: Fields,
) =>
  ({
    type: 'group',
    label: `widgets.${phrases}.items`,
    add: `widgets.${phrases}.add`,
    max,
    fields,
  }) as const

export const sample = (phrase: string, parameters?: Record<string, number>): string =>
  __(`widgets.sample.${phrase}`, parameters)

export const numbered = <Row>(count: number, row: (number: number) => Row): Row[] =>
  Array.from({ length: count }, (_, index) => row(index + 1))

export const linesOf = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)

/** How many to put side by side, at most, so that the last row is as full as it can be. */
export function across(count: number, most: number): number {
  if (count <= most) return count
  const gapsWith = (columns: number): number => (columns - (count % columns)) % columns
  return gapsWith(most - 1) < gapsWith(most) ? most - 1 : most
}

/** A widget's view with its `items`, or nothing if it has none. */
export const listing = (name: string, settings: object, items: object[]): Markup | null =>
  items.length > 0 ? view(`widgets::widgets.${name}`, { ...settings, items }) : null
