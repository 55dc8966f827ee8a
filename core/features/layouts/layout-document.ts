import { randomUUID } from 'node:crypto'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { HttpError } from '../../http/http-error.ts'
import { __ } from '../../i18n/translator.ts'
import { FluteError } from '../../kernel/errors.ts'
import { CONTENT_BLOCK, type Placement } from '../widgets/placement.ts'
import { type Block, grouped, placementsOf } from './sections.ts'

export interface RegionLayout {
  /** Whether these come after the wider layout's placements, or take their place. */
  mode: 'add' | 'replace'
  placements: Placement[]
}

/** A layout as it is stored: whole, so that publishing and restoring one are single writes. */
export interface LayoutDocument {
  format: 1
  regions: Record<string, RegionLayout>
}

/** What a layout applies to: every page, every page of a named route, or one path. */
export type LayoutTarget = 'site' | `route:${string}` | `path:${string}`

export { CONTENT_BLOCK }

export const emptyDocument = (): LayoutDocument => ({ format: 1, regions: {} })

export function normalTarget(target: LayoutTarget): LayoutTarget {
  if (!/^(site|route:\S+|path:(?!\w+:\/\/)[^\0]*)$/.test(target) || target.length > 500) {
    throw new FluteError('E_LAYOUT_TARGET', `"${target}" is nothing that a layout can apply to.`, {
      hint: 'A page is named by its path, such as /about.',
    })
  }
  return target.startsWith('path:') ? `path:${normalPath(target.slice(5))}` : target
}

export const pathOf = (target: string): string | undefined => /^path:(.*)/s.exec(target)?.[1]

const MAX_WIDGETS = 200

export function assertRoomFor(count: number): void {
  if (count > MAX_WIDGETS)
    throw new HttpError(422, __('messages.too_many_widgets', { limit: MAX_WIDGETS }))
}

/** A layout, and the edits that can be made to it. */
export class Layout {
  constructor(readonly document: LayoutDocument = emptyDocument()) {}

  placements(region: string): Placement[] {
    return Object.hasOwn(this.document.regions, region)
      ? this.document.regions[region]!.placements
      : []
  }

  all(): Placement[] {
    return Object.values(this.document.regions).flatMap(({ placements }) => placements)
  }

  modeOf(region: string): RegionLayout['mode'] {
    return Object.hasOwn(this.document.regions, region)
      ? this.document.regions[region]!.mode
      : 'add'
  }

  find(id: string): { region: string; placement: Placement } | undefined {
    for (const [region, { placements }] of Object.entries(this.document.regions)) {
      const placement = placements.find((each) => each.id === id)
      if (placement) return { region, placement }
    }
    return undefined
  }

  /** Puts a widget at the end of a region. */
  add(region: string, given: Pick<Placement, 'widget'> & Partial<Placement>): Placement {
    return this.insert(region, { id: randomUUID(), settings: {}, width: 12, ...given })
  }

  insert(region: string, placement: Placement, position = Infinity): Placement {
    assertRoomFor(this.all().length + 1)
    this.#region(region).placements.splice(Math.max(0, position), 0, placement)
    return placement
  }

  /** Moves a placement to a position in a region, or to its end. */
  move(id: string, region: string, position?: number): void {
    const placement = this.remove(id)
    if (placement) this.insert(region, placement, position)
  }

  remove(id: string): Placement | undefined {
    const found = this.find(id)
    if (!found) return undefined
    const placements = this.placements(found.region)
    return placements.splice(placements.indexOf(found.placement), 1)[0]
  }

  setMode(region: string, mode: RegionLayout['mode']): void {
    this.#region(region).mode = mode
  }

  /** @internal A copy of the document as JSON keeps it, without the regions that say nothing. */
  stored(): LayoutDocument {
    const regions = Object.entries(this.document.regions).filter(
      ([, { mode, placements }]) => mode === 'replace' || placements.length > 0,
    )
    return JSON.parse(JSON.stringify({ format: 1, regions: Object.fromEntries(regions) }))
  }

  #region(name: string): RegionLayout {
    const { regions } = this.document
    if (!Object.hasOwn(regions, name)) regions[name] = { mode: 'add', placements: [] }
    return regions[name]!
  }
}

type LayeredBlock = Block & { layer: number }

/**
 * The loose widgets and the sections that a region shows under several layouts, given from the widest
 * to the narrowest, with the number of the layout that has each. `main` always has the page's content
 * once: where the narrowest layout puts it, or else first, with the id `CONTENT_BLOCK` and in layer -1.
 */
export function blocksIn(layouts: Layout[], region: string): LayeredBlock[] {
  const from = layouts.findLastIndex((layout) => layout.modeOf(region) === 'replace')
  const all: LayeredBlock[] = []
  let content: LayeredBlock | undefined
  for (const [layer, layout] of layouts.entries()) {
    if (layer < from) continue
    for (const block of grouped(layout.placements(region))) {
      const layered = { layer, ...block }
      all.splice(positionOf(layered, all), 0, layered)
      if (block.placement.widget === CONTENT_BLOCK && region === 'main') content = layered
    }
  }
  const shown = all.filter((each) => each.placement.widget !== CONTENT_BLOCK || each === content)
  if (region !== 'main' || content) return shown
  return [
    { layer: -1, placement: { id: CONTENT_BLOCK, widget: CONTENT_BLOCK, settings: {}, width: 12 } },
    ...shown,
  ]
}

function positionOf({ layer, placement: { before } }: LayeredBlock, row: LayeredBlock[]): number {
  const holdsIt = (block: LayeredBlock): boolean =>
    block.layer < layer && placementsOf(block).some(({ id }) => id === before)
  const index = before === undefined ? -1 : row.findIndex(holdsIt)
  return index < 0 ? row.length : index
}

/** What `blocksIn` gives, as a flat list in which each section is followed by its widgets. */
export function placementsIn(
  layouts: Layout[],
  region: string,
): { layer: number; placement: Placement }[] {
  return blocksIn(layouts, region).flatMap((block) =>
    placementsOf(block).map((placement) => ({ layer: block.layer, placement })),
  )
}
