import type { Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'

/** A template's variables. Helpers are on its prototype, so making one copies nothing. */
export type State = Record<string | symbol, unknown>

const GLOBAL_FUNCTIONS =
  /^(parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI(Component)?|structuredClone|console|atob|btoa)$/

/** Gives `target` a variable that is worked out when it is read, and that data can still replace. */
export function defineLazy(target: object, name: string, get: (this: State) => unknown): void {
  Object.defineProperty(target, name, {
    get,
    configurable: true,
    set(this: State, value: unknown) {
      Object.defineProperty(this, name, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      })
    },
  })
}

/** What every template can use: JavaScript's classes, under the helpers of Flute and of modules. */
export class Helpers {
  readonly prototype: State
  /** An object from a constructor has room for its fields, and one from `Object.create` has to grow. */
  readonly #State: new () => State
  readonly #claimed: Registry<unknown>

  constructor(names: Names) {
    this.#claimed = new Registry(names, 'template helper', {
      onDisplaced: (_, name) => void delete this.prototype[name],
    })
    const builtIns: State = Object.create(null)
    for (const name of Object.getOwnPropertyNames(globalThis)) {
      if (/^[A-Z]/.test(name) || GLOBAL_FUNCTIONS.test(name)) {
        defineLazy(builtIns, name, () => (globalThis as State)[name])
      }
    }
    this.prototype = Object.create(builtIns)
    this.#State = Object.assign(function () {}, { prototype: this.prototype }) as never
  }

  /** Says whether the name is now this helper's. */
  add(name: string, value: unknown, owner: string): boolean {
    if (!this.#claimed.add(name, value, owner)) return false
    this.prototype[name] = value
    return true
  }

  addLazy(name: string, get: (this: State) => unknown, owner: string): void {
    if (this.#claimed.add(name, get, owner)) defineLazy(this.prototype, name, get)
  }

  names(): string[] {
    return this.#claimed.names()
  }

  create(data?: object): State {
    const state = new this.#State()
    return data ? Object.assign(state, data) : state
  }
}

/** A copy of a state with more data, as an include or a layout gets. */
export function extendState(state: State, ...data: (object | undefined)[]): State {
  return Object.assign(Object.create(Object.getPrototypeOf(state)), state, ...data)
}

const snapshots = new WeakSet<object>()

/** Edge's `state`: all of a template's data. */
export function snapshotOf(state: State): object {
  const snapshot = Object.fromEntries(Object.entries(state))
  snapshots.add(snapshot)
  return snapshot
}

export const isSnapshot = (value: unknown): boolean => snapshots.has(value as object)

export function namesIn(state: object | null): string[] {
  if (!state || !Object.getPrototypeOf(state)) return []
  return [...Object.getOwnPropertyNames(state), ...namesIn(Object.getPrototypeOf(state))]
}
