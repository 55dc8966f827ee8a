import { schemasOf } from '../../components/class-component.ts'
import { type ComponentCall, propName, type Props } from '../../components/component-call.ts'
import type { ComponentDefinition } from '../../components/component-definition.ts'
import { Components } from '../../components/components.ts'
import { takeProps } from '../../components/props.ts'
import { isEntity } from '../../database/entity-state.ts'
import { Refusal } from '../../fields/refusal.ts'
import { HttpError } from '../../http/http-error.ts'
import { request } from '../../http/request.ts'
import { middlewareAt } from '../../http/routing/decorators.ts'
import { Container, currentScope, inject, injectIfBound } from '../../kernel/container.ts'
import { uid } from '../../views/fragment.ts'
import { user } from '../auth/auth.ts'
import { currentGuards, passesGuards } from '../auth/guards.ts'
import { namedProps } from './html-elements.ts'
import { dehydrate, identityOf } from './hydration.ts'
import { convert, declaredKind, kindOfValue } from './kinds.ts'
import { CurrentLive, isLiveClass, LiveInstance } from './live-instance.ts'
import { noteDefaults, readQuery } from './query-props.ts'
import { renderLive } from './render-live.ts'
import { pushRuntime } from './runtime.ts'
import type { Snapshot } from './snapshot.ts'

/** Renders a live component for the first time. */
export async function mountLive(
  call: ComponentCall,
  definition: ComponentDefinition,
): Promise<string> {
  const { key, 'yoyo:lazy': lazy, ...given } = call.props
  const { views } = call.caller.rendering
  if (definition.kind === 'function') {
    throw call.fault(
      'E_LIVE_KIND',
      `The component "${call.name}" is a function, so it cannot be live.`,
      { hint: 'Write it as a template, or extend LiveComponent.' },
    )
  }
  if (definition.kind === 'class') {
    if (
      !isLiveClass(definition.type) ||
      inject(Components).find(`${definition.owner}::${definition.name}`)?.kind !== 'class'
    ) {
      const hint =
        "It must extend LiveComponent, and be exported from a file in a module's components/."
      throw call.fault('E_LIVE_KIND', `The class ${definition.type.name} cannot be live.`, { hint })
    }
    if (!passesGuards(middlewareAt(definition.type))) return ''
  }

  const parent = injectIfBound(CurrentLive)
  const { line, column } = call.place
  const id = parent
    ? parent.childId(JSON.stringify([definition.name, line, column, keyOfCall(key, given)]))
    : uid()
  if (parent?.kept.includes(id)) return `<template yoyo:keep="${id}"></template>`
  if (!parent?.spinning) await pushRuntime(call.caller)

  const snapshot: Snapshot = {
    component: `${definition.owner}::${definition.name}`,
    user: user()?.id ?? null,
    path: request().path,
    guards: currentGuards(),
    props: '',
    lazy: lazy ? true : undefined,
    writable:
      definition.kind === 'template' ? namedProps(views.templates.get(definition.file)) : undefined,
  }
  return new Container(currentScope()).run(async () => {
    const instance = new LiveInstance(definition, id, snapshot)
    const offered = Object.entries(call.offered ?? {}).filter(([name]) => instance.specs.has(name))
    const all = { ...Object.fromEntries(offered), ...given }
    if (lazy) snapshot.props = dehydrate(snapshot.component, all, instance.specs)
    else await start(instance, call.withProps(all))
    return renderLive(instance, call)
  })
}

/** What tells the components of a loop apart: a `key`, or else the entities or the `id` that each is given. */
function keyOfCall(key: unknown, given: Props): string {
  const identities = key == null ? Object.values(given).filter(isEntity).map(identityOf) : []
  return [key ?? given.id, ...identities].flat().join()
}

/** Gives a component its first props, from its tag and then from the query string, and mounts it. */
export async function start(instance: LiveInstance, call: ComponentCall): Promise<void> {
  const { component, specs, snapshot, type } = instance
  if (instance.isTemplate) {
    for (const [name, value] of Object.entries(call.props))
      instance.assign({ [specs.has(propName(name)) ? propName(name) : name]: value })
    return
  }
  const givenFields = Object.keys(call.props)
    .map(propName)
    .filter((name) => Object.hasOwn(component, name))
  if (instance.isPlain && givenFields.length > 0) instance.followYoyo()
  const unkept = givenFields.find((name) => !specs.has(name))
  if (unkept) {
    throw call.fault(
      'E_LIVE_MEMBER',
      `The field "${unkept}" of "${call.name}" would be lost at the first update.`,
      { hint: 'Put @Prop() before it.' },
    )
  }
  const { props, attributes } = takeProps(call, {
    ...instance.props,
    ...schemasOf(type, component),
  })
  for (const [name, value] of Object.entries(props)) {
    const kind = declaredKind(specs.get(name)?.type) ?? kindOfValue(instance.initial[name])
    const converted =
      typeof value === 'string' && kind && kind !== 'object' ? convert(value, kind, true) : value
    if (!(converted instanceof Refusal)) instance.assign({ [name]: converted })
    else if (Object.hasOwn(request().params, name)) throw new HttpError(404)
    else
      throw call.fault(
        'E_PROP_INVALID',
        `The prop "${name}" of the component "${call.name}" must be a ${kind}, and is "${value}".`,
        {},
      )
  }
  const plain = Object.entries(attributes.all()).filter(
    ([name, value]) => Object(value) !== value || name === 'class',
  )
  if (plain.length > 0) snapshot.attributes = Object.fromEntries(plain)
  noteDefaults(instance)
  await readQuery(instance)
  await component.mount?.({ ...attributes.all(), ...instance.props })
}
