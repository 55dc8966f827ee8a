import { FluteError } from '../../kernel/errors.ts'
import { mistakes } from '../../kernel/mistakes/mistakes.ts'
import { declarationsIn } from '../../views/attributes.ts'
import type { Directive } from '../../views/directive.ts'
import type { Frame } from '../../views/frame.ts'
import { SlotFrame } from './call-directives.ts'
import { type ComponentCall, currentCall, propName, type Props } from '../component-call.ts'

/** The calls of the components that hold a frame, in their templates or their slots, nearest first. */
function* callsAround(start: Frame): Generator<ComponentCall> {
  for (let frame: Frame | undefined = start; frame;) {
    const current = currentCall(frame.state)
    const own: ComponentCall | undefined = current?.frame === frame ? current.call : undefined
    const call: ComponentCall | undefined = frame instanceof SlotFrame ? frame.call : own
    if (call) yield call
    frame = (call ?? frame).caller
  }
}

function inherited(frame: Frame, name: string): unknown {
  for (const call of callsAround(frame)) {
    const value = call.prop(name)
    if (value === undefined) continue
    if (call.caller.rendering === frame.rendering) return value
    // Such a part is stored or redrawn without what surrounds it.
    const message = `@aware cannot read "${name}" from outside a cached part, a widget or a live component.`
    const details = { place: frame.place, hint: 'Pass it in as a prop.' }
    return void mistakes()?.note(new FluteError('W_AWARE', message, details))
  }
  return undefined
}

/** `@aware(['size'])` reads a prop that a component around this one was given. */
export const AWARE_DIRECTIVE: Directive = {
  name: 'aware',
  late: true,
  arguments: [1, 1],
  silent: true,
  run(this: Frame, list: Props | (string | Props)[]) {
    const call = currentCall(this.state)?.call
    for (const [written, fallback] of Object.entries(declarationsIn(list))) {
      const name = propName(written)
      const value = inherited(this, name) ?? fallback ?? this.data(name)
      this.state[name] = value
      // For an `@props` further down, which would otherwise put its default there.
      if (call) call.offered = { ...call.offered, [name]: value }
    }
  },
}
