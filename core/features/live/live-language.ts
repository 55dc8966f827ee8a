import { ComponentCall, type Props } from '../../components/component-call.ts'
import type { ComponentDefinition } from '../../components/component-definition.ts'
import { Components } from '../../components/components.ts'
import { inject, injectIfBound } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { Directive } from '../../views/directive.ts'
import { condition } from '../../views/directives/conditions.ts'
import type { Frame } from '../../views/frame.ts'
import type { Views, Vocabulary } from '../../views/views.ts'
import { EMITTERS } from './live-component.ts'
import { CurrentLive, isLiveClass } from './live-instance.ts'
import { mountLive } from './mount.ts'
import { namedProps } from './render-live.ts'

const yoyo: Directive = {
  name: 'yoyo',
  arguments: [1, 3],
  compile(tag, code) {
    code.mention('component', tag.args[0])
    code.print(code.run(tag), { raw: true })
  },
  run(this: Frame, name: string, props: Props = {}, { lazy, ...attributes }: Props = {}) {
    const components = inject(Components)
    const definition = components.find(name, this.template?.source.file)
    if (!definition) throw components.missing(name)
    return mountLive(
      new ComponentCall(name, { ...props, ...attributes, 'yoyo:lazy': lazy }, this),
      definition,
    )
  },
}

const emitter = (name: (typeof EMITTERS)[number]): Directive => ({
  name,
  silent: true,
  run(...args: never[]) {
    const live = injectIfBound(CurrentLive)
    if (!live)
      throw new FluteError('E_TEMPLATE_RUNTIME', `@${name} works only in a live component.`)
    Reflect.apply(live.component[name], live.component, args)
  },
})

const spinning = (): boolean => injectIfBound(CurrentLive)?.spinning ?? false

export const LIVE_LANGUAGE: Vocabulary = {
  directives: [yoyo, condition('spinning', spinning, [0, 0]), ...EMITTERS.map(emitter)],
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
