import type { Entry } from '../../outline.ts'
import { watchMarks } from './dragging.ts'
import { restoreMarkFocus, watchFocus } from './focus.ts'
import { itemOf } from './items.ts'
import type { Stage } from './stage.ts'
import { act, call, entryOf, state } from './state.ts'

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
    const id = button?.closest<HTMLElement>('.mark')!.dataset.id
    if (!id) return
    if (button.dataset.column) void call('aim', id, Number(button.dataset.column))
    else act(button.dataset.do!, id)
  })
  watchMarks(stage, layer)
  watchFocus(page)
  // Images load, fonts arrive and sticky parts move, and the marks follow.
  const follow = (): void => {
    place(page, layer)
    page.defaultView?.requestAnimationFrame(follow)
  }
  follow()
  layers.set(page, layer)
  return layer
}

function cover(element: HTMLElement, box: DOMRect | undefined, origin: DOMRect): void {
  const { left = 0, top = 0, width = 0, height = 0 } = box ?? {}
  const style = `left:${left - origin.left}px;top:${top - origin.top}px;width:${width}px;height:${height}px`
  if (element.dataset.box !== style) element.style.cssText = element.dataset.box = style
  element.hidden = width === 0
}

/** Everything is measured before anything is moved, so that the page is laid out once. */
function place(page: Document, layer: ShadowRoot): void {
  const origin = layer.host.getBoundingClientRect()
  const covers = [...layer.querySelectorAll<HTMLElement>('.mark')].flatMap((mark) => {
    const item = itemOf(page, mark.dataset.id!)
    const box = item?.getBoundingClientRect()
    const columns = [...mark.querySelectorAll<HTMLElement>('.mark__column')].map((button) => {
      const column = item?.querySelector(`[data-column="${button.dataset.column}"]`)
      return [button, column?.getBoundingClientRect(), box ?? origin] as const
    })
    return [[mark, box, origin] as const, ...columns]
  })
  for (const [element, box, from] of covers) cover(element, box, from)
}

function describe(mark: HTMLElement, item: HTMLElement, entry: Entry): void {
  const { words, selected } = state()
  const face = mark.querySelector<HTMLElement>('.mark__face')!
  face.ariaLabel = [entry.title, entry.hint].filter(Boolean).join(': ')
  face.setAttribute('aria-description', words.keys)
  face.ariaPressed = String(entry.id === selected)
  mark.dataset.kind = entry.kind
  mark.toggleAttribute('data-section', Boolean(entry.columns))
  mark.querySelector('.mark__grip span')!.textContent = entry.title
  mark.querySelector('.mark__badge')!.textContent = [
    !entry.within && entry.shared,
    entry.limited && words.limited,
  ]
    .filter(Boolean)
    .join(' · ')
  if (item.hasAttribute('data-blank'))
    item.dataset.blank = `${entry.title}. ${entry.kind === 'missing' ? words.missing : words.empty}`
}

/** Gives each empty column of a section a button that fills it. */
function offerColumns(mark: HTMLElement, section: HTMLElement): void {
  const { words } = state()
  const empty = [...section.querySelectorAll<HTMLElement>('[data-column]:empty')]
  const numbers = empty.map(({ dataset }) => dataset.column!)
  if (mark.dataset.empty === numbers.join()) return
  mark.dataset.empty = numbers.join()
  for (const button of mark.querySelectorAll('.mark__column')) button.remove()
  for (const column of numbers) {
    const button = Object.assign(document.createElement('button'), {
      className: 'mark__column',
      textContent: `+ ${words.add}`,
      ariaLabel: `${words.add}: ${words.column.replace('#', String(Number(column) + 1))}`,
    })
    Object.assign(button.dataset, { do: 'aim', column })
    mark.append(button)
  }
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
    if (entry.columns) offerColumns(mark, item)
    else for (const child of item.children) child.toggleAttribute('inert', true)
    return mark
  })
  for (const mark of earlier.values()) if (!marks.includes(mark)) mark.remove()
  marks.forEach(
    (mark, at) =>
      layer.children[at + 1] !== mark && layer.insertBefore(mark, layer.children[at + 1] ?? null),
  )
  place(page, layer)
  const refocused = restoreMarkFocus(stage.frame, layer)
  if (refocused) reveal(itemOf(page, refocused)!)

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
