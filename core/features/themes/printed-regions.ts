import { listFiles } from '../../kernel/files.ts'
import { referencesFrom } from '../../views/reachable.ts'
import { TEMPLATE_FILE } from '../../views/view-finder.ts'
import type { Views } from '../../views/views.ts'
import type { ActiveTheme } from './active-theme.ts'

/**
 * The regions that widgets can go in. One of the standard theme's counts only if the layout, a view
 * that it names, or a view of the active theme mentions it: a theme with a layout of its own may have no sidebar.
 */
export function printedRegions(theme: ActiveTheme, views: Views): ActiveTheme['regions'] {
  const own = views.finder.foldersOf('flute').filter((folder) => theme.adds(folder))
  if (own.length === 0) return theme.regions
  const files = [
    views.finder.find('layouts.app')!,
    ...own.flatMap((folder) => listFiles(folder, TEMPLATE_FILE)),
  ]
  const mentioned = new Set(
    referencesFrom(files, views).flatMap(({ kind, name }) => (kind === 'region' ? name : [])),
  )
  const declaredHere = (name: string): boolean =>
    theme.chain.slice(0, -1).some(({ manifest }) => name in manifest.regions)
  return theme.regions.filter(
    ({ name }) => name === 'main' || mentioned.has(name) || declaredHere(name),
  )
}
