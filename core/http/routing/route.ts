import type { Context, Next } from 'koa'
import type { CacheLifetime } from '../../cache/cache.ts'
import { FluteError } from '../../kernel/errors.ts'
import { assertLifetime } from '../../views/cached-fragment.ts'
import type { Reply } from '../replies.ts'
import { RoutePath } from './route-path.ts'

export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']

/** Any Koa middleware. Ours may also answer by returning a view, a redirect or a response. */
export type MiddlewareFunction = (context: Context, next: Next, ...parameters: string[]) => unknown

/** A function, or a name with its parameters, such as `throttle:5,60`. */
export type MiddlewareEntry = string | MiddlewareFunction

export type RouteHandler = (parameters: never) => Reply | Promise<Reply>

export interface RouteOptions {
  name?: string
  /** A pattern for the whole of a parameter. A value that fails it is left to the next route. */
  where?: Record<string, string | RegExp>
  /** Values for optional parameters that are absent. */
  defaults?: Record<string, unknown>
  /** Anything that middleware and views should know of the route. */
  data?: Record<string, unknown>
  middleware?: MiddlewareEntry[]
  /** False for a route that other sites post to, such as a webhook. */
  csrf?: boolean
  /** Stores the page for guests: until what it read changes, or for at most this many seconds. */
  cache?: CacheLifetime
  /** Asked at each request. While it says no, the path is left to the next route. */
  when?: () => boolean | Promise<boolean>
}

/** A route as it was declared. */
export interface RouteDeclaration extends RouteOptions {
  methods: string[]
  path: string
  handler: RouteHandler
  /** What `route:list` calls the handler. */
  action: string
  file?: string
  /** The class whose method serves it. */
  controller?: unknown
  /** Whether it stands for the paths that no route has. */
  fallback?: boolean
}

export class Route {
  readonly methods: string[]
  readonly path: RoutePath
  readonly name?: string
  readonly where: Record<string, RegExp> = {}
  readonly middleware: MiddlewareEntry[]

  constructor(
    readonly declared: RouteDeclaration,
    readonly owner: string,
  ) {
    this.methods = declared.methods.map((method) => method.toUpperCase().replace('HEAD', 'GET'))
    this.path = new RoutePath(declared.path)
    this.name = declared.name
    this.middleware = declared.middleware ?? []
    assertLifetime(declared.cache, `the route ${declared.path}`)
    const unknown = this.methods.find((method) => !METHODS.includes(method))
    if (unknown) throw this.#fault(`has the unknown method ${unknown}`)
    for (const [name, pattern] of Object.entries(declared.where ?? {})) {
      if (!this.path.parameters.includes(name))
        throw this.#fault(`has no parameter "${name}" for "where" to check`)
      const { source, flags } = new RegExp(pattern)
      this.where[name] = new RegExp(`^(?:${source})$`, flags.replace(/[gym]/g, ''))
    }
  }

  accepts(parameters: Record<string, string>): boolean {
    return Object.entries(this.where).every(
      ([name, pattern]) => parameters[name] === undefined || pattern.test(parameters[name]),
    )
  }

  #fault(cause: string): FluteError {
    return new FluteError('E_ROUTE', `The route ${this.path.text} ${cause}.`)
  }
}
