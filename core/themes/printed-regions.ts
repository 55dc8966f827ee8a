import { listFiles } from '../kernel/files.ts'
import { TEMPLATE_FILE } from '../views/view-finder.ts'
import type { Views } from '../views/views.ts'
import type { ActiveTheme } from './active-theme.ts'

/**
 * The regions that widgets can go in. One of the standard theme's counts only if the layout, a view
 * that it names, or a view of the active theme mentions it: a theme with a layout of its own may have no sidebar.
 */
export function printedRegions(theme: ActiveTheme, views: Views): ActiveTheme['regions'] {
  const own = theme.folders('views').filter((folder) => theme.adds(folder))
  const files = new Set([
    views.finder.find('layouts.app')!,
    ...own.flatMap((folder) => listFiles(folder, TEMPLATE_FILE)),
  ])
  const mentioned = new Set<string>()
  for (const file of own.length > 0 ? files : []) {
    for (const { kind, name } of views.templates.inspectFile(file).facts.references) {
      if (kind === 'region') mentioned.add(name)
      const next =
        kind === 'component'
          ? views.finder.find(`components.${name}`)
          : /^(layout|view)$/.test(kind) && views.finder.find(name, file)
      if (next) files.add(next)
    }
  }
  const declaredHere = (name: string): boolean =>
    theme.chain.slice(0, -1).some(({ manifest }) => name in manifest.regions)
  return theme.regions.filter(
    ({ name }) => own.length === 0 || name === 'main' || mentioned.has(name) || declaredHere(name),
  )
}
