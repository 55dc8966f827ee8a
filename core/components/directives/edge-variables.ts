import { Attributes } from '../../views/attributes.ts'
import { edgeAttributes } from '../../views/edge-helpers.ts'
import type { Markup, Output } from '../../views/markup.ts'
import type { State } from '../../views/state.ts'
import { currentCall, MAIN_SLOT, type Props } from '../component-call.ts'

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

/** The methods that a prop of the same name cannot hide. */
const METHODS = new Set(
  'all has get only except merge defaults class style render toHtml mergeIf mergeUnless toAttrs'.split(
    ' ',
  ),
)

/** What Edge gives a component's template. Each is made only if the template reads it. */
export const EDGE_VARIABLES: Record<string, (this: State) => unknown> = {
  $props() {
    const props = currentCall(this)?.call.written ?? {}
    const own = Object.entries(props).filter(
      ([name]) => !(METHODS.has(name) || name in Object.prototype),
    )
    return Object.assign(new EdgeProps(props), Object.fromEntries(own))
  },
  $slots() {
    const current = currentCall(this)
    if (!current) return undefined
    const slots = [...current.call.slots].flatMap(([name, slot]) => {
      const render = (scope: unknown): Output => slot.renderWith(current.frame, scope)
      const spellings = name === MAIN_SLOT ? ['main'] : [name, slot.writtenName ?? name]
      return spellings.map((spelling) => [spelling, render])
    })
    return { main: () => '', ...Object.fromEntries(slots), $context: current.frame.context }
  },
  $caller() {
    const { file, line, column } = currentCall(this)?.call.place ?? {}
    return { filename: file, line, col: column }
  },
}
