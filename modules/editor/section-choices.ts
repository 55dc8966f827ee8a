import { __, SECTION, widgets } from 'flute-cms'
import type { Entry } from './outline.ts'

/** Such as "Section: Our story, column 2". */
export function columnName({ title, hint, columns }: Entry, column: number): string {
  const name = hint ? `${title}: ${hint}` : title
  return columns === 1 ? name : __('editor.sections.column_of', { name, number: column + 1 })
}

/** The columns that a widget can move to: those of the sections in its own layout. */
export function columnChoices(
  entries: Entry[],
  chosen?: Entry,
): { value: string; label: string }[] {
  if (!chosen || chosen.columns || chosen.kind === 'content') return []
  return entries
    .filter(({ columns, layer }) => columns && layer === chosen.layer)
    .flatMap((section) =>
      Array.from({ length: section.columns! }, (_, column) => ({
        value: `${column} ${section.id}`,
        label: columnName(section, column),
      })),
    )
}

/** The kinds of section that can be added, if they match what was searched for. */
export function sectionKinds(search: string): { columns: string; label: string }[] {
  const { settings, title } = widgets().find(SECTION)!
  const { options } = settings.columns as { options: Record<string, string> }
  const words = search.toLocaleLowerCase().split(/\s+/)
  return Object.entries(options).flatMap(([columns, phrase]) => {
    const text = [title, 'editor.sections.title', phrase].map((each) => __(each)).join(' ')
    const matches = words.every((word) => text.toLocaleLowerCase().includes(word))
    return matches ? { columns, label: __(phrase) } : []
  })
}
