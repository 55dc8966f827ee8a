import { isDeepStrictEqual } from 'node:util'
import { movedKeys } from '../../fields/merge-lists.ts'
import type { Placement } from '../widgets/placement.ts'
import type { Layout } from './layout-document.ts'
import { assemble, modeKey, regionsOf, type Spot, stacksOf } from './layout-stack.ts'

/** What has happened to one widget, or to one region's mode. It can be published apart from the rest. */
export interface LayoutChange {
  key: string
  kind: 'added' | 'edited' | 'moved' | 'removed' | 'hides' | 'shows'
  /** The layouts that it touches: two for a widget that went from the first to the second. */
  layers: number[]
  region: string
  placement?: Placement
}

function kindOf(was: Spot | undefined, now: Spot | undefined): LayoutChange['kind'] {
  if (!was || !now) return now ? 'added' : 'removed'
  const nowhere = { section: undefined, column: undefined, before: undefined }
  const isSame = isDeepStrictEqual(
    { ...was.placement, ...nowhere },
    { ...now.placement, ...nowhere },
  )
  return isSame ? 'moved' : 'edited'
}

export function changesBetween(before: Layout[], after: Layout[]): LayoutChange[] {
  const [base, mine] = stacksOf(before, after)
  const changes: LayoutChange[] = []
  const moved: string[] = []
  for (const [layer, region] of regionsOf(mine, base)) {
    moved.push(...movedKeys(base.keysIn(layer, region), mine.keysIn(layer, region)))
    const mode = mine.modeOf(layer, region)
    if (mode === base.modeOf(layer, region)) continue
    const kind = mode === 'replace' ? 'hides' : 'shows'
    changes.push({ key: modeKey(layer, region), kind, layers: [layer], region })
  }
  for (const key of new Set([...mine.spots.keys(), ...base.spots.keys()])) {
    const [was, now] = [base.spots.get(key), mine.spots.get(key)]
    if (isDeepStrictEqual(was, now) && !moved.includes(key)) continue
    const { region, placement } = (now ?? was)!
    const layers = [...new Set([was, now].flatMap((spot) => spot?.layer ?? []))]
    changes.push({ key, kind: kindOf(was, now), layers, region, placement })
  }
  return changes
}

/** `before` with only some of the changes that lead to `after`. */
export function withChanges(before: Layout[], after: Layout[], keys: string[]): Layout[] {
  const [base, mine] = stacksOf(before, after)
  const takes = (key: string): boolean => keys.includes(key)
  const spots = new Map([
    ...[...base.spots].filter(([key]) => !takes(key)),
    ...[...mine.spots].filter(([key]) => takes(key)),
  ])
  return assemble({ spots, base, mine, theirs: base, takes })
}
