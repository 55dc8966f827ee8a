import { Components } from '../components/components.ts'
import { EMITTERS } from '../features/live/live-component.ts'
import { viewNameOf } from '../features/live/yoyo/methods.ts'
import type { Container } from '../kernel/container.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import { absentMember, memberFor } from '../views/template-this.ts'
import { Views } from '../views/views.ts'

/** A class that shows a template. It has no instance if it cannot be made outside a request. */
interface Owner {
  code: string
  instance?: object
}

/** Each `this.name` in `files` that no class which shows the template can answer. */
export function memberWarnings(scope: Container, files: string[]): Problem[] {
  const views = scope.get(Views)
  let owners: Map<string, Owner[]> | undefined
  return files.flatMap((file) => {
    const { facts, source } = views.templates.inspectFile(file)
    return (facts.members ?? []).flatMap(({ name, offset }) => {
      const classes = (owners ??= ownersOfTemplates(scope)).get(file) ?? []
      const isAnswered =
        (EMITTERS as readonly string[]).includes(name) ||
        classes.some(
          ({ code, instance }) =>
            !instance || memberFor(instance, name) || code.includes(`this.${name} =`),
        )
      return isAnswered
        ? []
        : describeError(absentMember(source, offset, name, classes[0]?.instance))
    })
  })
}

function ownersOfTemplates(scope: Container): Map<string, Owner[]> {
  const [components, views] = [scope.get(Components), scope.get(Views)]
  const owners = new Map<string, Owner[]>()
  for (const definition of components.names().map((name) => components.find(name))) {
    if (definition?.kind !== 'class') continue
    const owner: Owner = { code: '' }
    for (let type = definition.type; type.prototype; type = Object.getPrototypeOf(type))
      owner.code += String(type)
    try {
      owner.instance = scope.make(definition.type)
    } catch {
      // Its members are then checked when it renders.
    }
    const spelt = [...owner.code.matchAll(/["'`]([\w:./-]+)["'`]/g)].map(([, text]) => text!)
    const shown = [definition.name, ...spelt].flatMap(
      (name) => views.finder.find(viewNameOf(views, definition.owner, name) ?? name) ?? [],
    )
    for (const file of views.withIncluded(shown, (each) => views.templates.inspectFile(each).facts))
      owners.set(file, [...(owners.get(file) ?? []), owner])
  }
  return owners
}
