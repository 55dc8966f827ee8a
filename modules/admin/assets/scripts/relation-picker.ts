interface Candidate {
  id: string
  label: string
  gone?: boolean
}

const TYPING_PAUSE = 150

const create = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] => Object.assign(document.createElement(tag), properties)

/** The combobox of one relation. The ids are in a control of the form, which it only fills in. */
export class RelationPicker {
  readonly input: HTMLInputElement
  readonly #known = new Map<string, Candidate>()
  #offered: Candidate[] = []
  #active = -1
  /** Whether the input holds a search, and not the name of what is chosen. */
  #typing = false
  #timer?: number
  /** The search whose answer is still to come. */
  #pending?: AbortController
  #drawn = ''

  constructor(input: HTMLInputElement) {
    this.input = input
  }

  get isOpen(): boolean {
    return this.input.ariaExpanded === 'true'
  }

  /** Shows what the form holds now. */
  draw(): void {
    const { chosen, states } = this.#root.dataset
    for (const each of JSON.parse(chosen!) as Candidate[]) this.#known.set(each.id, each)
    for (const [name, value] of Object.entries(JSON.parse(states!)))
      if (value) this.input.setAttribute(name, String(value))
      else this.input.removeAttribute(name)
    const records = this.#ids.map((id) => this.#known.get(id) ?? { id, label: `#${id}` })
    if (this.#isMany) return this.#drawChips(records)
    if (!this.#typing) this.input.value = records[0]?.label ?? ''
    this.input.classList.toggle('is-gone', !this.#typing && Boolean(records[0]?.gone))
    this.#part('[data-relation-clear]').hidden = records.length === 0
  }

  /** @param isComposing An input method has yet to turn the keys into a word. */
  typed(isComposing: boolean): void {
    this.#typing = true
    this.#cancel()
    this.#activate(-1)
    this.input.classList.remove('is-gone')
    if (!isComposing) this.#timer = window.setTimeout(() => void this.open(), TYPING_PAUSE)
  }

  async open(): Promise<void> {
    this.#cancel()
    const { signal } = (this.#pending = new AbortController())
    const text = this.#typing ? this.input.value.trim() : ''
    try {
      const address = `${this.#root.dataset.relation}&q=${encodeURIComponent(text)}`
      const answer = await fetch(address, { signal, headers: { accept: 'application/json' } })
      if (!answer.ok) throw new Error(answer.statusText)
      const { items, more } = await answer.json()
      this.#offer(items, more ? 'more' : items.length > 0 ? undefined : 'none')
      if (text && items.length > 0) this.#activate(0)
    } catch {
      if (!signal.aborted) this.#offer([], 'failed')
    }
  }

  /** A search that has led to no choice is given up. One that was emptied clears the choice. */
  close({ leaving = false } = {}): void {
    const isEmptied = leaving && this.#typing && !this.#isMany && this.input.value === ''
    this.#cancel()
    this.#typing = false
    this.#show(false)
    if (this.#isMany) this.input.value = ''
    if (isEmptied) this.#enter([])
    this.draw()
  }

  move(by: number): void {
    const { length } = this.#offered
    if (!this.isOpen) return void this.open()
    if (length > 0) this.#activate((Math.max(this.#active, by < 0 ? 0 : -1) + by + length) % length)
  }

  /** Enter takes the marked option, and sends the form only while nothing is being looked for. */
  takesEnter(): boolean {
    if (this.isOpen && this.#active >= 0) this.choose(this.#active)
    else if (this.#typing && this.input.value === '') this.close({ leaving: true })
    else return this.isOpen || this.#typing
    return true
  }

  choose(index: number): void {
    const record = this.#offered[index]!
    this.#known.set(record.id, record)
    if (this.#isMany && this.#ids.includes(record.id)) this.remove(record.id)
    else {
      this.#enter(this.#isMany ? [...this.#ids, record.id] : [record.id])
      this.#announce('added', record.label)
    }
    this.close()
  }

  /** Without an id, whatever is chosen. */
  remove(id = this.#ids[0]): void {
    this.#enter(this.#ids.filter((each) => each !== id))
    this.#announce('removed', this.#known.get(id!)?.label ?? '')
    this.input.focus()
    this.close()
  }

  get #root(): HTMLElement {
    return this.input.closest('[data-relation]')!
  }

  get #control(): HTMLInputElement | HTMLSelectElement {
    return this.#part('.relation__value')
  }

  get #isMany(): boolean {
    return this.#control instanceof HTMLSelectElement
  }

  get #ids(): string[] {
    const control = this.#control
    const held = control instanceof HTMLSelectElement ? [...control.selectedOptions] : [control]
    return held.map(({ value }) => value).filter(Boolean)
  }

  #part<Part extends HTMLElement>(selector: string): Part {
    return this.#root.querySelector(selector)!
  }

  #enter(ids: string[]): void {
    const control = this.#control
    if (control instanceof HTMLSelectElement)
      control.replaceChildren(...ids.map((id) => new Option('', id, false, true)))
    else control.value = ids[0] ?? ''
    for (const name of ['input', 'change'])
      control.dispatchEvent(new Event(name, { bubbles: true }))
  }

  #phrase(name: string, value = ''): string {
    return this.#part('[role=status]').dataset[name]!.replace('%', () => value)
  }

  #announce(name: string, value?: string): void {
    this.#part('[role=status]').textContent = this.#phrase(name, value)
  }

  #cancel(): void {
    clearTimeout(this.#timer)
    this.#pending?.abort()
  }

  #show(open: boolean): void {
    this.input.ariaExpanded = String(open)
    this.#part('.relation__popup').hidden = !open
    this.#activate(-1)
  }

  #offer(records: Candidate[], note?: string): void {
    this.#offered = records
    const list = this.#part('[role=listbox]')
    const options = records.map(({ id, label }, index) => {
      const hasNamesake = records.some((other) => other.label === label && other.id !== id)
      return create('li', {
        id: `${list.id}-${index}`,
        role: 'option',
        ariaSelected: String(this.#ids.includes(id)),
        textContent: hasNamesake ? `${label} (#${id})` : label,
      })
    })
    list.replaceChildren(...options)
    list.hidden = options.length === 0
    list.ariaMultiSelectable = String(this.#isMany)
    list.scrollTop = 0
    this.#part('.relation__note').textContent = note ? this.#phrase(note) : ''
    this.#announce(note ?? 'found', String(records.length))
    this.#show(true)
    this.#part('.relation__popup').scrollIntoView({ block: 'nearest' })
  }

  #activate(index: number): void {
    this.#active = index
    const options = [...this.#part('[role=listbox]').children]
    for (const [at, option] of options.entries()) option.classList.toggle('is-active', at === index)
    const option = options[index]
    if (!option) return this.input.removeAttribute('aria-activedescendant')
    this.input.setAttribute('aria-activedescendant', option.id)
    option.scrollIntoView({ block: 'nearest' })
  }

  #drawChips(records: Candidate[]): void {
    // Drawing them anew would take the focus from one of their buttons.
    const drawn = JSON.stringify(records)
    if (drawn === this.#drawn) return
    this.#drawn = drawn
    const chips = records.map(({ id, label, gone }) => {
      const chip = create('li', { className: gone ? 'is-gone' : '' })
      const ariaLabel = this.#phrase('remove', label)
      const button = create('button', { type: 'button', value: id, ariaLabel, textContent: '×' })
      button.disabled = this.input.disabled
      chip.append(create('span', { textContent: label }), button)
      return chip
    })
    this.#part('.relation__chosen').replaceChildren(...chips)
  }
}
