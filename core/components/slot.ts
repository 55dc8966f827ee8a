import { Attributes } from '../views/attributes.ts'
import type { Frame } from '../views/frame.ts'
import { after, Markup, type Output } from '../views/markup.ts'

/** Renders a slot's content. `frame` is the component's, and `scope` what it hands to the slot. */
export type SlotSource = (frame: Frame, scope?: unknown) => Output

/** Content that a caller gave to a component. */
export class Slot extends Markup {
  readonly #source: SlotSource
  #html?: string
  #outdated = false
  #author?: Frame

  constructor(
    source: SlotSource,
    readonly attributes = new Attributes(),
    /** It takes a value from the component, so it is rendered anew for each. */
    readonly scoped = false,
    readonly writtenName?: string,
  ) {
    super()
    this.#source = source
  }

  static empty(): Slot {
    const slot = new Slot(() => '')
    slot.#html = ''
    return slot
  }

  isEmpty(): boolean {
    return this.#html?.trim() === ''
  }

  isNotEmpty(): boolean {
    return !this.isEmpty()
  }

  /** Whether it holds more than comments and white space. */
  hasActualContent(): boolean {
    return this.#html?.replace(/<!--[^]*?(-->|$)/g, '').trim() !== ''
  }

  /** @internal In development, so that its content is traced to the caller's file. */
  writtenIn(frame: Frame): void {
    this.#author ??= frame
  }

  /** @internal Has it rendered anew when it is next printed. */
  outdate(): void {
    this.#outdated = true
  }

  /** @internal */
  render(frame: Frame): Output {
    return this.renderWith(frame)
  }

  /** @internal */
  renderWith(frame: Frame, scope?: unknown): Output {
    if (this.#html !== undefined && !this.#outdated) return this.#html
    this.#outdated = false
    const output =
      this.#author?.passage(() => this.#source(frame, scope)) ?? this.#source(frame, scope)
    return after(output, (html) => (this.scoped ? html : (this.#html = html)))
  }

  override toString(): string {
    return this.#html ?? super.toString()
  }

  toJSON(): string {
    return this.toString()
  }
}
