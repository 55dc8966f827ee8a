import { ComponentCall, type Props } from '../../components/component-call.ts'
import type { ComponentDefinition } from '../../components/component-definition.ts'
import { Components } from '../../components/components.ts'
import { inject, injectIfBound } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { Directive } from '../../views/directive.ts'
import { conditional } from '../../views/directives/conditions.ts'
import type { Frame } from '../../views/frame.ts'
import { Deferred, type Markup } from '../../views/markup.ts'
import type { Views, Vocabulary } from '../../views/views.ts'
import { namedProps } from './html-elements.ts'
import { EMITTERS } from './live-component.ts'
import { CurrentLive, isLiveClass } from './live-instance.ts'
import { mountLive } from './mount.ts'
import { OWN_STACK } from './runtime.ts'

const yoyo: Directive = {
  name: 'yoyo',
  arguments: [1, 3],
  compile(tag, code) {
    code.mention('component', tag.args[0])
    code.print(code.run(tag), { raw: true })
  },
  run: mountByName,
}

function mountByName(
  this: Frame,
  name: string,
  props: Props = {},
  { lazy, ...attributes }: Props = {},
): Promise<string> {
  const components = inject(Components)
  const definition = components.find(name, this.template?.source.file)
  if (!definition) throw components.missing(name)
  return mountLive(
    new ComponentCall(name, { ...props, ...attributes, 'yoyo:lazy': lazy }, this),
    definition,
  )
}

const mounted = (...args: Parameters<typeof mountByName>): Markup =>
  new Deferred((frame) => mountByName.apply(frame, args))

const emitter =
  (name: (typeof EMITTERS)[number], written: string) =>
  (...args: never[]): void => {
    const live = injectIfBound(CurrentLive)
    if (!live)
      throw new FluteError('E_TEMPLATE_RUNTIME', `${written} works only in a live component.`)
    Reflect.apply(live.component[name], live.component, args)
  }

const spinning = (): boolean => injectIfBound(CurrentLive)?.spinning ?? false

const spinningBlock: Directive = {
  ...conditional('spinning', [0, 1], (tag, code) =>
    [code.run(tag, [], 'spinning'), ...code.arguments(tag)].join(' && '),
  ),
  tight: true,
  run: spinning,
}

const scripts = (): Markup =>
  new Deferred((frame) => frame.rendering.views.markers.stack(OWN_STACK))

export const LIVE_LANGUAGE: Vocabulary = {
  directives: [
    yoyo,
    spinningBlock,
    { name: 'yoyo_scripts', arguments: [0, 1], tight: true, run: scripts },
    ...EMITTERS.map((name) => ({ name, silent: true, run: emitter(name, `@${name}`) })),
  ],
  helpers: {
    yoyo: mounted,
    yoyo_render: mounted,
    yoyo_scripts: scripts,
    encode_vals: (values: object) => JSON.stringify(values),
    ...Object.fromEntries(EMITTERS.map((name) => [name, emitter(name, `${name}()`)])),
  },
  variables: { spinning },
}

/** Has the tag of a live component mount it, where any other component is simply rendered. */
export function mountLiveComponents(components: Components, views: Views): void {
  const known = new WeakMap<ComponentDefinition, boolean>()
  components.rendererFor = (definition) => {
    if (!known.has(definition)) {
      const isLive =
        definition.kind === 'class'
          ? isLiveClass(definition.type)
          : definition.kind === 'template' &&
            namedProps(views.templates.get(definition.file)) !== undefined
      known.set(definition, isLive)
    }
    return known.get(definition) ? mountLive : undefined
  }
}
