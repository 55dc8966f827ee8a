import { h, type VNode } from 'preact'
import { slotProps } from './both-sides.ts'

export type MorphChildren = (element: Element, content: DocumentFragment) => void

/** Takes the slots from an island's HTML: those that it printed, and those that it may print later. */
export function slotsIn(island: Element): Map<string, Element> {
  const slots = new Map<string, Element>()
  for (const element of island.querySelectorAll('flute-slot, template[flute-slot]')) {
    if (element.parentElement!.closest('flute-island') !== island) continue
    if (element instanceof HTMLTemplateElement) {
      const holder = document.createElement('flute-slot')
      holder.append(element.content)
      slots.set(element.getAttribute('flute-slot')!, holder)
      element.remove()
    } else slots.set(element.getAttribute('name')!, element)
  }
  return slots
}

/** HTML from the server. Its nodes are moved and never made anew, so hiding it loses nothing typed there. */
export class Slot {
  readonly #name: string
  #holder: Element

  constructor(name: string, holder: Element) {
    this.#name = name
    this.#holder = holder
  }

  readonly #moveInto = (element: Element | null): void => {
    if (!element || element === this.#holder) return
    // An island may print a slot twice.
    const nodes = [
      ...(this.#holder.isConnected ? this.#holder.cloneNode(true) : this.#holder).childNodes,
    ]
    element.replaceChildren(...nodes)
    this.#holder = element
  }

  node(): VNode {
    return h('flute-slot', { ...slotProps(this.#name, ''), ref: this.#moveInto }) as VNode
  }

  follow(fresh: Element, morph: MorphChildren): void {
    const content = document.createDocumentFragment()
    content.append(...fresh.childNodes)
    morph(this.#holder, content)
  }
}
