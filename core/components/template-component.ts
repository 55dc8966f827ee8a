import { Attributes } from '../views/attributes.ts'
import { withoutLastBreak } from '../views/directives/includes.ts'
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
): Promise<string> {
  if (!template.facts.schemas) {
    Object.assign(state, call.offered)
    for (const [name, value] of Object.entries(call.props)) state[propName(name)] = value
  }
  state.attributes = new Attributes(call.props)
  return renderComponentTemplate(call, template, state)
}

export async function renderComponentTemplate(
  call: ComponentCall,
  template: Template,
  state: State,
): Promise<string> {
  const frame = call.caller.enter(template, state)
  const lazy = template.facts.lazySlots
  if (lazy) frame.context = { ...frame.context }
  if (call.slots.size > 0) await call.fillSlots(frame, lazy)
  state[CALL] = { call, frame }
  state[MAIN_SLOT] = NO_CONTENT
  for (const [name, slot] of call.slots) state[name] = slot
  return withoutLastBreak(await frame.render())
}
