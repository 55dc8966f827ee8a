import { dottedName, listFiles } from '../../kernel/files.ts'
import { themeViewFolders } from '../../kernel/names/folders.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { isInside } from '../../kernel/paths.ts'
import type { Problem } from '../../kernel/problem.ts'
import { referencesFrom } from '../../views/reachable.ts'
import { TEMPLATE_FILE, type ViewFinder } from '../../views/view-finder.ts'
import type { Views } from '../../views/views.ts'
import type { Overrides } from './overrides.ts'
import type { Theme } from './theme-catalog.ts'

/** Each directive that pages cannot do without, and what they lose. */
const NEEDED = [
  ["@region('main')", "the page's content", /^(region main|(section|stack) content)$/],
  ["@stack('head')", 'meta tags', /^stack head$/],
  ["@stack('styles')", 'the styles of modules and widgets', /^stack styles$/],
  ["@stack('scripts')", 'scripts and live components', /^stack scripts$/],
] as const

/** What compiles, and yet is unlikely to be what a theme's author meant. */
export function themeWarnings(theme: Theme, overrides: Overrides, views: Views): Problem[] {
  const folders = themeViewFolders(theme.folder)
  const layout = views.finder.find('layouts.app')
  return [
    ...overrides.outdated().map(({ view, file, original }) => ({
      type: 'W_OVERRIDE',
      message: `The original of "${view}" ${original ? 'has changed' : 'is gone'} since this copy was made.`,
      file,
      hint: `"flute theme:diff --theme ${theme.key}" shows the change, and --accept marks it as dealt with.`,
    })),
    ...(layout && isInside(theme.folder, layout) ? layoutWarnings(layout, views) : []),
    ...[...new Set(folders.flatMap((folder) => listFiles(folder, TEMPLATE_FILE)))].flatMap(
      (file) => {
        const folder = folders.find((each) => isInside(each, file))!
        const hint = misplaced(folder, file, views.finder)
        return hint
          ? { type: 'W_OVERRIDE', message: 'This file overrides nothing.', file, hint }
          : []
      },
    ),
  ]
}

function layoutWarnings(file: string, views: Views): Problem[] {
  // A layout with a fault is read only as far as that.
  if (views.templates.inspectFile(file).faults.length > 0) return []
  const mentions = referencesFrom([file], views).map(({ kind, name }) => `${kind} ${name}`)
  return NEEDED.filter(([, , pattern]) => !mentions.some((each) => pattern.test(each))).map(
    ([directive, loss]) => ({
      type: 'W_LAYOUT',
      message: `The layout has no ${directive}, so it leaves out ${loss}.`,
      file,
    }),
  )
}

/** A theme may have views of its own anywhere, so only a near miss counts. */
function misplaced(folder: string, file: string, finder: ViewFinder): string | undefined {
  const [, inModules, key, rest] = /^(modules\.)?([^.]+)\.(.+)/.exec(dottedName(folder, file)) ?? []
  const originals = (finder.modules.get(key!) ?? []).flatMap((own) =>
    listFiles(own, TEMPLATE_FILE).map((each) => dottedName(own, each)),
  )
  if (!originals.includes(rest!)) return inModules && didYouMean(rest!, originals)
  return inModules
    ? undefined
    : `To override "${key}::${rest}", move it under views/modules/${key}/.`
}
