import { itemOf } from './items.ts'
import { follow } from './pointer.ts'
import { type Load, type Slot, slotAt } from './slots.ts'
import type { Stage } from './stage.ts'
import { call, entryOf, state } from './state.ts'

/** Within this many pixels of the stage's top or bottom, the page scrolls. */
const EDGE = 48

const holds = ({ left, right, top, bottom }: DOMRect, x: number, y: number): boolean =>
  x >= left && x <= right && y >= top && y <= bottom

function floating(className: string, text = ''): HTMLElement {
  return document.body.appendChild(
    Object.assign(document.createElement('div'), { className, textContent: text, hidden: true }),
  )
}

/** Drags a widget from wherever it is pressed, to a slot on the page or in the outline. */
function drag(
  stage: Stage,
  press: PointerEvent,
  load: Load,
  title: string,
  drop: (slot: Slot) => void,
): void {
  let parts: [ghost: HTMLElement, line: HTMLElement] | undefined
  let [x, y] = [0, 0]
  let slot: Slot | undefined
  let frameRequest = 0

  const aim = (): void => {
    const [ghost, line] = (parts ??= [floating('editor-ghost', title), floating('editor-slot')])
    const frame = stage.frame.getBoundingClientRect()
    const outline = document.querySelector('.outline')?.parentElement
    const onPage = holds(frame, x, y) && state().mode === 'edit'
    const scale = onPage ? stage.scale : 1
    if (onPage) slot = slotAt(stage.page, [(x - frame.left) / scale, (y - frame.top) / scale], load)
    else
      slot =
        outline && holds(outline.getBoundingClientRect(), x, y)
          ? slotAt(outline, [x, y], load)
          : undefined

    Object.assign(ghost, { hidden: false }).style.translate = `${x + 12}px ${y + 12}px`
    line.hidden = !slot
    if (!slot) return
    const [left, top] = onPage
      ? stage.toEditor(slot.line.x, slot.line.y)
      : [slot.line.x, slot.line.y]
    Object.assign(line.style, {
      translate: `${left}px ${top}px`,
      width: `${slot.line.width * scale}px`,
      height: `${slot.line.height * scale}px`,
    })
  }

  const scroll = (): void => {
    const frame = stage.frame.getBoundingClientRect()
    const push = Math.min(0, y - frame.top - EDGE) + Math.max(0, y - frame.bottom + EDGE)
    if (push !== 0 && holds(frame, x, y)) {
      stage.frame.contentWindow!.scrollBy({ top: push / 3, behavior: 'instant' })
      aim()
    }
    frameRequest = requestAnimationFrame(scroll)
  }

  follow(press, {
    move({ clientX, clientY, view }) {
      ;[x, y] = view === window ? [clientX, clientY] : stage.toEditor(clientX, clientY)
      if (!parts) frameRequest = requestAnimationFrame(scroll)
      aim()
    },
    end(done) {
      cancelAnimationFrame(frameRequest)
      for (const part of parts ?? []) part.remove()
      if (done && slot) drop(slot)
    },
  })
}

function dragPlacement(stage: Stage, press: PointerEvent, id: string): void {
  const entry = entryOf(id)
  if (!entry) return
  const load = {
    id,
    layer: entry.layer < 0 ? state().scope : entry.layer,
    isContent: entry.kind === 'content',
    isSection: Boolean(entry.columns),
  }
  drag(
    stage,
    press,
    load,
    entry.title,
    ({ region, before, within }) => void call('move', id, region, before, within),
  )
}

function resize(stage: Stage, press: PointerEvent, id: string): void {
  const item = itemOf(stage.page, id)!
  const column = item.parentElement!.getBoundingClientRect().width / 12
  const direction = getComputedStyle(item).direction === 'rtl' ? -1 : 1
  const before = entryOf(id)!.width
  let width = before
  follow(press, {
    move({ clientX }) {
      width = Math.min(
        12,
        Math.max(1, before + Math.round((direction * (clientX - press.clientX)) / column)),
      )
      item.style.setProperty('--span', String(width))
    },
    async end(done) {
      if (!done || !(await call('resize', id, width)))
        item.style.setProperty('--span', String(before))
    },
  })
}

/** A finger drags by a grip only, so that it can still scroll. */
export function watchMarks(stage: Stage, layer: ShadowRoot): void {
  layer.addEventListener('pointerdown', (event) => {
    const [press, target] = [event as PointerEvent, event.target as Element]
    const id = target.closest<HTMLElement>('.mark')?.dataset.id
    if (!id) return
    if (target.closest('.mark__resize')) resize(stage, press, id)
    else if (
      target.closest(press.pointerType === 'touch' ? '.mark__grip' : '.mark__grip, .mark__face')
    )
      dragPlacement(stage, press, id)
  })
}

export function watchPanel(stage: Stage): void {
  addEventListener('pointerdown', (press) => {
    const target = press.target as Element
    if (press.pointerType === 'touch' && !target.closest('[data-grip]')) return
    const source = target.closest<HTMLElement>('[data-adds], [data-adds-section], [data-placement]')
    if (!source || target.closest('.outline__column > button')) return
    const { adds, addsSection, placement } = source.dataset
    if (placement) return dragPlacement(stage, press, placement)
    const load = { layer: state().scope, isSection: Boolean(addsSection) }
    drag(stage, press, load, source.innerText, ({ region, before, within }) => {
      if (addsSection) void call('addSection', addsSection, region, before)
      else void call('add', adds, region, before, within)
    })
  })
  addEventListener('click', ({ target }) => {
    const device = (target as Element).closest<HTMLElement>('[data-device]')?.dataset.device
    if (device) stage.use(device as 'phone')
  })
}
