import { __, layouts, type LayoutTarget, widgets } from 'flute-cms'

/** Anything shorter, such as “Get started”, may well be meant. */
const TELLING_LENGTH = 12

const textsIn = (value: unknown): unknown[] =>
  value && typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [value]

/** The titles of the published widgets that still hold words which they came with. */
export async function withSampleText(targets: LayoutTarget[]): Promise<string[]> {
  const titles = new Set<string>()
  const published = await Promise.all(targets.map((target) => layouts().get(target)))
  const placements = published.flatMap((layout) => layout.all())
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
