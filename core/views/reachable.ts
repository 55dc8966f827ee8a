import type { Reference } from './compiler/facts.ts'
import type { Views } from './views.ts'

/** What some templates mention, along with the layouts, views and components that they name. */
export function referencesFrom(start: string[], { templates, finder }: Views): Reference[] {
  const files = new Set(start)
  const references: Reference[] = []
  for (const file of files) {
    for (const reference of templates.inspectFile(file).facts.references) {
      const { kind, name } = reference
      const next =
        kind === 'component'
          ? finder.find(`components.${name}`)
          : /^(layout|view)$/.test(kind) && finder.find(name, file)
      if (next) files.add(next)
      references.push(reference)
    }
  }
  return references
}
