import { propName, type Props } from '../../components/component-call.ts'
import { modelOfRecord } from '../../database/entity-model.ts'
import { isEntity } from '../../database/entity-state.ts'
import { Refusal } from '../../fields/refusal.ts'
import { isPlainObject, stepsOf, valueAt } from '../../kernel/plain-data.ts'
import type { PropOptions } from './decorators.ts'
import { convert, declaredKind, type Kind, kindOfValue } from './kinds.ts'
import type { LiveInstance } from './live-instance.ts'

/** A prop, or a part of one, that the browser may change. */
export interface Binding {
  path: string
  spec: PropOptions
  kind: Kind
  nullable: boolean
  inEntity: boolean
  get(): unknown
  set(value: unknown): void
}

/** `form.tags` for `form[tags][]`, and `reviewId` for `review-id`. */
export function pathOf(instance: LiveInstance, written: string): string[] {
  const [name = '', ...rest] = stepsOf(written)
  return [instance.specs.has(name) ? name : propName(name), ...rest]
}

export const namesProp = (instance: LiveInstance, written: string): boolean =>
  instance.specs.has(pathOf(instance, written)[0]!)

/** Undefined unless the browser may write there. It can fill in a shape, and never add to it. */
export function bindingOf(
  instance: LiveInstance,
  written: string,
  fromUrl = false,
): Binding | undefined {
  const steps = pathOf(instance, written)
  const [name = '', ...rest] = steps
  const path = steps.join('.')
  const spec = instance.specs.get(name)
  if (!spec) return undefined
  const allowed = Array.isArray(spec.writable)
    ? spec.writable.some((field) => `${rest.join('.')}.`.startsWith(`${field}.`))
    : spec.writable
  if (!(allowed || fromUrl) || (spec.hydrator && rest.length > 0)) return undefined

  let holder: unknown = instance.values
  for (const step of steps.slice(0, -1)) {
    holder = valueAt(holder, [step])
    const chosen = step === name && Array.isArray(spec.writable) && isEntity(holder)
    if (!(chosen || isPlainObject(holder) || Array.isArray(holder))) return undefined
  }
  const [target, key] = [holder as Props, steps.at(-1)!]
  const inEntity = isEntity(target)
  const column = inEntity ? modelOfRecord(target).properties.get(key) : undefined
  const exists = inEntity ? column?.scalar : Object.prototype.propertyIsEnumerable.call(target, key)
  if (rest.length > 0 && !exists) return undefined

  const [first, current] = [valueAt(instance.initial, steps), target[key]]
  const kind =
    (rest.length === 0 ? declaredKind(spec.type) : undefined) ??
    (valueAt(instance.fields.kinds, [path]) as Kind | undefined) ??
    kindOfValue(first) ??
    kindOfValue(current) ??
    (/^(number|boolean|bigint|date)$/i.exec(column?.type ?? '')?.[0].toLowerCase() as Kind) ??
    (Array.isArray(current) ? 'string[]' : emptyKind(instance, name))
  if (kind === 'object' && !spec.hydrator) return undefined
  return {
    path,
    spec,
    kind,
    inEntity,
    nullable: column ? Boolean(column.nullable) : first == null,
    get: () => target[key],
    set: (value) => void (target[key] = value),
  }
}

const emptyKind = ({ snapshot, isTemplate }: LiveInstance, name: string): Kind =>
  (valueAt(snapshot.offers?.fields, [name]) as Kind | undefined) ?? (isTemplate ? 'any' : 'string')

/** The value for a binding, or the reason why the input is none. */
export async function valueFor(
  { spec, kind, nullable }: Binding,
  input: unknown,
): Promise<unknown> {
  if (!spec.hydrator) return convert(input, kind, nullable)
  if (nullable && (input === '' || input === null)) return null
  try {
    return await spec.hydrator.hydrate(input as never)
  } catch {
    return new Refusal('invalid')
  }
}

/** A binding's value as the browser knows it. */
export function shownValue({ spec, get }: Binding): unknown {
  return spec.hydrator && get() != null ? spec.hydrator.dehydrate(get() as never) : get()
}
