import type { blocksIn, Layout, Placement } from 'flute-cms'

/** A loose widget or a section, and the layout that has it. */
export type Block = ReturnType<typeof blocksIn>[number]

export interface Column {
  section: string
  column: number
}

/** As `before`, this means under everything, also under the widgets of narrower layouts. */
export const END = '@end'

/** Where a placement is to go. */
export interface Place {
  region: string
  /** The placement that it goes above. With null, it goes after the others of its layout or its column. */
  before: string | null
  within?: Column | null
}

export const placementsOf = ({ placement, columns = [] }: Block): Placement[] => [
  placement,
  ...columns.flat(),
]

/** Has the layouts show a region's blocks in this order: each names the next block of a wider layout. */
export function storeRow(row: Block[], layouts: Layout[], region: string): void {
  for (const [index, { layer, placement }] of row.entries()) {
    const wider = row.slice(index + 1).find((each) => each.layer < layer)
    if (wider) placement.before = wider.placement.id
    else delete placement.before
  }
  for (const [layer, layout] of layouts.entries()) {
    const stored = layout.placements(region)
    const own = row.filter((block) => block.layer === layer)
    const ordered = own.flatMap((block) => {
      const members = block.columns?.flat() ?? []
      return [block.placement, ...stored.filter((each) => members.includes(each))]
    })
    // What this page does not show keeps its position.
    const positions = stored.flatMap((each, index) => (ordered.includes(each) ? index : []))
    positions.forEach((position, index) => (stored[position] = ordered[index]!))
  }
}
