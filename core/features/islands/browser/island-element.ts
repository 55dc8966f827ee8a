import { parse } from 'devalue'
import { Component, type ComponentChildren, type ComponentType, h, hydrate, render } from 'preact'
import { type IdCounter, IdScope } from './both-sides.ts'
import { type MorphChildren, Slot, slotsIn } from './slots.ts'

/** The exports of each script that has run, by its file's name. No attribute can make a script load. */
const scripts = new Map<string, Record<string, ComponentType>>()

/** Preact redraws all trees from one queue, which an error that nothing catches would cut short. */
class Guard extends Component<{ onError(error: unknown): void; children?: ComponentChildren }> {
  override componentDidCatch(error: unknown): void {
    this.props.onError(error)
    this.setState({})
  }

  override shouldComponentUpdate(next: object): boolean {
    return next !== this.props
  }

  render(): ComponentChildren {
    return this.props.children
  }
}

interface Life {
  component: ComponentType
  slots: Map<string, Slot>
  ids: IdCounter
  /** The server's HTML, to fall back on. */
  served: string
}

/** It comes alive however it gets onto the page, and ends its effects when it leaves. */
class IslandElement extends HTMLElement {
  #life?: Life
  #failed = false

  // Both wait, since a live update may only be moving the element, or still be filling it.
  connectedCallback(): void {
    queueMicrotask(() => this.start())
  }

  disconnectedCallback(): void {
    queueMicrotask(() => this.isConnected || this.#stop())
  }

  start(): void {
    const component = scripts.get(this.getAttribute('script')!)?.[this.getAttribute('export')!]
    if (!component || this.#life || this.#failed || !this.isConnected) return
    const served = this.innerHTML
    const slots = [...slotsIn(this)].map(
      ([name, holder]) => [name, new Slot(name, holder)] as const,
    )
    this.#life = { component, slots: new Map(slots), ids: [this.id, 0], served }
    this.#draw(hydrate, this.#life)
  }

  /** Takes the props and slots of a live update, and says whether that leaves nothing to morph. */
  morphTo(fresh: Element, morph: MorphChildren): boolean {
    const isSame = ['id', 'script', 'export'].every(
      (name) => this.getAttribute(name) === fresh.getAttribute(name),
    )
    const life = this.#life
    if (!life || !isSame) {
      this.#stop()
      this.#failed = false
      this.connectedCallback()
      return false
    }
    life.served = fresh.innerHTML
    const before = life.slots
    life.slots = new Map()
    for (const [name, holder] of slotsIn(fresh)) {
      before.get(name)?.follow(holder, morph)
      life.slots.set(name, before.get(name) ?? new Slot(name, holder))
    }
    this.setAttribute('props', fresh.getAttribute('props')!)
    this.#draw(render, life)
    return true
  }

  #draw(draw: typeof hydrate, { component, slots, ids }: Life): void {
    const props = parse(this.getAttribute('props')!)
    for (const [name, slot] of slots) props[name] = slot.node()
    draw(h(Guard, { onError: this.#fail }, h(IdScope, { ids }, h(component, props))), this)
  }

  readonly #fail = (error: unknown): void => {
    this.#failed = true
    reportError(error)
    queueMicrotask(() => this.#stop())
  }

  #stop(): void {
    if (!this.#life) return
    const { served } = this.#life
    this.#life = undefined
    try {
      render(null, this)
    } catch (error) {
      reportError(error)
    }
    this.innerHTML = served
  }
}

if (!customElements.get('flute-island')) customElements.define('flute-island', IslandElement)

/** Each island's script ends by calling this. */
export function defineIslands(address: string, exported: Record<string, ComponentType>): void {
  scripts.set(address.replace(/.*\//, ''), exported)
  for (const island of document.querySelectorAll<IslandElement>('flute-island')) island.start()
}
