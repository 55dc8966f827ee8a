import { movedKeys, weave } from '../../fields/merge-lists.ts'
import type { Placement } from '../widgets/placement.ts'
import { Layout, type RegionLayout } from './layout-document.ts'

/** A placement, and where among some layouts it stands. */
export interface Spot {
  layer: number
  region: string
  placement: Placement
}

/** Several layouts seen as one, so that a widget is still itself when it has gone from one to another. */
export class LayoutStack {
  readonly spots = new Map<string, Spot>()

  /** @param ambiguous Ids that stand for different widgets in different layouts. */
  constructor(
    readonly layouts: Layout[],
    ambiguous: Set<string>,
  ) {
    for (const [layer, { document }] of layouts.entries())
      for (const [region, { placements }] of Object.entries(document.regions))
        for (const placement of placements) {
          let key = ambiguous.has(placement.id) ? `${placement.id}@${layer}` : placement.id
          while (this.spots.has(key)) key += '+'
          this.spots.set(key, { layer, region, placement })
        }
  }

  keysIn(layer: number, region: string): string[] {
    return keysIn(this.spots, layer, region)
  }

  modeOf(layer: number, region: string): RegionLayout['mode'] {
    return this.layouts[layer]!.modeOf(region)
  }
}

const keysIn = (spots: Map<string, Spot>, layer: number, region: string): string[] =>
  [...spots].flatMap(([key, spot]) => (spot.layer === layer && spot.region === region ? key : []))

/** States of the same layouts, in all of which a widget has the same key. */
export function stacksOf<States extends Layout[][]>(
  ...states: States
): { [Index in keyof States]: LayoutStack } {
  const ambiguous = new Set<string>()
  for (const layouts of states) {
    const seen = new Set<string>()
    for (const { id } of layouts.flatMap((layout) => layout.all()))
      (seen.has(id) ? ambiguous : seen).add(id)
  }
  return states.map((layouts) => new LayoutStack(layouts, ambiguous)) as never
}

export function regionsOf(...stacks: LayoutStack[]): [layer: number, region: string][] {
  return stacks[0]!.layouts.flatMap((_, layer) => {
    const names = stacks.flatMap(({ layouts }) => Object.keys(layouts[layer]!.document.regions))
    return [...new Set(names)].map((region): [number, string] => [layer, region])
  })
}

interface Assembly {
  spots: Map<string, Spot>
  base: LayoutStack
  mine: LayoutStack
  theirs: LayoutStack
  /** Whether my change with this key counts. */
  takes?: (key: string) => boolean
}

export const modeKey = (layer: number, region: string): string => `mode ${layer} ${region}`

/** Layouts that hold `spots`, in their order and with their modes, except where I have changed those. */
export function assemble({ spots, base, mine, theirs, takes = () => true }: Assembly): Layout[] {
  const layouts = base.layouts.map(() => new Layout())
  for (const [layer, region] of regionsOf(theirs, mine, base)) {
    const own = mine.keysIn(layer, region)
    const moved = movedKeys(base.keysIn(layer, region), own).filter(takes)
    const order = weave(keysIn(spots, layer, region), theirs.keysIn(layer, region), own, moved)
    const isMine =
      mine.modeOf(layer, region) !== base.modeOf(layer, region) && takes(modeKey(layer, region))
    layouts[layer]!.document.regions[region] = {
      mode: (isMine ? mine : theirs).modeOf(layer, region),
      placements: order.map((key) => spots.get(key)!.placement),
    }
  }
  return layouts.map((layout) => new Layout(layout.stored()))
}
