import { Attributes } from '../views/attributes.ts'
import { withoutLastBreak } from '../views/directives/includes.ts'
import { after, type Output } from '../views/markup.ts'
import type { State } from '../views/state.ts'
import type { Template } from '../views/templates.ts'
import { CALL, type ComponentCall, MAIN_SLOT, propName } from './component-call.ts'
import { Slot } from './slot.ts'

const NO_CONTENT = Slot.empty()

/** Renders a component that is a template alone. One with `@props` sorts its attributes itself. */
export function renderTemplateComponent(
  call: ComponentCall,
  template: Template,
  state = call.caller.rendering.views.helpers.create(),
): Output {
  call.unpackAttributes()
  if (!template.facts.schemas) {
    if (call.offered) Object.assign(state, call.offered)
    for (const name in call.props) state[propName(name)] = call.props[name]
  }
  state.attributes = new Attributes(call.props)
  return renderComponentTemplate(call, template, state)
}

export function renderComponentTemplate(
  call: ComponentCall,
  template: Template,
  state: State,
): Output {
  const frame = call.caller.enter(template, state)
  const lazy = template.facts.lazySlots
  if (lazy) {
    frame.context = { ...frame.context }
    call.slotsApart = true
  }
  state[CALL] = { call, frame }
  state[MAIN_SLOT] = NO_CONTENT
  if (!call.hasSlots) return after(frame.render(), withoutLastBreak)
  return after(call.fillSlots(frame, lazy), () => {
    for (const [name, slot] of call.slots) if (call.slotIsVariable(name)) state[name] = slot
    return after(frame.render(), withoutLastBreak)
  })
}
