import { Boundary } from '../kernel/boundary/boundary.ts'
import { Container, currentScope } from '../kernel/container.ts'
import { Frame } from '../views/frame.ts'
import { defineLazy, type State } from '../views/state.ts'
import { SELF, TemplateThis } from '../views/template-this.ts'
import type { Template } from '../views/templates.ts'
import { view, View } from '../views/view.ts'
import type { ComponentCall } from './component-call.ts'
import { Component, type ComponentClass, UNLISTED } from './component.ts'
import { isSchema, takeProps } from './props.ts'
import { makeComponent, provideFor } from './provide.ts'
import { renderComponentTemplate } from './template-component.ts'

const boundaryOf = ({ name }: ComponentCall): Boundary => new Boundary(`The component "${name}"`)

/** @param viewName The template to use when the class has no `render()`. */
export function renderClassComponent(
  call: ComponentCall,
  type: ComponentClass,
  viewName: string,
): Promise<string> {
  const scope = new Container(currentScope())
  return scope.run(async () => {
    const instance = makeComponent(type, scope)
    if (!('attributes' in instance || type.props?.attributes)) call.unpackAttributes()
    const { props, attributes } = takeProps(call, { ...instance, ...schemasOf(type, instance) })
    Object.assign(instance, props)
    provideFor(instance, scope)
    await boundaryOf(call).callInRender(() => instance.mount?.({ ...attributes.all(), ...props }))

    return renderInstance(call, instance, viewName, () => ({ attributes }))
  })
}

/** Renders a class component whose props are set. Its template gets what `dataFor` gives too. */
export async function renderInstance(
  call: ComponentCall,
  instance: Component,
  viewName: string,
  dataFor: (template: Template) => object,
): Promise<string> {
  const { caller } = call
  const frame = new Frame(caller.rendering, caller.state, undefined, caller, call.name)
  const members = membersOf(instance, caller.rendering.views.helpers.prototype)
  const result = instance.render
    ? await boundaryOf(call).callInRender(instance.render, instance)
    : view(viewName)
  if (!(result instanceof View)) {
    caller.rendering.views.watcher?.component(call.name, instance, call.slots, result, caller)
    return frame.escape(result)
  }
  const template = result.templateFor(frame)
  const state: State = Object.assign(Object.create(members), dataFor(template), result.data)
  return renderComponentTemplate(call, template, state)
}

/** A field's own value stands in for a prop that was left out, also when the prop has a schema. */
export function schemasOf(type: ComponentClass, instance: object): Record<string, unknown> {
  const entries = Object.entries(type.props ?? {}).map(([name, schema]) => {
    const initial = (instance as State)[name]
    return [name, initial !== undefined && isSchema(schema) ? schema.default(initial) : schema]
  })
  return Object.fromEntries(entries)
}

/** A prototype for the template's state, through which it reads the instance. */
function membersOf(instance: Component, helpers: State): State {
  const members: State = Object.create(helpers)
  members[SELF] = new TemplateThis(instance)
  const expose = (name: string): void =>
    defineLazy(members, name, () => {
      const value = (instance as State)[name]
      return typeof value === 'function' && !Object.hasOwn(instance, name)
        ? value.bind(instance)
        : value
    })

  Object.keys(instance).forEach(expose)
  for (
    let owner = Object.getPrototypeOf(instance);
    owner !== Component.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    if (UNLISTED.has(owner)) continue
    for (const [name, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (name === 'constructor' || Object.hasOwn(members, name)) continue
      let computed: [unknown] | undefined
      if (get)
        Object.defineProperty(instance, name, {
          get: () => (computed ??= [get.call(instance)])[0],
          set,
        })
      expose(name)
    }
  }
  return members
}
