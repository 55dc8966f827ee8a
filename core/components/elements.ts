import { kebabCase } from 'change-case'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { mistakes } from '../kernel/mistakes/mistakes.ts'
import { noteWrongCall, type WrongCall } from '../kernel/mistakes/wrong-calls.ts'
import { Attributes, attributesToHtml } from '../views/attributes.ts'
import type { Frame } from '../views/frame.ts'
import { Deferred, type Markup, type Output } from '../views/markup.ts'
import { ComponentCall, MAIN_SLOT, propName, type Props } from './component-call.ts'
import type { Child, ComponentClass, FunctionComponent } from './component.ts'
import { Components, isComponentClass } from './components.ts'
import { callFunction, printChild } from './function-component.ts'
import { islandOf, RenderIsland } from './island-reference.ts'
import { Slot } from './slot.ts'

const VOID = new Set('area base br col embed hr img input link meta source track wbr'.split(' '))
const RENAMED: Record<string, string> = { className: 'class', htmlFor: 'for' }

export type ElementType = string | ComponentClass | FunctionComponent

function callOf(
  name: string,
  frame: Frame,
  props: Props,
  slots: Record<string, unknown>,
): ComponentCall {
  const call = new ComponentCall(name, props, frame)
  for (const [slot, content] of Object.entries(slots)) {
    if (content !== undefined)
      call.slots.set(propName(slot), new Slot(() => printChild(frame, content)))
  }
  return call
}

/**
 * A component by name, whichever way it is written. The main slot is `slot`.
 * @example component('alert', { type: 'error' }, { slot: 'It broke.' })
 */
export function component(
  name: string,
  props: object = {},
  slots: Record<string, Child> = {},
): Markup {
  const given = props instanceof Attributes ? props.all() : (props as Props)
  return new Deferred((frame) => inject(Components).render(callOf(name, frame, given, slots)))
}

/**
 * An HTML element, a component's class or function, or a component's name after `x-`.
 * @example h('ul', { class: 'tags' }, tags.map((tag) => h('x-badge', null, tag)))
 */
export function h(type: ElementType, props?: object | null, ...children: Child[]): Markup {
  const all = {
    ...props,
    ...(children.length > 0 && { children: children.length === 1 ? children[0] : children }),
  } as Props
  const { children: content, ...rest } = all
  if (isComponentClass(type)) {
    return new Deferred((frame) => {
      const components = inject(Components)
      const definition = components.definitionOf(type)
      return components.render(
        callOf(definition.name, frame, rest, { [MAIN_SLOT]: content }),
        definition,
      )
    })
  }
  const island = islandOf(type)
  if (island) {
    const written = new Error()
    return new Deferred((frame) =>
      inject(RenderIsland)(island, new ComponentCall(island.exported, all, frame), written),
    )
  }
  if (typeof type === 'function')
    return new Deferred((frame) => {
      const call = (): Output => callFunction(type.name, type, all, frame)
      return (
        frame.rendering.views.tracer?.trace({ kind: 'component', name: type.name }, call) ?? call()
      )
    })
  if (typeof type !== 'string' || !/^[a-z][\w.:-]*$/i.test(type)) {
    throw new FluteError('E_ELEMENT_NAME', `${JSON.stringify(type)} cannot be an element's name.`)
  }
  if (type.startsWith('x-'))
    return component(type.slice(2), rest, { [MAIN_SLOT]: content as Child })
  if (type[0]! < 'a') noteCapitalElement(type)
  return new Deferred((frame) => renderElement(frame, type, rest, content))
}

/** What is wrong with `h('Greet')`, if a component has that name. XML may have capitals too. */
export function componentAsElement(type: string, components: Components): WrongCall | undefined {
  const name = type.replace(/[^.]+/g, (part) => kebabCase(part))
  if (!/^[A-Z].*[a-z]/.test(type) || !components.has(name)) return undefined
  return {
    message: `h('${type}') makes an element <${type}>, and does not call the component.`,
    hint: `Write h('x-${name}', props).`,
  }
}

function noteCapitalElement(type: string): void {
  if (mistakes()) noteWrongCall(componentAsElement(type, inject(Components)))
}

async function renderElement(
  frame: Frame,
  name: string,
  props: Props,
  content: unknown,
): Promise<string> {
  const values = await Promise.all(Object.values(props))
  const named = Object.keys(props).map((key, index) => [
    Object.hasOwn(RENAMED, key) ? RENAMED[key] : key,
    values[index],
  ])
  const attributes = attributesToHtml(Object.fromEntries(named))
  const start = attributes ? `<${name} ${attributes}>` : `<${name}>`
  return VOID.has(name) ? start : `${start}${await printChild(frame, content)}</${name}>`
}
