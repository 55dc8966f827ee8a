import { digest } from '../../../kernel/digest.ts'
import { attributesToHtml } from '../../../views/attributes.ts'
import { yieldSection } from '../../../views/directives/sections.ts'
import type { Frame } from '../../../views/frame.ts'
import type { Placement } from '../../widgets/placement.ts'
import type { SectionSettings } from '../../widgets/section-widget.ts'
import { balanced } from './balanced-html.ts'
import { hasHtml, type Item, type Viewer } from './items.ts'
import { SECTION_STYLES } from './section-styles.ts'

/** The page's content is printed once: by `@region('main')` or `@yield('content')`, whichever is first. */
async function takeContent(frame: Frame): Promise<string> {
  const { sections } = frame
  if (sections.printed.has('content')) return ''
  const html = await frame.escape(yieldSection(frame, 'content'))
  sections.delete('content')
  return html
}

function sectionAttributes(settings: SectionSettings): object {
  const { anchor, image, scheme, overlay, bleed, spacing, align, valign, columns } = settings
  return {
    class: 'region__item section',
    'data-scheme-of': image ? 'image' : scheme,
    'data-overlay': image ? overlay : undefined,
    'data-bleed': bleed,
    'data-spacing': spacing,
    'data-align': align,
    'data-valign': valign,
    'data-columns': columns,
    id: anchor.replace('#', '').trim().replace(/\s+/g, '-') || undefined,
  }
}

/** Writes the HTML of one region's items. */
export class ItemPrinter {
  readonly #frame: Frame
  readonly #viewer: Viewer
  readonly #balances: boolean

  /** @param balances Whether to keep each widget's unbalanced markup from reaching its neighbours. */
  constructor(frame: Frame, viewer: Viewer, balances: boolean) {
    this.#frame = frame
    this.#viewer = viewer
    this.#balances = balances
  }

  async print(items: Item[]): Promise<string> {
    let html = ''
    for (const item of items) html += await (item.section ? this.#section(item) : this.#loose(item))
    return html
  }

  async #loose({ placement, fragment }: Item): Promise<string> {
    const given = fragment ? this.#frame.absorb(fragment) : await takeContent(this.#frame)
    const inner = fragment && this.#balances ? balanced(given) : given
    if (!inner.trim() && !(this.#viewer.editing && fragment)) return ''
    const attributes = {
      class: fragment ? 'region__item widget' : 'region__item region__content',
      'data-widget': fragment && placement.widget,
      style: `--span: ${Number(placement.width)}`,
      ...this.#marks(placement, inner),
      'data-blank': this.#viewer.editing && inner.trim() === '',
    }
    return `<div ${attributesToHtml(attributes)}>${inner}</div>\n`
  }

  async #section(item: Item): Promise<string> {
    const { settings, columns } = item.section!
    const image = this.#frame.absorb(item.fragment!)
    let inner = ''
    for (const [index, column] of columns.entries()) {
      const number = this.#viewer.editing ? ` data-column="${index}"` : ''
      inner += `<div class="section__column"${number}>${await this.print(column)}</div>`
    }
    if (!this.#viewer.editing && !hasHtml(item)) return ''
    this.#frame.push('styles', `<style>${SECTION_STYLES}</style>\n`, {
      key: 'region-sections',
      prepend: true,
    })
    const attributes = { ...sectionAttributes(settings), ...this.#marks(item.placement, image) }
    return `<div ${attributesToHtml(attributes)}>${image}<div class="section__inner">${inner}</div></div>\n`
  }

  /** The editor needs to know more of an item. The stamp changes whenever its own HTML does. */
  #marks(placement: Placement, own: string): object {
    const { id, visibility = {} } = placement
    if (!this.#viewer.editing) return { 'data-hidden-on': visibility.hiddenOn }
    return {
      'data-placement': id,
      'data-stamp': digest(JSON.stringify(placement) + own),
      'data-unseen': !this.#viewer.isVisible(placement),
      'data-fades-on': visibility.hiddenOn,
    }
  }
}
