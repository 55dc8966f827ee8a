import { __, type Layout, widgets } from 'flute-cms'

/** Anything shorter, such as “Get started”, may well be meant. */
const TELLING_LENGTH = 12

const textsIn = (value: unknown): unknown[] =>
  value && typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [value]

/** The titles of the widgets that still hold words which they came with. */
export async function withSampleText(layouts: Layout[]): Promise<string[]> {
  const titles = new Set<string>()
  const placements = layouts.flatMap((layout) =>
    Object.keys(layout.document.regions).flatMap((region) => layout.placements(region)),
  )
  for (const { widget: name, settings } of placements) {
    const widget = widgets().find(name)
    const present = textsIn(settings)
    const left = textsIn(await widget?.sample?.()).some(
      (text) =>
        typeof text === 'string' &&
        text.length >= TELLING_LENGTH &&
        text.includes(' ') &&
        present.includes(text),
    )
    if (left) titles.add(__(widget!.title))
  }
  return [...titles]
}
