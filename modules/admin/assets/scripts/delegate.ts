/** Listens for elements that match, including those that a live update adds later. */
export function delegate<
  Found extends Element = HTMLElement,
  Name extends keyof DocumentEventMap = keyof DocumentEventMap,
>(
  name: Name,
  selector: string,
  listener: (element: Found, event: DocumentEventMap[Name]) => void,
): void {
  document.addEventListener(name, (event) => {
    const element = (event.target as Element).closest?.<Found>(selector)
    if (element) listener(element, event)
  })
}
