import type Qs from 'qs'
import { Refusal } from '../../fields/refusal.ts'
import { parseFields } from '../../http/body.ts'
import { request } from '../../http/request.ts'
import { FluteError } from '../../kernel/errors.ts'
import { type Binding, bindingOf, shownValue, valueFor } from './bindings.ts'
import { spell } from './kinds.ts'
import type { LiveInstance } from './live-instance.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const qs = onDemand<typeof Qs>('qs')

function mirrored(instance: LiveInstance): [key: string, binding: Binding][] {
  return [...instance.specs].flatMap(([name, { url }]): [string, Binding][] => {
    if (!url) return []
    const binding = bindingOf(instance, name, true)
    if (binding) return [[url === true ? name : url, binding]]
    throw new FluteError('E_LIVE_MEMBER', `The prop "${name}" cannot stand in a query string.`, {
      hint: 'Mirror text, a number, a boolean, a date or a list of them, or give it a hydrator.',
    })
  })
}

function queryOf(key: string, binding: Binding): string {
  const value = shownValue(binding)
  const spelt =
    Array.isArray(value) && value.length > 0 ? value.map((each) => spell(each)) : spell(value)
  return qs().stringify({ [key]: spelt }, { arrayFormat: 'brackets' })
}

export const mirroredKeys = (instance: LiveInstance): string[] =>
  mirrored(instance).map(([key]) => key)

/** Takes the props' present values as those that the query string leaves out. */
export function noteDefaults(instance: LiveInstance): void {
  const defaults = mirrored(instance).map(([key, binding]) => [key, queryOf(key, binding)])
  if (defaults.length > 0) instance.snapshot.defaults = Object.fromEntries(defaults)
}

/** Sets the mirrored props from the page's address. A value that does not fit counts as absent. */
export async function readQuery(instance: LiveInstance): Promise<void> {
  for (const [key, binding] of mirrored(instance)) {
    const usual = parseFields(instance.snapshot.defaults?.[key] ?? '')[key]
    const given = request().get(key)
    for (const input of given === undefined && !instance.spinning ? [] : [given, usual]) {
      const value = input === undefined ? new Refusal('required') : await valueFor(binding, input)
      if (value instanceof Refusal) continue
      binding.set(value)
      break
    }
  }
}

/** The component's part of the query string. */
export function ownQuery(instance: LiveInstance): string {
  return mirrored(instance)
    .map(([key, binding]) => [key, queryOf(key, binding)] as const)
    .flatMap(([key, text]) => (text === instance.snapshot.defaults?.[key] ? [] : text))
    .join('&')
}

/** Has `request()` and `currentUrl()` see the address that the browser is about to show. */
export function showQuery(instance: LiveInstance): void {
  const keys = mirroredKeys(instance)
  if (keys.length === 0) return
  const others = Object.entries(request().query).filter(([key]) => !keys.includes(key))
  const query = [qs().stringify(Object.fromEntries(others)), ownQuery(instance)]
    .filter(Boolean)
    .join('&')
  request().moveTo(request().path, query)
}
