import { isDeepStrictEqual } from 'node:util'
import { diffArrays } from 'diff'
import type { Placement } from '../widgets/placement.ts'
import { Layout } from './layout-document.ts'

type Values = Record<string, unknown>

/** Takes into `theirs` each value that `mine` has changed. It says whether they had changed one of those too. */
function mergeValues(base: Values, mine: Values, theirs: Values, skip?: string): boolean {
  let clashes = false
  for (const key of new Set([...Object.keys(base), ...Object.keys(mine)])) {
    if (key === skip || isDeepStrictEqual(mine[key], base[key])) continue
    clashes ||= ![base[key], mine[key]].some((value) => isDeepStrictEqual(value, theirs[key]))
    if (mine[key] === undefined) delete theirs[key]
    else theirs[key] = structuredClone(mine[key])
  }
  return clashes
}

/**
 * Makes my changes to `base` again, on the layout that someone else has made of it. Where both changed
 * one value, mine is taken. A widget that one removed and the other edited is kept.
 */
export function mergeLayouts(
  base: Layout,
  mine: Layout,
  theirs: Layout,
): { layout: Layout; clashes: Placement[] } {
  const layout = new Layout(structuredClone(theirs.document))
  const clashes: Placement[] = []

  for (const placement of base.all().filter(({ id }) => !mine.find(id))) {
    const now = layout.find(placement.id)?.placement
    if (isDeepStrictEqual(now, placement)) layout.remove(placement.id)
    else if (now) clashes.push(now)
  }

  for (const [region, { mode, placements }] of Object.entries(mine.document.regions)) {
    if (mode !== base.modeOf(region)) layout.setMode(region, mode)
    const ids = (each: Layout): string[] => each.placements(region).map(({ id }) => id)
    const arrived = diffArrays(ids(base), ids(mine)).flatMap(({ added, value }) =>
      added ? value : [],
    )

    for (const [index, placement] of placements.entries()) {
      const [before, now] = [base, layout].map((each) => each.find(placement.id)?.placement)
      if (before && !now && isDeepStrictEqual(before, placement)) continue
      const clashed =
        before &&
        (!now ||
          [
            mergeValues(before.settings, placement.settings, now.settings),
            mergeValues({ ...before }, { ...placement }, now as unknown as Values, 'settings'),
          ].includes(true))
      if (clashed) clashes.push(placement)
      if (now && !arrived.includes(placement.id)) continue
      const placed = layout.remove(placement.id) ?? structuredClone(placement)
      const leader = ids(mine)
        .slice(0, index)
        .findLast((id) => ids(layout).includes(id))
      layout.insert(region, placed, leader ? ids(layout).indexOf(leader) + 1 : 0)
    }
  }
  return { layout, clashes }
}
