/** How far the pointer moves before a press counts as a drag. */
const SLACK = 6

export interface Gesture {
  move(event: PointerEvent): void
  /** Runs only after a move. `done` is false if Escape or the browser has cancelled it. */
  end(done: boolean): void
}

/** Follows a press with a mouse, a pen or a finger. One that does not move stays a click. */
export function follow(press: PointerEvent, gesture: Gesture): void {
  if (press.button !== 0) return
  const source = press.composedPath()[0] as Element
  const view = source.ownerDocument.defaultView!
  const stop = new AbortController()
  const options = { signal: stop.signal, capture: true }
  let moved = false
  const finish = (done: boolean): void => {
    stop.abort()
    if (!moved) return
    const swallow = (click: Event): void => click.stopImmediatePropagation()
    view.addEventListener('click', swallow, true)
    view.addEventListener('pointerdown', () => view.removeEventListener('click', swallow, true), {
      once: true,
      capture: true,
    })
    if (done) setTimeout(() => view.removeEventListener('click', swallow, true))
    gesture.end(done)
  }
  // Captured, so that the events keep coming when the pointer crosses into or out of the frame.
  source.setPointerCapture(press.pointerId)
  view.addEventListener(
    'pointermove',
    (event) => {
      moved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > SLACK
      if (moved) gesture.move(event)
    },
    options,
  )
  view.addEventListener('pointerup', () => finish(true), options)
  view.addEventListener('pointercancel', () => finish(false), options)
  for (const each of new Set([view, window]))
    each.addEventListener('keydown', ({ key }) => key === 'Escape' && finish(false), options)
}
