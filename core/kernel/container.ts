import { AsyncLocalStorage } from 'node:async_hooks'
import { FluteError } from './errors.ts'

/**
 * A key for a service that has no class of its own.
 * @example const ApiUrl = new Token<string>('ApiUrl')
 */
export class Token<T> {
  declare protected readonly type: T
  constructor(readonly name: string) {}
}

export type ServiceKey<T> = Token<T> | (abstract new (...args: never[]) => T)
type Create<T> = (container: Container) => T

interface Binding {
  lifetime: 'singleton' | 'scoped' | 'factory'
  create: Create<unknown>
  onUse?: () => void
}

/** What a test puts in place of a site's services. */
export interface Replacements {
  /** Whether two keys are one declaration, from two loads of its file. */
  areCopies(a: ServiceKey<unknown>, b: ServiceKey<unknown>): boolean
  find(
    key: ServiceKey<unknown>,
    isBound: (key: ServiceKey<unknown>) => boolean,
  ): { value: unknown } | undefined
}

const current = new AsyncLocalStorage<Container>()

/**
 * Holds services. A site has one; each request, widget and class component runs in a child of it,
 * and `inject()` reads the innermost.
 */
export class Container {
  #parent?: Container
  /** The services being made right now. Making one is synchronous, so a family shares the list. */
  readonly #chain: ServiceKey<unknown>[]
  readonly #instances = new Map<ServiceKey<unknown>, unknown>()
  #bindings?: Map<ServiceKey<unknown>, Binding>
  #request?: Container
  /** They win over every binding, here and in each child. */
  #replacements?: Replacements
  /** For the scoped services that this request has made. */
  #onUse?: Map<ServiceKey<unknown>, () => void>
  /** @internal Is called at each use of a scoped service that is bound here from now on. */
  onScopedUse?: () => void

  /** @internal */
  constructor(parent?: Container, replacements?: Replacements) {
    this.#parent = parent
    this.#replacements = parent ? parent.#replacements : replacements
    this.#chain = parent ? parent.#chain : []
    this.#request = parent && parent.#request
  }

  /** Binds a value that already exists. */
  value<T>(key: ServiceKey<T>, value: NoInfer<T>): this {
    this.#bindings?.delete(key)
    this.#instances.set(key, value)
    return this
  }

  /** Binds a service that is made once, on first use. */
  singleton<T>(key: ServiceKey<T>, create?: Create<NoInfer<T>>): this {
    return this.#bind('singleton', key, create)
  }

  /** Binds a service that is made once for each request or command. */
  scoped<T>(key: ServiceKey<T>, create?: Create<NoInfer<T>>): this {
    return this.#bind('scoped', key, create)
  }

  /** Binds a service that is made anew for every use. */
  factory<T>(key: ServiceKey<T>, create?: Create<NoInfer<T>>): this {
    return this.#bind('factory', key, create)
  }

  has(key: ServiceKey<unknown>): boolean {
    return this.#isBound(key) || this.#replaced(key) !== undefined
  }

  get<T>(key: ServiceKey<T>): T {
    const replaced = this.#replaced(key)
    if (replaced) return replaced.value as T
    const holder = this.#holderOf(key)
    if (holder) return this.#resolve(key, holder)
    const copy = this.#replacements && this.#copyOf(key)
    if (!copy) throw this.#missing(key)
    return this.get(copy) as T
  }

  /** @internal */
  find<T>(key: ServiceKey<T>): T | undefined {
    const replaced = this.#replaced(key)
    if (replaced) return replaced.value as T
    const holder = this.#holderOf(key)
    return holder && this.#resolve(key, holder)
  }

  #replaced(key: ServiceKey<unknown>): { value: unknown } | undefined {
    return this.#replacements?.find(key, this.#isBound.bind(this))
  }

  #copyOf(key: ServiceKey<unknown>): ServiceKey<unknown> | undefined {
    const keys = [...this.#instances.keys(), ...(this.#bindings?.keys() ?? [])]
    const copy = keys.find((each) => this.#replacements?.areCopies(key, each))
    return copy ?? (this.#parent && this.#parent.#copyOf(key))
  }

  #isBound(key: ServiceKey<unknown>): boolean {
    return this.#holderOf(key) !== undefined
  }

  #resolve<T>(key: ServiceKey<T>, holder: Container): T {
    const binding = holder.#bindings?.get(key)
    if (!binding) {
      holder.#onUse?.get(key)?.()
      return holder.#instances.get(key) as T
    }
    if (binding.lifetime === 'factory') return this.#create(key, binding.create) as T

    const keeper = binding.lifetime === 'singleton' || holder.#request ? holder : this.#request
    if (!keeper) {
      throw new FluteError(
        'E_SERVICE_SCOPE',
        `${key.name} lives for one request, and is asked for outside one: ${this.#trail(key)}.`,
        { hint: 'A singleton outlives requests. Ask in the method that needs it, not in a field.' },
      )
    }
    if (binding.onUse) (keeper.#onUse ??= new Map()).set(key, binding.onUse)
    binding.onUse?.()
    if (!keeper.#instances.has(key)) keeper.#instances.set(key, keeper.#create(key, binding.create))
    return keeper.#instances.get(key) as T
  }

  /** Makes an instance of a class that is not bound, with `inject()` at work in it. */
  make<T>(type: new () => T): T {
    return this.#create(type, () => new type()) as T
  }

  /** Runs `work` with this container as the one that `inject()` and the helpers read. */
  run<T>(work: () => T): T {
    return current.run(this, work)
  }

  /**
   * Runs `work` in a request scope of its own, as a library's callback needs. For work on a
   * timer, give `defineJob()` a `schedule`: a job has its scope, and runs once among all servers.
   * @example feed.on('price', (price) => container.scope(() => settings().set('shop.price', price)))
   */
  scope<T>(work: (scope: Container) => T): T {
    const scope = new Container(this)
    scope.#request = scope
    return current.run(scope, work, scope)
  }

  /** @internal Lets go of all that this scope had, and makes it a request's under another container. */
  moveInto(parent: Container): void {
    this.#parent = parent
    this.#request = this
    this.#replacements = parent.#replacements
    this.#instances.clear()
  }

  #bind<T>(lifetime: Binding['lifetime'], key: ServiceKey<T>, create?: Create<T>): this {
    if (!create && key instanceof Token) {
      throw new FluteError('E_SERVICE_TOKEN', `The token ${key.name} needs a function to make it.`)
    }
    this.#instances.delete(key)
    this.#bindings ??= new Map()
    this.#bindings.set(key, {
      lifetime,
      create: create ?? (() => new (key as new () => T)()),
      onUse: lifetime === 'scoped' ? this.onScopedUse : undefined,
    })
    return this
  }

  #holderOf(key: ServiceKey<unknown>): Container | undefined {
    if (this.#instances.has(key) || this.#bindings?.has(key)) return this
    return this.#parent && this.#parent.#holderOf(key)
  }

  #create(key: ServiceKey<unknown>, create: Create<unknown>): unknown {
    if (this.#chain.includes(key)) {
      throw new FluteError('E_SERVICE_CYCLE', `Services need each other: ${this.#trail(key)}.`, {
        hint: 'Let one of them call inject() in the method that needs the other.',
      })
    }
    this.#chain.push(key)
    try {
      return current.run(this, create, this)
    } finally {
      this.#chain.pop()
    }
  }

  #missing(key: ServiceKey<unknown>): FluteError {
    const trail = this.#chain.length > 0 ? `: ${this.#trail(key)}` : ''
    const binding = key instanceof Token ? `value(${key.name}, …)` : `singleton(${key.name})`
    return new FluteError('E_SERVICE_MISSING', `Nothing is bound to ${key.name}${trail}.`, {
      hint: `Bind it in a provider's register(): container.${binding}.`,
    })
  }

  #trail(key: ServiceKey<unknown>): string {
    return [...this.#chain, key].map(({ name }) => name).join(' -> ')
  }
}

export const scopeIfAny = (): Container | undefined => current.getStore()

export function currentScope(): Container {
  const scope = current.getStore()
  if (scope) return scope
  throw new FluteError(
    'E_NO_SCOPE',
    'This helper needs a running site, and was called outside one.',
    {
      hint: 'Call it in a controller, widget, provider or command, not at the top of a file.',
    },
  )
}

/** Runs `work` apart from any scope, so that what it starts does not hold on to a request. */
export function outsideScope<T>(work: () => T): T {
  return current.run(undefined as unknown as Container, work)
}

/**
 * The service bound to `key`. It works in fields, constructors and methods.
 * @example class Checkout { #cart = inject(Cart) }
 */
export function inject<T>(key: ServiceKey<T>): T {
  return currentScope().get(key)
}

/** Like `inject`, for code that also runs outside a scope or before the service is bound. */
export function injectIfBound<T>(key: ServiceKey<T>): T | undefined {
  const scope = current.getStore()
  return scope?.find(key)
}
