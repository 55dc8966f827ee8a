import { Boundary } from '../kernel/boundary/boundary.ts'
import { inject } from '../kernel/container.ts'
import { Frame } from '../views/frame.ts'
import { after, isThenable, type Output } from '../views/markup.ts'
import { type ComponentCall, MAIN_SLOT, propName, type Props } from './component-call.ts'
import type { FunctionComponent } from './component.ts'
import { islandOf, RenderIsland } from './island-reference.ts'

/** Attributes whose hyphens are part of the name in HTML, so that `{...rest}` passes them on. */
const HYPHENATED = /^(data|aria|hx|x|stroke|fill|clip|accept|http)-/

export function callFunction(
  name: string,
  component: FunctionComponent,
  props: Props,
  caller: Frame,
): Output {
  const frame = new Frame(caller.rendering, caller.state, undefined, caller, name)
  const boundary = new Boundary(`The component "${name}"`)
  const result = boundary.callInRender(component, undefined, [props])
  caller.rendering.views.watcher?.component(name, component, props, result, caller)
  return printChild(frame, result)
}

/** Renders a function that a template, or `component()`, has called by name. */
export function renderFunctionComponent(call: ComponentCall, component: FunctionComponent): Output {
  const island = islandOf(component)
  return after(call.hasSlots ? call.fillSlots(call.caller) : undefined, () =>
    island
      ? inject(RenderIsland)(island, call.withProps(propsOf(call)))
      : callFunction(call.name, component, propsOf(call), call.caller),
  )
}

function propsOf(call: ComponentCall): Props {
  // On the prototype, so that `{...rest}` does not pass a hook's context on as attributes.
  const props: Props = call.offered ? Object.create(call.offered) : {}
  for (const [name, value] of Object.entries(call.props))
    props[HYPHENATED.test(name) ? name : propName(name)] = value
  for (const [name, slot] of call.slots) props[name === MAIN_SLOT ? 'children' : name] = slot
  return props
}

export function printChild(frame: Frame, child: unknown): Output {
  if (typeof child === 'boolean') return ''
  if (isThenable(child)) return Promise.resolve(child).then((each) => printChild(frame, each))
  const isList = typeof child === 'object' && child !== null && Symbol.iterator in child
  return isList ? printChildren(frame, child as Iterable<unknown>) : frame.escape(child)
}

async function printChildren(frame: Frame, children: Iterable<unknown>): Promise<string> {
  let html = ''
  // Awaited together, so that a later promise cannot fail unheard while an earlier one is printed.
  for (const each of await Promise.all(children)) html += await printChild(frame, each)
  return html
}
