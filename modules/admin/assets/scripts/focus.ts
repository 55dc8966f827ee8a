/** What had the focus last, and then each element around it. */
let trail: HTMLElement[] = []

document.addEventListener('focusin', (event) => {
  trail = event.composedPath().filter((each) => each instanceof HTMLElement)
})
document.addEventListener('pointerdown', () => (trail = []))

const isShown = (element: HTMLElement): boolean => element.getClientRects().length > 0

/** When an update takes away the button that was pressed, the keyboard goes on from the nearest thing left. */
function keepFocus(): void {
  const [last] = trail
  const isLost = [document.body, last].includes(document.activeElement as HTMLElement)
  if (!last || !isLost) return
  const heir = trail.find(isShown)
  if (!heir || heir === document.body || heir === document.activeElement) return
  if (heir.tabIndex < 0) heir.tabIndex = -1
  heir.focus({ preventScroll: true })
}

// The update may itself move the focus, as to a wrong field, after it has sent this event.
document.addEventListener('yoyo:updated', () => queueMicrotask(keepFocus))

export {}
