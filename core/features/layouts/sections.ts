import { CONTENT_BLOCK, type Placement } from '../widgets/placement.ts'
import { columnCount, SECTION } from '../widgets/section-widget.ts'

/** A loose widget, or a section with the widgets of each of its columns. */
export interface Block {
  placement: Placement
  columns?: Placement[][]
}

/** The section that a placement asks for. Neither a section nor the page's content goes in one. */
export const sectionIdOf = ({ widget, section }: Placement): string | undefined =>
  widget === SECTION || widget === CONTENT_BLOCK ? undefined : section

/** One layout's placements of one region, with each widget in its section. One whose section is gone is loose. */
export function grouped(placements: Placement[]): Block[] {
  const sections = new Map<string | undefined, Placement[][]>()
  for (const { id, widget, settings } of placements) {
    if (widget !== SECTION) continue
    const columns = Array.from({ length: columnCount(settings) }, () => [])
    sections.set(id, columns)
  }
  return placements.flatMap((placement): Block | [] => {
    if (placement.widget === SECTION) return { placement, columns: sections.get(placement.id) }
    const columns = sections.get(sectionIdOf(placement))
    if (!columns) return { placement }
    const column = columns[placement.column ?? 0] ?? columns.at(-1)!
    column.push(placement)
    return []
  })
}

/** A block's placements in the order of reading, a section before its widgets. */
export const placementsOf = ({ placement, columns = [] }: Block): Placement[] => [
  placement,
  ...columns.flat(),
]
