import type { Placement } from '../widgets/placement.ts'
import type { Layout } from './layout-document.ts'
import { type Spot, stacksOf } from './layout-stack.ts'
import { sectionIdOf } from './sections.ts'

const areTogether = (one: Spot, other?: Spot): boolean =>
  one.layer === other?.layer && one.region === other.region

/** The key of the section that a widget stands in, among some spots. */
function sectionKeyOf(spot: Spot, spots: Map<string, Spot>): string | undefined {
  const id = sectionIdOf(spot.placement)
  if (id === undefined) return undefined
  return [id, `${id}@${spot.layer}`].find((key) => areTogether(spot, spots.get(key)))
}

/**
 * Some changes, with those that must be published with them so that no widget falls out of its
 * section: a widget brings its new or moved section, and a moved or deleted section its widgets.
 */
export function withTiedChanges(before: Layout[], after: Layout[], keys: string[]): string[] {
  const [base, mine] = stacksOf(before, after)
  const taken = new Set(keys)
  // A set's iterator also visits what is added meanwhile.
  for (const key of taken) {
    const now = mine.spots.get(key)
    const section = now && sectionKeyOf(now, mine.spots)
    if (section && !areTogether(now, base.spots.get(section))) taken.add(section)
    for (const [member, was] of base.spots)
      if (sectionKeyOf(was, base.spots) === key && !areTogether(was, now)) taken.add(member)
  }
  return [...taken]
}

/**
 * After a merge, has each widget follow a section that the other side has moved. If that side has
 * deleted it, the widget is loose, and keeps the limits on who saw it.
 * @param earlier The spots that both sides began with.
 */
export function reuniteSections(
  spots: Map<string, Spot>,
  earlier: Map<string, Spot>,
  mayChange: (placement: Placement) => boolean,
): void {
  for (const [key, spot] of spots) {
    const { placement } = spot
    const id = sectionIdOf(placement)
    if (id === undefined || sectionKeyOf(spot, spots)) continue
    const section = spots.get(id)
    const limits = earlier.get(id)?.placement.visibility
    if (section && (section.layer === spot.layer || mayChange(placement)))
      spots.set(key, { ...section, placement })
    else if (limits && mayChange(placement)) {
      const visibility = { ...limits, ...placement.visibility }
      spots.set(key, { ...spot, placement: { ...placement, visibility } })
    }
  }
}
