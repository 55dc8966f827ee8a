import type { Entry } from '../../outline.ts'
import { watchMarks } from './dragging.ts'
import { itemOf } from './items.ts'
import type { Stage } from './stage.ts'
import { act, entryOf, state } from './state.ts'

const { content: parts } = document.getElementById('editor-marks') as HTMLTemplateElement

/**
 * The marks lie over the page in a shadow tree, so that no theme styles them and they disturb no
 * theme's selectors. There is one layer for each time that the frame loads.
 */
const layers = new WeakMap<Document, ShadowRoot>()

let shownSelected = ''

function createLayer(stage: Stage): ShadowRoot {
  const { page } = stage
  const host = page.documentElement.appendChild(page.createElement('div'))
  Object.assign(host.style, { position: 'absolute', top: 0, left: 0, zIndex: 2147483000 })
  const layer = host.attachShadow({ mode: 'open' })
  layer.append(parts.querySelector('link')!.cloneNode())
  page.head.append(parts.querySelector('[data-for-page]')!.cloneNode())

  layer.addEventListener('click', ({ target }) => {
    const button = (target as Element).closest<HTMLElement>('[data-do]')
    if (button) act(button.dataset.do!, button.closest<HTMLElement>('.mark')!.dataset.id!)
  })
  watchMarks(stage, layer)
  // Images load, fonts arrive and sticky parts move, and the marks follow.
  const follow = (): void => {
    place(page, layer)
    page.defaultView?.requestAnimationFrame(follow)
  }
  follow()
  layers.set(page, layer)
  return layer
}

function place(page: Document, layer: ShadowRoot): void {
  const origin = layer.host.getBoundingClientRect()
  const marks = [...layer.querySelectorAll<HTMLElement>('.mark')]
  const boxes = marks.map((mark) => itemOf(page, mark.dataset.id!)?.getBoundingClientRect())
  marks.forEach((mark, index) => {
    const { left = 0, top = 0, width = 0, height = 0 } = boxes[index] ?? {}
    const style = `left:${left - origin.left}px;top:${top - origin.top}px;width:${width}px;height:${height}px`
    if (mark.dataset.box !== style) mark.style.cssText = mark.dataset.box = style
    mark.hidden = width === 0
  })
}

function describe(mark: HTMLElement, item: HTMLElement, entry: Entry): void {
  const { words, selected } = state()
  const face = mark.querySelector<HTMLElement>('.mark__face')!
  face.ariaLabel = [entry.title, entry.hint].filter(Boolean).join(': ')
  face.setAttribute('aria-description', words.keys)
  face.ariaPressed = String(entry.id === selected)
  mark.dataset.kind = entry.kind
  mark.querySelector('.mark__grip span')!.textContent = entry.title
  mark.querySelector('.mark__badge')!.textContent = [entry.shared, entry.limited && words.limited]
    .filter(Boolean)
    .join(' · ')
  if (item.hasAttribute('data-blank'))
    item.dataset.blank = `${entry.title}. ${entry.kind === 'missing' ? words.missing : words.empty}`
}

/** Gives each widget of the page its mark, and each empty region its invitation. */
export function decorate(stage: Stage): void {
  const { page } = stage
  const { mode, regions, words, selected } = state()
  if (mode !== 'edit' || !page.querySelector('[data-region]')) return
  const layer = layers.get(page) ?? createLayer(stage)
  ;(layer.host as HTMLElement).style.setProperty('--zoom', String(1 / stage.scale))
  for (const region of page.querySelectorAll<HTMLElement>('[data-region]')) {
    region.dataset.invite = `${regions[region.dataset.region!] ?? ''} · ${words.drop}`
  }

  const focused = layer.activeElement as HTMLElement | null
  const earlier = new Map(
    [...layer.querySelectorAll<HTMLElement>('.mark')].map((mark) => [mark.dataset.id, mark]),
  )
  const marks = [...page.querySelectorAll<HTMLElement>('[data-placement]')].flatMap((item) => {
    const entry = entryOf(item.dataset.placement)
    if (!entry) return []
    const mark =
      earlier.get(entry.id) ?? (parts.querySelector('.mark')!.cloneNode(true) as HTMLElement)
    mark.dataset.id = entry.id
    describe(mark, item, entry)
    // The keyboard goes from mark to mark, and not through the widgets' own links.
    for (const child of item.children) child.toggleAttribute('inert', true)
    return mark
  })
  for (const mark of earlier.values()) if (!marks.includes(mark)) mark.remove()
  marks.forEach(
    (mark, at) =>
      layer.children[at + 1] !== mark && layer.insertBefore(mark, layer.children[at + 1] ?? null),
  )
  place(page, layer)
  if (focused && page.hasFocus() && layer.activeElement !== focused) {
    ;(focused.isConnected ? focused : layer.querySelector<HTMLElement>('.mark__face'))?.focus()
  }

  const item = itemOf(page, selected)
  if (item && selected !== shownSelected) reveal(item)
  if (item || !selected) shownSelected = selected
}

function reveal(item: HTMLElement): void {
  const view = item.ownerDocument.defaultView!
  const { top, bottom } = item.getBoundingClientRect()
  if (bottom < 60 || top > view.innerHeight - 120)
    view.scrollBy({ top: top - view.innerHeight / 4, behavior: 'instant' })
}
