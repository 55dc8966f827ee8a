import { runInThisContext } from 'node:vm'
import type { Views } from '../views/views.ts'
import { schemasOf } from './class-component.ts'
import type { Props } from './component-call.ts'
import type { ComponentDefinition } from './component-definition.ts'

/** What a component declares that it takes: for each prop a schema, or else its default. */
export function declaredProps(definition: ComponentDefinition, views: Views): Props {
  try {
    if (definition.kind === 'function') return (definition.render as { props?: Props }).props ?? {}
    if (definition.kind === 'class') {
      const instance = new definition.type()
      return { ...instance, ...schemasOf(definition.type, instance) }
    }
    const { schemas = {} } = views.templates.inspectFile(definition.file).facts
    const evaluate = (js: string): unknown =>
      runInThisContext(`($state) => (${js})`)(views.helpers.create())
    return Object.fromEntries(Object.entries(schemas).map(([prop, js]) => [prop, evaluate(js)]))
  } catch {
    // The component may need a real caller to be made. Its props are then checked when it renders.
    return {}
  }
}
