import { camelCase } from 'change-case'
import { type ErrorDetails, FluteError } from '../kernel/errors.ts'
import { isPlainObject } from '../kernel/plain-data.ts'
import { Attributes } from '../views/attributes.ts'
import type { Frame } from '../views/frame.ts'
import { faultAt } from '../views/scanner/tokens.ts'
import type { State } from '../views/state.ts'
import type { Slot } from './slot.ts'

/** The key under which a component's state holds its call. */
export const CALL = Symbol('component call')

/** The name of the slot that holds whatever is in no other. */
export const MAIN_SLOT = 'slot'

export type Props = Record<string, unknown>

/** `helpText` for `help-text`. */
export function propName(attribute: string): string {
  return attribute.includes('-') && /^[a-z][a-z\d]*(-[a-z\d]+)+$/.test(attribute)
    ? camelCase(attribute, { mergeAmbiguousCharacters: true })
    : attribute
}

/** One use of a component. */
export class ComponentCall {
  #slots?: Map<string, Slot>
  /** Some slots are declared inside the main one, under a condition perhaps, so it must run first. */
  hasNestedSlots = false
  id?: string
  /** A hook's context: there for a component that asks for it, and never an attribute. */
  offered?: Props
  /** The component reads its slots from `$slots`, so a prop may have the name of one. */
  slotsApart = false
  props: Props
  #offset: number

  constructor(
    readonly name: string,
    readonly written: Props,
    readonly caller: Frame,
  ) {
    this.props = written
    this.#offset = caller.offset
  }

  get slots(): Map<string, Slot> {
    return (this.#slots ??= new Map())
  }

  get hasSlots(): boolean {
    return Boolean(this.#slots?.size)
  }

  get place(): { file?: string; line?: number; column?: number } {
    return this.caller.template?.source.placeAt(this.#offset) ?? this.caller.place ?? {}
  }

  /** Takes what was passed as `attributes` for so many attributes. */
  unpackAttributes(): void {
    const { attributes } = this.props
    if (attributes === undefined) return
    const bag = isPlainObject(attributes) ? new Attributes(attributes) : attributes
    if (!(bag instanceof Attributes)) return
    const own = new Attributes(this.props).except('attributes')
    this.props = bag.merge(own.all()).all()
  }

  /** The value of a prop, in either spelling of its name. */
  prop(name: string): unknown {
    return Object.entries(this.props).find(([written]) => propName(written) === name)?.[1]
  }

  /** Whether a slot stands for the variable of its name. */
  slotIsVariable(name: string): boolean {
    return !this.slotsApart || this.prop(name) === undefined
  }

  /** The same call, at the same place and with the same slots. */
  withProps(props: Props, caller = this.caller): ComponentCall {
    const call = new ComponentCall(this.name, props, caller)
    call.offered = this.offered
    call.#offset = this.#offset
    call.hasNestedSlots = this.hasNestedSlots
    for (const [name, slot] of this.slots) call.slots.set(name, slot)
    return call
  }

  /** Renders the slots ahead of the component, unless it is written to ask for them in turn. */
  fillSlots(frame: Frame, lazy = false, slots = this.slots.values()): Promise<void> | void {
    if (lazy && !this.hasNestedSlots) return
    // The main slot may declare others as it runs, and the iterator sees those too.
    for (let slot = slots.next().value; slot; slot = slots.next().value) {
      const html = slot.scoped ? '' : slot.renderWith(frame)
      if (typeof html !== 'string') return html.then(() => this.fillSlots(frame, lazy, slots))
    }
  }

  /** An error that is the caller's to mend. */
  fault(code: string, message: string, details: ErrorDetails): FluteError {
    const { template, place } = this.caller
    if (template) return faultAt(template.source, this.#offset, message, details, code)
    return new FluteError(code, message, { ...details, place })
  }
}

/** The call that a template's state belongs to, and the frame of the component's template. */
export function currentCall(state: State): { call: ComponentCall; frame: Frame } | undefined {
  return state[CALL] as ReturnType<typeof currentCall>
}
