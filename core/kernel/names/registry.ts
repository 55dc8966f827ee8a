import type { Names } from './names.ts'

export interface RegistryOptions<Value> {
  /** What a message calls a name; `the <kind> "<name>"` unless given. */
  describe?(name: string, value: Value): string
  /** Told of a value of Flute's that a site's has taken the place of. */
  onDisplaced?(value: Value, name: string): void
}

/** Things of one kind by name, each with its owner: `flute`, a module's key, or `theme <key>`. */
export class Registry<Value> {
  readonly #names: Names
  readonly #kind: string
  readonly #options: RegistryOptions<Value>
  readonly #values = new Map<string, Value>()
  readonly #owners = new Map<string, string>()

  constructor(names: Names, kind: string, options: RegistryOptions<Value> = {}) {
    this.#names = names
    this.#kind = kind
    this.#options = options
  }

  /** Says whether `owner` has got the name. It has not if the name is new in Flute, and a site's already. */
  add(name: string, value: Value, owner: string): boolean {
    const first = this.#owners.get(name)
    if (first !== undefined) {
      const what = this.#options.describe?.(name, value) ?? `the ${this.#kind} "${name}"`
      if (this.#names.settle(this.#kind, name, what, first, owner) === first) return false
      this.#options.onDisplaced?.(this.#values.get(name)!, name)
    }
    this.replace(name, value, owner)
    return true
  }

  /** For kinds in which the last word wins, as a child theme's does. */
  replace(name: string, value: Value, owner: string): void {
    this.#values.set(name, value)
    this.#owners.set(name, owner)
  }

  /** In the order in which they were added. */
  get all(): ReadonlyMap<string, Value> {
    return this.#values
  }

  get(name: string): Value | undefined {
    return this.#values.get(name)
  }

  has(name: string): boolean {
    return this.#values.has(name)
  }

  ownerOf(name: string): string | undefined {
    return this.#owners.get(name)
  }

  names(): string[] {
    return [...this.#values.keys()]
  }

  values(): Value[] {
    return [...this.#values.values()]
  }
}
