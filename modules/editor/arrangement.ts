import { randomUUID } from 'node:crypto'
import {
  __,
  blocksIn,
  CONTENT_BLOCK,
  HttpError,
  type Layout,
  type Placement,
  SECTION,
} from 'flute-cms'
import { type Block, END, type Place, placementsOf, storeRow } from './rows.ts'
import { stepFrom } from './steps.ts'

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

  /** The loose widgets and the sections that a region shows, in order. */
  row(region: string): Block[] {
    return blocksIn(this.layouts, region).filter(
      ({ placement }) => this.hasContent || placement.widget !== CONTENT_BLOCK,
    )
  }

  /** A placement, and if it is a section the widgets in it. */
  withMembers(id: string): Placement[] {
    const { layout, region, placement } = this.find(id)
    if (placement.widget !== SECTION) return [placement]
    const block = blocksIn([layout], region).find((each) => each.placement === placement)!
    const members = block.columns!.flat()
    return [placement, ...layout.placements(region).filter((each) => members.includes(each))]
  }

  /** Puts in a new placement. In a section it joins that section's layout, whatever `layer` says. */
  add(placement: Placement, layer: number, place: Place): void {
    this.#put([placement], place.within ? this.find(place.within.section).layer : layer, place)
  }

  /** @param usual The layout that takes the page's content, when that is first moved. */
  move(id: string, place: Place, usual: number): string {
    if (place.before === id) return id
    if (id === CONTENT_BLOCK) {
      const content = { id: randomUUID(), widget: CONTENT_BLOCK, settings: {}, width: 12 }
      this.#put([content], usual, { ...place, region: 'main' })
      return content.id
    }
    const { layer, placement } = this.find(id)
    // It would leave other pages, or appear on them, and a move says nothing of that.
    if (place.within && this.find(place.within.section).layer !== layer)
      throw new HttpError(409, __('editor.sections.other_layout'))
    const region = placement.widget === CONTENT_BLOCK ? 'main' : place.region
    this.#put(this.remove(id), layer, { ...place, region })
    return id
  }

  /** Moves a placement past its neighbour, through the columns of a section, or into the next of `regions`. */
  step(id: string, by: 1 | -1, regions: string[], usual: number): string {
    const region = id === CONTENT_BLOCK ? 'main' : this.find(id).region
    const row = this.row(region)
    const place = stepFrom(row, id, by)
    // Content that no layout has placed yet joins the layout of whatever it swaps with.
    if (place) return this.move(id, { region, ...place }, row[1]?.layer ?? usual)

    const next = regions[regions.indexOf(region) + by]
    if (!next || id === CONTENT_BLOCK || this.find(id).placement.widget === CONTENT_BLOCK) return id
    const first = this.row(next).find(({ placement }) => placement.id !== CONTENT_BLOCK)
    return this.move(id, { region: next, before: (by > 0 && first?.placement.id) || END }, usual)
  }

  resize(id: string, width: number, usual: number): string {
    const before = this.row('main')[1]?.placement.id ?? null
    const settled = id === CONTENT_BLOCK ? this.move(id, { region: 'main', before }, usual) : id
    this.find(settled).placement.width = width
    return settled
  }

  duplicate(id: string): string {
    const { layout, region } = this.find(id)
    const originals = this.withMembers(id)
    const copies = originals.map((each) => ({ ...structuredClone(each), id: randomUUID() }))
    const [copy, ...members] = copies
    for (const member of members) member.section = copy!.id
    // Two parts of a page cannot answer to one link.
    if (copy!.widget === SECTION) delete copy!.settings.anchor
    const stored = layout.placements(region)
    const behind = stored.slice(stored.indexOf(originals[0]!))
    const next = behind.find((each) => !originals.includes(each))
    const position = next ? stored.indexOf(next) : stored.length
    copies.forEach((each, index) => layout.insert(region, each, position + index))
    return copy!.id
  }

  /** Takes out a placement, and a section's widgets with it. What stood above it stays where it is. */
  remove(id: string): Placement[] {
    const { layout, region } = this.find(id)
    const taken = this.withMembers(id)
    const row = this.row(region).filter(({ placement }) => placement.id !== id)
    for (const placement of taken) layout.remove(placement.id)
    if (row.some(({ placement }) => placement.before === id)) storeRow(row, this.layouts, region)
    return taken
  }

  /** Has a placement belong to another of the layouts. It keeps its place, but leaves its section. */
  transfer(id: string, to: number): void {
    if (this.find(id).layer !== to) this.#putLoose(id, to)
  }

  /** Takes a widget out of its section, and puts it under that. */
  release(id: string): void {
    this.#putLoose(id, this.find(id).layer)
  }

  #putLoose(id: string, layer: number): void {
    const { region } = this.find(id)
    const row = this.row(region)
    const index = row.findIndex((block) => placementsOf(block).some((each) => each.id === id))
    const before = row[index + 1]?.placement.id ?? END
    this.#put(this.remove(id), layer, { region, before })
  }

  #put(placements: Placement[], layer: number, { region, before, within }: Place): void {
    const [placement] = placements as [Placement]
    if (within) return this.#putInColumn(placement, before, within)
    const row = this.row(region).filter(
      (block) => placement.widget !== CONTENT_BLOCK || block.placement.widget !== CONTENT_BLOCK,
    )
    for (const key of ['section', 'column', 'before'] as const) delete placement[key]
    for (const each of placements) this.layouts[layer]!.insert(region, each)
    const block = this.row(region).find((each) => each.placement === placement)
    // The page hides that layout's widgets here, so there is no order to keep.
    if (!block) return

    const named = row.findIndex((each) => placementsOf(each).some(({ id }) => id === before))
    const usual = before === END ? row.length : row.findLastIndex((each) => each.layer <= layer) + 1
    row.splice(named < 0 ? usual : named, 0, block)
    const unplaced = row.find((each, index) => each.layer < 0 && index > 0)
    if (unplaced) {
      unplaced.layer = layer
      unplaced.placement.id = randomUUID()
      this.layouts[layer]!.insert(region, unplaced.placement)
    }
    storeRow(row, this.layouts, region)
  }

  #putInColumn(placement: Placement, before: string | null, within: Place['within'] & {}): void {
    const { layout, region, placement: section } = this.find(within.section)
    if (section.widget !== SECTION || [SECTION, CONTENT_BLOCK].includes(placement.widget))
      throw new HttpError(409, __('editor.sections.only_widgets'))
    const stored = layout.placements(region)
    const family = this.withMembers(section.id)
    const next = family.slice(1).find(({ id }) => id === before)
    const last = Math.max(...family.map((each) => stored.indexOf(each)))
    delete placement.before
    layout.insert(region, Object.assign(placement, within), next ? stored.indexOf(next) : last + 1)
  }
}
