import { entryOf, state } from './state.ts'

type Point = [x: number, y: number]

/** A place where a widget can be dropped, and the line that shows it, in its own window's pixels. */
export interface Slot {
  region: string
  before: string | null
  line: DOMRect
}

/** What is being dragged: a placement, or a new widget that has no id yet. */
export interface Load {
  id?: string
  layer: number
  /** The page's content stays in the main region. */
  isContent?: boolean
}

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
  const whole = region.getBoundingClientRect()
  const items = [...region.querySelectorAll<HTMLElement>(':scope > [data-placement]')].filter(
    ({ dataset }) => dataset.placement !== load.id,
  )
  const item = nearest(items, point, 1, 20)
  if (!item) return { region: region.dataset.region!, before: null, line: whole }

  const isNarrow = (each: Element): boolean =>
    each.getBoundingClientRect().width < whole.width * 0.9
  const box = item.getBoundingClientRect()
  const beside = isNarrow(item) && point[1] >= box.top && point[1] <= box.bottom
  const after = beside ? point[0] > box.left + box.width / 2 : point[1] > box.top + box.height / 2

  // A wider layout's widgets come first, so the slot is kept among those of the load's own.
  const layers = items.map(({ dataset }) => entryOf(dataset.placement)?.layer ?? -1)
  const first = layers.findLastIndex((layer) => layer >= 0 && layer < load.layer) + 1
  const last = [...layers, Infinity].findIndex((layer) => layer > load.layer)
  const index = Math.min(last, Math.max(first, items.indexOf(item) + Number(after)))

  const trailing = index === items.length || (index > 0 && items[index - 1] === item)
  const neighbour = items[trailing ? index - 1 : index]!
  const { left, right, top, bottom, height } = neighbour.getBoundingClientRect()
  const line =
    beside && isNarrow(neighbour)
      ? new DOMRect(trailing ? right + 3 : left - 3, top, 0, height)
      : new DOMRect(whole.left, trailing ? bottom + 3 : top - 3, whole.width, 0)
  return { region: region.dataset.region!, before: items[index]?.dataset.placement ?? null, line }
}
