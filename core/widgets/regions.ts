import { EntityManager } from '@mikro-orm/knex'
import { request } from '../http/request.ts'
import { inject } from '../kernel/container.ts'
import { attributesToHtml } from '../views/attributes.ts'
import { callNaming, type Directive } from '../views/directive.ts'

import { condition } from '../views/directives/conditions.ts'
import { yieldSection } from '../views/directives/sections.ts'
import type { Fragment } from '../views/fragment.ts'
import type { Frame } from '../views/frame.ts'
import { Html } from '../views/markup.ts'
import type { Vocabulary } from '../views/views.ts'
import {
  CONTENT_BLOCK,
  type Layout,
  type LayoutTarget,
  normalPath,
  type Placement,
  placementsIn,
} from './layout-document.ts'
import { Layouts } from './layouts.ts'
import { renderWidget, widget } from './render-widget.ts'
import { widgets } from './widgets.ts'

interface Item {
  placement: Placement
  /** Undefined for the content block. */
  fragment?: Fragment
}

/** The regions of the page being served. Each is rendered once, however often it is asked about. */
export class PageRegions {
  readonly #items = new Map<string, Promise<Item[]>>()
  #layouts?: Promise<Layout[]>

  use(layouts: Layout[]): void {
    this.#layouts = Promise.resolve(layouts)
  }

  items(region: string, frame: Frame): Promise<Item[]> {
    if (!this.#items.has(region)) this.#items.set(region, this.#render(region, frame))
    return this.#items.get(region)!
  }

  async #render(region: string, frame: Frame): Promise<Item[]> {
    const placements = placementsIn(await (this.#layouts ??= loadLayouts()), region)
    const items = await Promise.all(
      placements.map(async (placement): Promise<Item[]> => {
        if (placement.widget === CONTENT_BLOCK) return [{ placement }]
        const found = widgets().find(placement.widget)
        const fragment = found && (await renderWidget(found, placement.settings, frame))
        return fragment && (fragment.html.trim() || fragment.pushes.length > 0)
          ? [{ placement, fragment }]
          : []
      }),
    )
    return items.flat()
  }
}

function loadLayouts(): Promise<Layout[]> {
  const { path, route } = request()
  const targets = [
    'site',
    route.name && `route:${route.name}`,
    `path:${normalPath(path).replaceAll('\0', '')}`,
  ]
  return new Layouts(inject(EntityManager)).several(targets.filter(Boolean) as LayoutTarget[])
}

/** The page's content is printed once: by `@region('main')` or `@yield('content')`, whichever is first. */
async function takeContent(frame: Frame): Promise<string> {
  const { sections } = frame
  if (sections.printed.has('content')) return ''
  const html = await frame.escape(yieldSection(frame, 'content'))
  sections.delete('content')
  return html
}

async function printRegion(this: Frame, region: string): Promise<Html> {
  const items = await inject(PageRegions).items(region, this)
  const unplaced = region === 'main' && items.every(({ fragment }) => fragment)
  const content = { placement: { id: '', widget: CONTENT_BLOCK, settings: {}, width: 12 } }
  let html = ''
  for (const { placement, fragment } of unplaced ? [content as Item, ...items] : items) {
    const inner = fragment ? this.absorb(fragment) : await takeContent(this)
    const kind = fragment
      ? { class: 'region__item widget', 'data-widget': placement.widget }
      : { class: 'region__item region__content' }
    if (inner.trim())
      html += `<div ${attributesToHtml({ ...kind, style: `--span: ${Number(placement.width)}` })}>${inner}</div>\n`
  }
  return new Html(
    html && `<div ${attributesToHtml({ class: 'region', 'data-region': region })}>\n${html}</div>`,
  )
}

async function hasRegion(this: Frame, region: string): Promise<boolean> {
  return (await inject(PageRegions).items(region, this)).some(({ fragment }) =>
    fragment?.html.trim(),
  )
}

export const WIDGET_LANGUAGE: Vocabulary = {
  directives: [
    { name: 'region', arguments: [1, 1], run: printRegion, compile: callNaming('region') },
    condition('hasRegion', hasRegion as Directive['run'] & {}, [1, 1]),
  ],
  helpers: { widget },
}

/** Has the page being served show these layouts in place of its published ones, the widest first. */
export function showLayouts(layouts: Layout[]): void {
  inject(PageRegions).use(layouts)
}
