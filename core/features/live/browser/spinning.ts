import { ownElements } from './elements.ts'

const DELAY = 200
const PREFIX = 'yoyo:spinning'

/**
 * Puts a component's elements in their loading states, and returns what takes them out again.
 * @param names The action under way and the props being sent, for `yoyo:spin-on`.
 * @param waited How long the component has been busy already, in milliseconds.
 */
export function spin(
  root: Element,
  names: string[],
  waited: number,
  valuesOnly: boolean,
): () => void {
  const undo: (() => void)[] = []
  for (const element of ownElements(root, '*')) {
    const only = element.getAttribute('yoyo:spin-on')?.split(/[\s,]+/)
    // A field sends its value just before a button is pressed, and that press must still count.
    if (
      only
        ? !only.some((name) => names.includes(name))
        : valuesOnly && element.matches('button, [type=submit]')
    )
      continue
    for (const { name, value } of [...element.attributes].filter((each) =>
      each.name.startsWith(PREFIX),
    )) {
      const modifiers = name.split('.')
      const apply = (): void =>
        void undo.push(...change(element, modifiers, value.split(/\s+/).filter(Boolean)))
      if (modifiers.includes('delay') && waited < DELAY) {
        const timer = setTimeout(apply, DELAY - waited)
        undo.push(() => clearTimeout(timer))
      } else apply()
    }
  }
  return () => undo.splice(0).forEach((step) => step())
}

function change(element: HTMLElement, modifiers: string[], words: string[]): (() => void)[] {
  const wanted = !modifiers.includes('remove')
  if (modifiers.includes('class')) {
    return words.map((word) => {
      const had = element.classList.contains(word)
      element.classList.toggle(word, wanted)
      return () => element.classList.toggle(word, had)
    })
  }
  const [names, on] = modifiers.includes('attr') ? [words, wanted] : [['yoyo:spun'], true]
  const focused = document.activeElement === element
  return names.map((name) => {
    const had = element.getAttribute(name)
    if (on) element.setAttribute(name, name.startsWith('aria-') ? 'true' : '')
    else element.removeAttribute(name)
    return () => {
      if (had === null) element.removeAttribute(name)
      else element.setAttribute(name, had)
      // A button loses the focus while it is disabled.
      if (focused && document.activeElement === document.body)
        element.focus({ preventScroll: true })
    }
  })
}
