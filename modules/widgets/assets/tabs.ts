/** Turns panels that stand one under another, each with a heading, into tabs. */
export class Tabs extends HTMLElement {
  #panels: HTMLElement[] = []
  #tabs: HTMLElement[] = []

  connectedCallback(): void {
    if (this.#tabs.length > 0) return
    this.#panels = [...this.querySelectorAll<HTMLElement>(':scope > .w-tabs__panel')]
    this.#tabs = this.#panels.map((panel, index) => this.#tabFor(panel, index))
    const list = Object.assign(document.createElement('div'), { className: 'w-tabs__list' })
    list.setAttribute('role', 'tablist')
    if (this.dataset.title) list.setAttribute('aria-labelledby', this.dataset.title)
    list.append(...this.#tabs)
    list.addEventListener('keydown', (event) => this.#onKey(event))
    this.prepend(list)
    this.#select(0)
  }

  #tabFor(panel: HTMLElement, index: number): HTMLElement {
    const tab = Object.assign(document.createElement('button'), {
      type: 'button',
      id: `${panel.id}-tab`,
      textContent: panel.querySelector('.w-tabs__label')!.textContent,
    })
    tab.setAttribute('role', 'tab')
    tab.setAttribute('aria-controls', panel.id)
    tab.addEventListener('click', () => this.#select(index))
    panel.setAttribute('role', 'tabpanel')
    panel.setAttribute('aria-labelledby', tab.id)
    panel.tabIndex = 0
    return tab
  }

  #select(chosen: number): void {
    for (const [index, tab] of this.#tabs.entries()) {
      tab.setAttribute('aria-selected', String(index === chosen))
      tab.tabIndex = index === chosen ? 0 : -1
      this.#panels[index]!.hidden = index !== chosen
    }
  }

  #onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return
    const at = this.#tabs.indexOf(event.target as HTMLElement)
    const right = this.matches(':dir(rtl)') ? -1 : 1
    const wanted = { ArrowRight: at + right, ArrowLeft: at - right, Home: 0, End: -1 }[event.key]
    if (wanted === undefined) return
    event.preventDefault()
    const index = (wanted + this.#tabs.length) % this.#tabs.length
    this.#select(index)
    this.#tabs[index]!.focus()
  }
}

customElements.define('flute-tabs', Tabs)
