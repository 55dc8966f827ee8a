import { __, type FieldSchema, layouts, type LayoutTarget, type Widget, widgets } from 'flute-cms'

/** Anything shorter, such as “Get started”, may well be meant. */
const TELLING_LENGTH = 12

const textsIn = (value: unknown): unknown[] =>
  value && typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [value]

const labelsIn = (schema: FieldSchema): string[] =>
  Object.values(schema).flatMap((field) => [
    field.label,
    ...(field.type === 'group' ? labelsIn(field.fields) : []),
  ])

/** What a widget calls itself and its parts, such as “Questions and answers”, is a heading fit to keep. */
const namesIn = ({ title, settings }: Widget): string[] =>
  [title, ...labelsIn(settings)].map((phrase) => __(phrase))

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
        present.includes(text) &&
        !namesIn(widget!).includes(text),
    )
    if (left) titles.add(__(widget!.title))
  }
  return [...titles]
}
