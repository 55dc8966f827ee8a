import { renderInstance } from '../../components/class-component.ts'
import type { ComponentCall } from '../../components/component-call.ts'
import { renderTemplateComponent } from '../../components/template-component.ts'
import { FluteError } from '../../kernel/errors.ts'
import { mistakes } from '../../kernel/mistakes/mistakes.ts'
import { Attributes } from '../../views/attributes.ts'
import { SELF, TemplateThis } from '../../views/template-this.ts'
import { bindControls } from './bind-controls.ts'
import { listenersOf } from './calls.ts'
import { HtmlElements } from './html-elements.ts'
import { lifetimeOf } from './lifetime.ts'
import type { LiveInstance } from './live-instance.ts'
import { mirroredKeys } from './query-props.ts'
import { viewNameOf } from './yoyo/methods.ts'
import { noteOffers } from './yoyo/offers.ts'
import { mistakesOf } from './yoyo/warnings.ts'

/** Renders a live component, with all that the browser needs on its root element. */
export async function renderLive(instance: LiveInstance, call: ComponentCall): Promise<string> {
  const { snapshot, definition, id } = instance
  const { markers, options } = call.caller.rendering.views
  const content = await (snapshot.lazy
    ? renderPlaceholder(instance, call)
    : renderContent(instance, call))
  if (!instance.spinning && call.slots.size > 0) {
    await call.fillSlots(call.caller)
    const slots = [...call.slots].filter(([, slot]) => !slot.scoped)
    snapshot.slots = Object.fromEntries(
      slots.map(([name, slot]) => [name, markers.resolve(String(slot), [])]),
    )
  }

  let html = new HtmlElements(content)
  if (!html.root) html = new HtmlElements(`<div>${content}</div>`)
  const root = html.root
  if (!root) {
    throw new FluteError('E_LIVE_MARKUP', `The tags of "${definition.name}" do not pair up.`, {
      hint: 'Look for an end tag that has no start.',
    })
  }
  try {
    if (!snapshot.lazy) {
      noteOffers(html, instance)
      bindControls(html, instance, options.development)
    }
  } catch (error) {
    throw error instanceof FluteError && definition.file
      ? Object.assign(error, { place: { file: definition.file } })
      : error
  }
  if (options.development && !snapshot.lazy)
    for (const mistake of mistakesOf(instance)) mistakes()?.note(mistake)
  const effects = lifetimeOf(instance.component).effects.splice(0)
  html.set(root, {
    id: root.attributes.id ?? (snapshot.attributes?.id as string | undefined) ?? id,
    'yoyo:id': id,
    'yoyo:name': snapshot.component,
    'yoyo:listen': Object.keys(listenersOf(instance)).join(' ') || root.attributes['yoyo:listen'],
    'yoyo:url': (!snapshot.lazy && mirroredKeys(instance).join(' ')) || undefined,
    'yoyo:effects': effects.length > 0 ? JSON.stringify(effects) : undefined,
    'yoyo:state': instance.seal(),
    ...(snapshot.lazy && {
      'aria-busy': 'true',
      'yoyo:on': call.props['yoyo:lazy'] === 'load' ? 'load' : 'revealed',
    }),
  })
  return String(html)
}

async function renderPlaceholder(
  { component }: LiveInstance,
  { caller }: ComponentCall,
): Promise<string> {
  return caller.escape(await component.placeholder?.())
}

async function renderContent(instance: LiveInstance, call: ComponentCall): Promise<string> {
  const { definition, component, snapshot } = instance
  const { views } = call.caller.rendering
  if (definition.kind !== 'template') {
    await component.beforeRender?.()
    const data = {
      attributes: new Attributes(snapshot.attributes),
      ...(await component.viewData?.()),
    }
    const { owner, name } = definition
    const viewName =
      (!component.render && viewNameOf(views, owner, name)) || `${owner}::components.${name}`
    return renderInstance(call, component, viewName, (template) => {
      instance.template = template
      return { ...data, ...lifetimeOf(component).data }
    })
  }

  const { offered } = instance
  const template = (instance.template = views.templates.get(definition.file))
  const isPassed = (name: string): boolean =>
    !Object.hasOwn(offered, name) || Object.hasOwn(template.facts.schemas ?? {}, name)
  const given = Object.entries(instance.props).filter(
    ([name, value]) => value !== undefined && isPassed(name),
  )
  const own = call.withProps(Object.fromEntries(given))
  const state = (instance.state = views.helpers.create({
    ...offered,
    [SELF]: new TemplateThis(component),
  }))
  const html = await renderTemplateComponent(own, template, state)
  // The defaults in @props are known only now.
  for (const name of snapshot.writable ?? [])
    if (Object.hasOwn(state, name)) instance.values[name] ??= state[name]
  return html
}
