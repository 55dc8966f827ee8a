import { Attributes } from '../views/attributes.ts'
import { edgeAttributes } from '../views/edge-helpers.ts'
import type { Markup } from '../views/markup.ts'
import type { State } from '../views/state.ts'
import { currentCall, MAIN_SLOT, type Props } from './component-call.ts'

class EdgeProps extends Attributes {
  mergeIf(wanted: unknown, values: Props): this {
    return wanted ? this.merge(values) : this
  }

  mergeUnless(unwanted: unknown, values: Props): this {
    return this.mergeIf(!unwanted, values)
  }

  toAttrs(): Markup {
    return edgeAttributes(this.all())
  }
}

/** What Edge gives a component's template. Each is made only if the template reads it. */
export const EDGE_VARIABLES: Record<string, (this: State) => unknown> = {
  $props() {
    const props = currentCall(this)?.call.props ?? {}
    const own = Object.entries(props).filter(([name]) => !(name in EdgeProps.prototype))
    return Object.assign(new EdgeProps(props), Object.fromEntries(own))
  },
  $slots() {
    const current = currentCall(this)
    if (!current) return undefined
    const slots = [...current.call.slots].map(([name, slot]) => [
      name === MAIN_SLOT ? 'main' : name,
      (scope: unknown) => slot.renderWith(current.frame, scope),
    ])
    return { main: () => '', ...Object.fromEntries(slots), $context: current.frame.context }
  },
  $caller() {
    const { file, line, column } = currentCall(this)?.call.place ?? {}
    return { filename: file, line, col: column }
  },
}
