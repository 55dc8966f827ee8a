import type { Props } from '../../components/component-call.ts'
import { onRollback } from '../../database/outcome/on-rollback.ts'
import type { Redirect } from '../../http/redirect.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'

/** What a live component asks of the browser. */
export type Effect =
  | { type: 'event'; name: string; args: unknown[]; to?: 'up' | 'self' | { target: string } }
  | { type: 'browser'; name: string; detail: unknown }

/** What one request keeps beside a component's own fields. */
export class Lifetime {
  readonly effects: Effect[] = []
  readonly computed = new Map<string | symbol, Map<string, unknown>>()
  /** More variables for the template, from `set()`. */
  readonly data: Props = {}
  readonly #identities = new Map<unknown, number>()
  /** The component's name, and whose it is. */
  name = ''
  owner = ''
  /** False in the page's first render. */
  updating = false
  /** The written paths whose controls were being typed in when the server last changed them, and so missed that. */
  behind: string[] = []
  redirect?: Redirect
  skipsRender = false
  errorsReset = false
  /** The props, and the messages for values that could not be given to them. */
  input: () => Props = () => ({})
  refusals: () => Record<string, string[]> = () => ({})

  /** The browser does not hear of what happened in a transaction that was rolled back. */
  addEffect(effect: Effect): void {
    const { effects } = this
    effects.push(effect)
    onRollback(() => effects.includes(effect) && effects.splice(effects.indexOf(effect), 1))
  }

  /** The result of `work`, which runs once for each name and list of arguments. */
  compute(name: string | symbol, args: unknown[], work: () => unknown): unknown {
    const results = this.computed.get(name) ?? new Map<string, unknown>()
    const key = this.keyOf(args)
    if (!results.has(key)) results.set(key, work())
    this.computed.set(name, results)
    return results.get(key)
  }

  keyOf(args: unknown[]): string {
    const identities = this.#identities
    return JSON.stringify(args, (_, value: unknown) => {
      if (typeof value === 'bigint') return { bigint: String(value) }
      if (Object(value) !== value || Array.isArray(value) || isPlainObject(value)) return value
      if (!identities.has(value)) identities.set(value, identities.size)
      return { object: identities.get(value) }
    })
  }
}

const lifetimes = new WeakMap<object, Lifetime>()

export function lifetimeOf(component: object): Lifetime {
  if (!lifetimes.has(component)) lifetimes.set(component, new Lifetime())
  return lifetimes.get(component)!
}
