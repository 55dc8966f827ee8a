export const ROOT = '[yoyo\\:id]'

export const settings: Record<
  'address' | 'offline' | 'failed' | 'stayed' | 'onward' | 'dismiss',
  string
> = JSON.parse(document.getElementById('yoyo-settings')!.textContent!)

export const rootOf = (element: Element | null): HTMLElement | null =>
  element?.closest(ROOT) ?? null

/** A component's own elements, its root included: none of a child's, and none that it ignores. */
export function ownElements<Found extends Element = HTMLElement>(
  root: Element,
  selector: string,
): Found[] {
  const all = [
    ...(root.matches(selector) ? [root as Found] : []),
    ...root.querySelectorAll<Found>(selector),
  ]
  return all.filter((element) =>
    element.parentElement?.closest(`${ROOT}, [yoyo\\:ignore]`) === root
      ? !element.matches(ROOT)
      : element === root,
  )
}

export function childrenOf(root: Element): HTMLElement[] {
  return [...root.querySelectorAll<HTMLElement>(ROOT)].filter(
    (child) => rootOf(child.parentElement) === root,
  )
}

/** Parses HTML so that its scripts run when they are put on the page. */
export function parseHtml(html: string): DocumentFragment {
  const template = document.createElement('template')
  template.innerHTML = html
  const content = document.importNode(template.content, true)
  for (const inert of content.querySelectorAll('script')) {
    const script = document.createElement('script')
    for (const { name, value } of inert.attributes) script.setAttribute(name, value)
    Object.assign(script, { text: inert.text, async: inert.hasAttribute('async') })
    inert.replaceWith(script)
  }
  return content
}
