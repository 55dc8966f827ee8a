import { type Column, END } from '../../rows.ts'
import { entryOf, state } from './state.ts'

type Point = [x: number, y: number]

/** A place where a widget can be dropped, and the line that shows it, in its own window's pixels. */
export interface Slot {
  region: string
  before: string | null
  within: Column | null
  line: DOMRect
}

/** What is being dragged: a placement, or a new widget that has no id yet. */
export interface Load {
  id?: string
  layer: number
  /** The page's content stays in the main region. */
  isContent?: boolean
  isSection?: boolean
}

/** Within this many pixels of a section's top or bottom, a widget goes above it or under it. */
const RIM = 14

/** The nearest element, where distance across and distance down each have a weight. */
function nearest<Found extends Element>(
  elements: Found[],
  [x, y]: Point,
  across: number,
  down: number,
): Found | undefined {
  const measured = elements.map((element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect()
    return {
      element,
      away: Math.hypot(
        Math.max(left - x, 0, x - right) * across,
        Math.max(top - y, 0, y - bottom) * down,
      ),
    }
  })
  return measured.sort((a, b) => a.away - b.away)[0]?.element
}

/** The slot nearest to a point, among the regions of the page or of the outline. */
export function slotAt(within: ParentNode, point: Point, load: Load): Slot | undefined {
  const regions = [...within.querySelectorAll<HTMLElement>('[data-region]')].filter(
    (each) =>
      each.offsetWidth > 0 &&
      each.dataset.region! in state().regions &&
      (!load.isContent || each.dataset.region === 'main'),
  )
  // The space under a sidebar belongs to it, and the gap beside a narrow widget to its row.
  const region = nearest(regions, point, 20, 1)
  if (!region) return undefined
  const name = region.dataset.region!
  const column = columnAt(region, point, load)
  if (!column) return { region: name, within: null, ...gapAt(region, point, load) }
  const section = column.closest<HTMLElement>('[data-placement]')!.dataset.placement!
  const into = { section, column: Number(column.dataset.column) }
  return { region: name, within: into, ...gapAt(column, point, load) }
}

/** The column that would take the load at a point, if the point is in a section. */
function columnAt(region: HTMLElement, point: Point, load: Load): HTMLElement | undefined {
  if (load.isSection || load.isContent) return undefined
  const item = nearest(itemsIn(region), point, 1, 20)
  const entry = entryOf(item?.dataset.placement)
  // A new widget joins the section's layout. A placed one keeps its own.
  if (!item || !entry?.columns || (load.id && entry.layer !== load.layer)) return undefined
  const { top, bottom, height } = item.getBoundingClientRect()
  const rim = Math.min(RIM, height / 5)
  if (point[1] < top + rim || point[1] > bottom - rim) return undefined
  return nearest([...item.querySelectorAll<HTMLElement>('[data-column]')], point, 20, 1)
}

const itemsIn = (holder: HTMLElement): HTMLElement[] => [
  ...holder.querySelectorAll<HTMLElement>(':scope > [data-placement]'),
]

/** The nearest gap between the items of a region or a column. */
function gapAt(holder: HTMLElement, point: Point, load: Load): Pick<Slot, 'before' | 'line'> {
  const whole = holder.getBoundingClientRect()
  const items = itemsIn(holder).filter(({ dataset }) => dataset.placement !== load.id)
  const item = nearest(items, point, 1, 20)
  if (!item) return { before: null, line: whole }

  const { left, right, top, bottom, width, height } = item.getBoundingClientRect()
  const beside = width < whole.width * 0.9 && point[1] >= top && point[1] <= bottom
  const after = beside ? point[0] > left + width / 2 : point[1] > top + height / 2
  const line = beside
    ? new DOMRect(after ? right + 3 : left - 3, top, 0, height)
    : new DOMRect(whole.left, after ? bottom + 3 : top - 3, whole.width, 0)
  return { before: items[items.indexOf(item) + Number(after)]?.dataset.placement ?? END, line }
}
