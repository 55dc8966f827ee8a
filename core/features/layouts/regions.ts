import { doNotCache, noteRequestService, Reads } from '../../cache/reads.ts'
import { EntityManager } from '../../database/orm.ts'
import { remember } from '../../database/remember.ts'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { request } from '../../http/request.ts'
import { inject } from '../../kernel/container.ts'
import { attributesToHtml } from '../../views/attributes.ts'
import { callNaming, type Directive } from '../../views/directive.ts'
import { condition } from '../../views/directives/conditions.ts'
import type { Frame } from '../../views/frame.ts'
import { Html } from '../../views/markup.ts'
import type { Vocabulary } from '../../views/views.ts'
import type { Placement } from '../widgets/placement.ts'
import { blocksIn, type Layout, type LayoutTarget } from './layout-document.ts'
import { Layouts } from './layouts.ts'
import { hasHtml, type Item, renderItems } from './printing/items.ts'
import { ItemPrinter } from './printing/print-items.ts'
import type { Block } from './sections.ts'
import { isVisible, type PagePaths } from './visibility.ts'

/** The grid, for any theme. It has no weight, so a theme's own rules win. */
const GRID =
  ':where(.region){display:grid;gap:var(--region-gap,1.5rem)}:where(.region__item){min-width:0}' +
  '@media(width>=44rem){:where(.region){grid-template-columns:repeat(12,minmax(0,1fr));column-gap:min(var(--region-gap,1.5rem),4%)}' +
  ':where(.region__item){grid-column:span var(--span,12)}[data-hidden-on=large]{display:none!important}}' +
  '@media(width<44rem){[data-hidden-on=small]{display:none!important}}'

const isFullWidth = ({ placement, columns }: Block): boolean =>
  columns !== undefined && placement.settings.bleed === 'full'

/** The regions of the page being served. Each is rendered once, however often it is asked about. */
export class PageRegions {
  /** Whether the page has asked for any region. */
  used = false
  /** Whether it shows other layouts than the published ones, and whether it is in the editor. */
  previewing = false
  editing = false
  readonly #items = new Map<string, Promise<Item[]>>()
  #layouts?: Promise<Layout[]>
  /** Whether those were loaded for something that stands in for the page. */
  #withheld = false
  #firstAsker?: Reads
  #page?: PagePaths & { route: string }

  preview(layouts: Layout[], editing = false): void {
    doNotCache('it shows layouts that are not published')
    this.#layouts = Promise.resolve(layouts)
    Object.assign(this, { previewing: true, editing })
  }

  /** The layout of this page alone. */
  get ownTarget(): LayoutTarget {
    return `path:${this.#page?.own ?? normalPath(request().path)}`
  }

  /** An admin's page has the layouts of its own path, also when it stands at `/`. */
  showsPage(paths: PagePaths, route: string): void {
    this.#page = { ...paths, route }
  }

  isVisible({ visibility }: Placement): boolean {
    return isVisible(visibility, this.#page)
  }

  items(region: string, frame: Frame): Promise<Item[]> {
    this.used = true
    // What was loaded for one stored block would reach another with no query.
    if ((this.#firstAsker ??= inject(Reads)) !== inject(Reads)) noteRequestService()
    const { withheld } = request()
    if (withheld !== this.#withheld) {
      // The page has failed halfway, and an error page takes its place.
      this.#withheld = withheld
      this.#items.clear()
      if (!this.previewing) this.#layouts = undefined
    }
    if (!this.#items.has(region)) this.#items.set(region, this.#render(region, frame))
    return this.#items.get(region)!
  }

  /**
   * In the editor an empty region is still there to drop on, unless this page has emptied it on
   * purpose, or it would keep a full-width section from the edges that visitors see it reach.
   */
  async invites(region: string): Promise<boolean> {
    if (!this.editing || region === 'main') return this.editing
    const layouts = await this.#layouts!
    const isInTheWay = region !== 'footer' && blocksIn(layouts, 'main').some(isFullWidth)
    return !isInTheWay && layouts.every((layout) => layout.modeOf(region) === 'add')
  }

  async #render(region: string, frame: Frame): Promise<Item[]> {
    return renderItems(blocksIn(await (this.#layouts ??= this.#load()), region), this, frame)
  }

  async #load(): Promise<Layout[]> {
    const { route } = request()
    const name = this.#page?.route ?? route.name
    const targets = this.#withheld ? ['site'] : ['site', name && `route:${name}`, this.ownTarget]
    const published = (): Layouts => new Layouts(inject(EntityManager))
    const known = await remember('flute.layouts', async () =>
      Object.fromEntries((await published().targets()).map((target) => [target, true])),
    )
    const present = targets.filter(
      (target) => target && Object.hasOwn(known, target),
    ) as LayoutTarget[]
    return remember(`flute.layouts ${JSON.stringify(present)}`, () => published().several(present))
  }
}

async function printRegion(this: Frame, region: string): Promise<Html> {
  const regions = inject(PageRegions)
  const items = await regions.items(region, this)
  const balances = regions.editing || items.some(({ section }) => section)
  const html = await new ItemPrinter(this, regions, balances).print(items)
  if (!html && !(regions.editing && (await regions.invites(region)))) return new Html('')
  this.push('styles', `<style>${GRID}</style>\n`, { key: 'regions', prepend: true })
  return new Html(
    `<div ${attributesToHtml({ class: 'region', 'data-region': region })}>\n${html}</div>`,
  )
}

async function hasRegion(this: Frame, region: string): Promise<boolean> {
  const regions = inject(PageRegions)
  const items = await regions.items(region, this)
  return (
    items.some((item) => item.fragment && (regions.editing || hasHtml(item))) ||
    regions.invites(region)
  )
}

export const REGION_LANGUAGE: Vocabulary = {
  directives: [
    { name: 'region', arguments: [1, 1], run: printRegion, compile: callNaming('region') },
    condition('hasRegion', hasRegion as Directive['run'] & {}, [1, 1]),
  ],
}

/** Has the page being served show these layouts in place of its published ones, the widest first. */
export function showLayouts(layouts: Layout[]): void {
  inject(PageRegions).preview(layouts)
}
