import { isDeepStrictEqual } from 'node:util'
import { mergeValues, type Side, type ValueClash } from '../../fields/merge-values.ts'
import { digest } from '../../kernel/digest.ts'
import type { Placement } from '../widgets/placement.ts'
import { Layout } from './layout-document.ts'
import { assemble, type Spot, stacksOf } from './layout-stack.ts'
import { reuniteSections } from './section-ties.ts'

/** Something of one widget that two people have changed, each in their own way. */
export interface LayoutClash {
  /** It differs once either value does, so a choice holds only for what was shown. */
  key: string
  placement: Placement
  /** Such as `['settings', 'cards', 0, 'title', 'en']`, `['region']`, `['target']` or `['place']`. Empty if one removed the widget. */
  path: (string | number)[]
  mine: unknown
  theirs: unknown
}

interface Sides {
  targets: string[]
  base: Layout[]
  mine: Layout[]
  theirs: Layout[]
  /** Spells out a placement whose settings both have edited. */
  comparable: (placement: Placement) => Placement
  /** Whether the setting at a path is a long text, which is merged by lines and words. */
  hasLongText?: (placement: Placement, path: ValueClash['path']) => boolean
  /** Whether this user may have a widget go to another layout, or to other visitors. */
  mayChange?: (placement: Placement) => boolean
}

/** Makes my changes to `base` again on what others have made of it. A clash with no choice goes my way. */
export function mergeLayouts(
  sides: Sides,
  choices: Record<string, Side> = {},
): { layouts: Layout[]; clashes: LayoutClash[] } {
  const [base, mine, theirs] = stacksOf(...withoutEchoes(sides), sides.theirs)
  const clashes: LayoutClash[] = []
  const spots = new Map<string, Spot>()
  for (const key of new Set([...theirs.spots.keys(), ...mine.spots.keys()])) {
    const [was, own, other] = [base, mine, theirs].map((stack) => stack.spots.get(key))
    const settle = (found: ValueClash): Side => {
      const clash = { ...found, key: digest(key + JSON.stringify(found)) }
      clashes.push({ ...clash, placement: (own ?? other)!.placement })
      // Unasked, a widget that one removed and the other edited is kept.
      return choices[clash.key] ?? (own ? 'mine' : 'theirs')
    }
    const spot =
      was && own && other
        ? mergeSpots([was, own, other], sides, settle)
        : (mergeValues(was, own, other, settle) as Spot | undefined)
    if (spot) spots.set(key, spot)
  }
  reuniteSections(spots, base.spots, sides.mayChange ?? (() => true))
  return { layouts: assemble({ spots, base, mine, theirs }), clashes }
}

/**
 * Drafts that were begun at different times can both have a widget that someone moved between them.
 * The later copy, if I have left it alone, is that move and no widget of its own.
 */
function withoutEchoes({ base, mine, theirs }: Sides): [Layout[], Layout[]] {
  const copyOf = (layouts: Layout[]): Layout[] => layouts.map((each) => new Layout(each.stored()))
  const [was, own] = [copyOf(base), copyOf(mine)]
  for (const [layer, layout] of base.entries())
    for (const { id } of layout.all()) {
      const hasLeft = (each: Layout, index: number): boolean =>
        index !== layer && Boolean(each.find(id)) && !theirs[index]!.find(id)
      const isUntouched = isDeepStrictEqual(layout.find(id), mine[layer]!.find(id))
      if (!theirs[layer]!.find(id) || !isUntouched || !base.some(hasLeft)) continue
      was[layer]!.remove(id)
      own[layer]!.remove(id)
    }
  return [was, own]
}

/** One's section with the other's column would be a place that neither has chosen. */
function withPlaceAsOne({
  section,
  column,
  before,
  ...rest
}: Placement): Placement & { place: string } {
  return { ...rest, place: JSON.stringify({ section, column, before }) }
}

function mergeSpots(
  spots: [was: Spot, own: Spot, other: Spot],
  { targets, comparable, hasLongText }: Sides,
  settle: (clash: ValueClash) => Side,
): Spot {
  const [was, own, other] = spots
  if (isDeepStrictEqual(own, was)) return other
  if (isDeepStrictEqual(other, was)) return own
  const bothEdited = [own, other].every(
    ({ placement }) => !isDeepStrictEqual(placement.settings, was.placement.settings),
  )
  const [base, mine, theirs] = spots.map(({ layer, region, placement }) => ({
    ...withPlaceAsOne(bothEdited ? comparable(placement) : placement),
    visibility: { roles: [], locales: [], except: [], ...placement.visibility },
    target: targets[layer]!,
    region,
  }))
  const isMergeable = ([part, ...path]: ValueClash['path']): boolean =>
    part === 'settings' && Boolean(hasLongText?.(own.placement, path))
  const merged = mergeValues(base, mine, theirs, settle, isMergeable) as NonNullable<typeof base>
  const { target, region, visibility, place, ...placement } = merged
  const limits = Object.entries(visibility).filter(([, value]) => value.length > 0)
  return {
    layer: targets.indexOf(target),
    region,
    placement: {
      ...placement,
      ...(JSON.parse(place) as Partial<Placement>),
      ...(limits.length > 0 && { visibility: Object.fromEntries(limits) }),
    },
  }
}
