// Keeps the keyboard's place when the mark or the row that has it is drawn anew, moved or deleted.
import { entryOf, state } from './state.ts'

const HOLDERS = '.mark, .outline [data-placement], [data-chosen]'

let last: { id: string; control?: string; inOutline: boolean; order: string[] } | undefined

function note(event: Event): void {
  const target = event.composedPath()[0] as HTMLElement
  const holder = target.closest?.<HTMLElement>(HOLDERS)
  const id = holder?.dataset.id ?? holder?.dataset.placement ?? holder?.dataset.chosen
  if (!holder || !id) return void (last = undefined)
  const { region } = entryOf(id) ?? {}
  const { entries } = state()
  // Neighbours in the same region are nearer than any others.
  const near = entries.filter((entry) => entry.region === region)
  last = {
    id,
    control: target.dataset.control ?? target.dataset.do,
    inOutline: holder.matches('.outline *'),
    order: [...heirsOf(id, near), ...heirsOf(id, entries)],
  }
}

/** Those after a placement, then those before it, each with the nearest first. */
function heirsOf(id: string, entries: { id: string }[]): string[] {
  const ids = entries.map((entry) => entry.id)
  const index = ids.indexOf(id)
  return [...ids.slice(index + 1), ...ids.slice(0, Math.max(0, index)).reverse()]
}

export function watchFocus(within: Document | ShadowRoot): void {
  for (const type of ['focusin', 'click', 'keydown']) within.addEventListener(type, note, true)
  within.addEventListener('pointerdown', () => (last = undefined), true)
}

/** Focuses the holder that had the focus, or its heir, and gives it. */
function restore(holderOf: (id: string) => HTMLElement | null): HTMLElement | undefined {
  const { id, control, order } = last!
  // The page's content gets an id of its own when it is first moved.
  const renamed = id === '@content' && state().entries.find(({ kind }) => kind === 'content')?.id
  const own = holderOf(renamed || id)
  const holder = own ?? order.map(holderOf).find(Boolean)
  // A mark shows its other buttons only while it has the focus.
  for (const name of ['select', own && control]) {
    const button = holder?.querySelector<HTMLElement>(
      `[data-do="${name}"], [data-control="${name}"]`,
    )
    button?.focus({ preventScroll: true })
  }
  return holder ?? undefined
}

export function restoreOutlineFocus(): void {
  if (!last?.inOutline || document.activeElement !== document.body) return
  restore((id) => document.getElementById(`entry-${id}`))?.scrollIntoView({ block: 'nearest' })
}

/** Gives the id of the placement whose mark has taken the focus, if one had to. */
export function restoreMarkFocus(frame: HTMLIFrameElement, layer: ShadowRoot): string | undefined {
  const page = frame.contentDocument!
  const isInFrame = document.activeElement === frame
  const isAdrift = isInFrame
    ? page.activeElement === page.body
    : document.activeElement === document.body
  if (!last || last.inOutline || !isAdrift) return undefined
  return restore((id) => layer.querySelector(`.mark[data-id="${CSS.escape(id)}"]:not([hidden])`))
    ?.dataset.id
}
