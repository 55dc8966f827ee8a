import type { CacheLifetime } from '../cache/cache.ts'
import { Container, currentScope } from '../kernel/container.ts'
import { valueAt } from '../kernel/plain-data.ts'
import { assertLifetime, cachedFragment } from '../views/cached-fragment.ts'
import { fingerprint } from '../views/fingerprint.ts'
import { Frame } from '../views/frame.ts'
import { Deferred, type Output } from '../views/markup.ts'
import type { Views } from '../views/views.ts'
import { schemasOf } from './class-component.ts'
import type { ComponentCall } from './component-call.ts'
import type { ComponentDefinition } from './component-definition.ts'
import { takeProps } from './props.ts'
import { makeComponent } from './provide.ts'

/** A class's or a function's own `cache`, or for a template its entry in `views.cachedComponents`. */
export function lifetimeOfComponent(
  definition: ComponentDefinition,
  { options }: Views,
): CacheLifetime | undefined {
  if (definition.kind === 'class') return definition.type.cache
  if (definition.kind === 'function') return (definition.render as { cache?: CacheLifetime }).cache
  const { owner, name } = definition
  return valueAt(options.cachedComponents, [owner === 'flute' ? name : `${owner}::${name}`]) as
    CacheLifetime | undefined
}

/** What a class adds to its key. The instance is made for this alone, so that the render's own reads are seen. */
async function ownKey(
  call: ComponentCall,
  definition: ComponentDefinition,
): Promise<unknown[] | undefined> {
  if (definition.kind !== 'class' || !definition.type.prototype.cacheKey) return undefined
  const instance = makeComponent(definition.type, new Container(currentScope()))
  Object.assign(
    instance,
    takeProps(call, { ...instance, ...schemasOf(definition.type, instance) }).props,
  )
  return [await instance.cacheKey!()]
}

/** Renders a component as a fragment, keyed by its props and by what its slots come to. */
export async function renderCached(
  call: ComponentCall,
  definition: ComponentDefinition,
  lifetime: CacheLifetime,
  render: (call: ComponentCall) => Output,
): Promise<string> {
  assertLifetime(lifetime, `the component "${call.name}"`)
  const { caller } = call
  const isLazy =
    definition.kind === 'class'
      ? 'provide' in definition.type.prototype
      : definition.kind === 'template' &&
        caller.rendering.views.templates.get(definition.file).facts.lazySlots
  if (!isLazy) await call.fillSlots(caller)
  // These slots turn on what the component gives them, so they cannot be rendered for a key first.
  if ([...call.slots.values()].some(({ scoped }) => scoped || isLazy)) return render(call)

  const slots = [...call.slots].map(([name, slot]) => [name, String(slot), slot.attributes])
  const own = await ownKey(call, definition)
  const key = (): string | undefined =>
    fingerprint(
      [definition.owner, definition.name, call.props, call.offered, slots, caller.context, own],
      own !== undefined,
    )
  const content = new Deferred(({ rendering }) => {
    const frame = new Frame(rendering, caller.state, caller.template, caller)
    frame.offset = caller.offset
    return render(call.withProps(call.props, frame))
  })
  return caller.absorb(await cachedFragment(key, lifetime, () => content, caller))
}
