const STEPS: Record<string, (from: Element) => Element | null | undefined> = {
  ArrowUp: (from) => (from === document.body ? undefined : from.parentElement),
  ArrowDown: (from) => shownFrom(from.firstElementChild, 'nextElementSibling'),
  ArrowLeft: (from) => shownFrom(from.previousElementSibling, 'previousElementSibling'),
  ArrowRight: (from) => shownFrom(from.nextElementSibling, 'nextElementSibling'),
}

const PRESSES = ['pointerdown', 'pointerup', 'mousedown', 'mouseup', 'click'] as const

/** An element with `display: contents` has no box, though its children have. */
const isShown = (each: Element): boolean =>
  each.getClientRects().length > 0 || [...each.children].some(isShown)

function shownFrom(
  first: Element | null,
  onward: 'nextElementSibling' | 'previousElementSibling',
): Element | undefined {
  for (let each = first; each; each = each[onward]) if (isShown(each)) return each
  return undefined
}

/** Lets one choose an element with the pointer, the arrow keys or Tab. Meanwhile the page gets no clicks. */
export function pickElements(
  onPick: (picked: Element, isHeld: boolean) => void,
  signal: AbortSignal,
): void {
  const options = { capture: true, signal }
  const inPage = (target: unknown): target is Element =>
    target instanceof Element && document.body.contains(target)
  let current: Element = inPage(document.activeElement) ? document.activeElement : document.body
  let isClicked = false
  const pick = (picked: Element, isHeld: boolean): void => onPick((current = picked), isHeld)

  addEventListener(
    'pointermove',
    ({ target }) => !isClicked && inPage(target) && target !== current && pick(target, false),
    options,
  )
  addEventListener('focusin', ({ target }) => inPage(target) && pick(target, true), options)
  const onPress = (event: Event): void => {
    if (!inPage(event.target)) return
    event.preventDefault()
    event.stopPropagation()
    // A disabled control gets no click.
    if (event.type !== 'pointerup') return
    isClicked = !(isClicked && event.target === current)
    pick(event.target, isClicked)
  }
  for (const type of PRESSES) addEventListener(type, onPress, options)
  const onKey = (event: KeyboardEvent): void => {
    if (!Object.hasOwn(STEPS, event.key) || event.altKey) return
    event.preventDefault()
    event.stopPropagation()
    const next = STEPS[event.key]!(current)
    if (!inPage(next)) return
    next.scrollIntoView({ block: 'nearest' })
    pick(next, true)
  }
  addEventListener('keydown', onKey, options)
  pick(current, current !== document.body)
}
