import { randomUUID } from 'node:crypto'
import { __, CONTENT_BLOCK, HttpError, type Layout, type Placement, placementsIn } from 'flute-cms'

/** The layouts of one page, the widest first, and the edits that the editor makes across them. */
export class Arrangement {
  /** @param hasContent False for an admin's page, which is all widgets. */
  constructor(
    readonly layouts: Layout[],
    readonly hasContent = true,
  ) {}

  /** Throws if the placement has gone, as it has when another tab removed it. */
  find(id: string): { layer: number; layout: Layout; region: string; placement: Placement } {
    const layer = this.layouts.findIndex((layout) => layout.find(id))
    if (layer < 0) throw new HttpError(409, __('editor.gone'))
    return { layer, layout: this.layouts[layer]!, ...this.layouts[layer]!.find(id)! }
  }

  /** What a region shows, in order. */
  shown(region: string): { layer: number; placement: Placement }[] {
    return placementsIn(this.layouts, region).filter(
      ({ placement }) => this.hasContent || placement.widget !== CONTENT_BLOCK,
    )
  }

  /**
   * Puts a placement before another, or last. A layout's placements stay together, so if the other
   * is in another layout, it goes as near as it can.
   */
  put(placement: Placement, layer: number, region: string, before: string | null): void {
    const layout = this.layouts[layer]!
    const anchor = this.shown(region).find((each) => each.placement.id === before)
    if (before === CONTENT_BLOCK && anchor)
      layout.insert(region, { ...anchor.placement, id: randomUUID() }, 0)
    const position =
      !anchor || anchor.layer > layer
        ? Infinity
        : Math.max(0, layout.placements(region).indexOf(anchor.placement))
    layout.insert(region, placement, position)
  }

  /** @param usual The layout that takes the page's content, when that is first moved. */
  move(id: string, region: string, before: string | null, usual: number): string {
    const { layer, placement } = this.#take(id, usual)
    this.put(placement, layer, placement.widget === CONTENT_BLOCK ? 'main' : region, before)
    return placement.id
  }

  /** Moves a placement past its neighbour, or at the end of a region into the next of `regions`. */
  step(id: string, by: 1 | -1, regions: string[], usual: number): string {
    const region = id === CONTENT_BLOCK ? 'main' : this.find(id).region
    const row = this.shown(region)
    const index = row.findIndex(({ placement }) => placement.id === id)
    const [own, neighbour] = [row[index], row[index + by]]
    // Content that no layout has placed yet joins the layout of whatever it swaps with.
    const swaps =
      own && neighbour && (own.layer === neighbour.layer || own.layer < 0 || neighbour.layer < 0)
    if (swaps)
      return this.move(
        id,
        region,
        row[by > 0 ? index + 2 : index - 1]?.placement.id ?? null,
        neighbour.layer,
      )
    const next = regions[regions.indexOf(region) + by]
    if (!next || row[index]?.placement.widget === CONTENT_BLOCK) return id
    return this.move(
      id,
      next,
      by > 0
        ? (this.shown(next).find(({ placement }) => placement.id !== CONTENT_BLOCK)?.placement.id ??
            null)
        : null,
      usual,
    )
  }

  resize(id: string, width: number, usual: number): string {
    const settled =
      id === CONTENT_BLOCK
        ? this.move(id, 'main', this.shown('main')[1]?.placement.id ?? null, usual)
        : id
    this.find(settled).placement.width = width
    return settled
  }

  duplicate(id: string): string {
    const { layout, region, placement } = this.find(id)
    const copy = { ...structuredClone(placement), id: randomUUID() }
    layout.insert(region, copy, layout.placements(region).indexOf(placement) + 1)
    return copy.id
  }

  /** Has a placement belong to another of the layouts, on the side that is nearest to where it was. */
  transfer(id: string, to: number): void {
    const { layer, layout, region } = this.find(id)
    if (layer !== to)
      this.layouts[to]!.insert(region, layout.remove(id)!, to > layer ? 0 : Infinity)
  }

  #take(id: string, usual: number): { layer: number; placement: Placement } {
    if (id === CONTENT_BLOCK)
      return {
        layer: usual,
        placement: { id: randomUUID(), widget: CONTENT_BLOCK, settings: {}, width: 12 },
      }
    const { layer, layout } = this.find(id)
    return { layer, placement: layout.remove(id)! }
  }
}
