import type { CacheLifetime } from '../cache/cache.ts'
import type { ComponentClass } from '../components/component.ts'
import { isComponentClass } from '../components/components.ts'
import { component, h } from '../components/elements.ts'
import { redirect } from '../http/redirect.ts'
import { request } from '../http/request.ts'
import { actionOf, type ControllerClass } from '../http/routing/decorators.ts'
import { joinPaths } from '../http/routing/route-path.ts'
import {
  METHODS,
  type MiddlewareEntry,
  type RouteDeclaration,
  type RouteHandler,
} from '../http/routing/route.ts'
import { FluteError } from '../kernel/errors.ts'
import { url } from '../kernel/site-url.ts'
import { defineSection } from '../views/directives/sections.ts'
import { Deferred, type Markup } from '../views/markup.ts'
import { view, type ViewData } from '../views/view.ts'

/** What serves a route: a function, a controller's method, or a component's class. */
export type RouteTarget =
  RouteHandler | [controller: ControllerClass, method: string] | ComponentClass

export interface RouteGroup {
  prefix?: string
  middleware?: MiddlewareEntry | MiddlewareEntry[]
  /** Put before the name of each route. */
  name?: string
}

/** A route being declared. Its methods match the options of the decorators. */
export class RouteBuilder {
  readonly #route: RouteDeclaration
  readonly #namePrefix: string

  /** @internal */
  constructor(route: RouteDeclaration, namePrefix: string) {
    this.#route = route
    this.#namePrefix = namePrefix
  }

  name(name: string): this {
    return this.#set({ name: this.#namePrefix + name })
  }

  where(patterns: Record<string, string | RegExp>): this {
    return this.#set({ where: { ...this.#route.where, ...patterns } })
  }

  defaults(defaults: Record<string, unknown>): this {
    return this.#set({ defaults })
  }

  data(data: Record<string, unknown>): this {
    return this.#set({ data })
  }

  middleware(...entries: (MiddlewareEntry | MiddlewareEntry[])[]): this {
    return this.#set({ middleware: [...this.#route.middleware!, ...entries.flat()] })
  }

  cache(lifetime: CacheLifetime = true): this {
    return this.#set({ cache: lifetime })
  }

  withoutCsrf(): this {
    return this.#set({ csrf: false })
  }

  #set(values: Partial<RouteDeclaration>): this {
    Object.assign(this.#route, values)
    return this
  }
}

/**
 * Declares routes in a module's `routes.ts`.
 * @example
 * export default function routes(router: Router): void {
 *   router.view('/about', 'shop::pages.about').name('shop.about')
 * }
 */
export class Router {
  readonly #routes: RouteDeclaration[]
  #group = { prefix: '', middleware: [] as MiddlewareEntry[], name: '' }

  /** @internal */
  constructor(routes: RouteDeclaration[]) {
    this.#routes = routes
  }

  get(path: string, target: RouteTarget): RouteBuilder {
    return this.match(['GET'], path, target)
  }

  post(path: string, target: RouteTarget): RouteBuilder {
    return this.match(['POST'], path, target)
  }

  put(path: string, target: RouteTarget): RouteBuilder {
    return this.match(['PUT'], path, target)
  }

  patch(path: string, target: RouteTarget): RouteBuilder {
    return this.match(['PATCH'], path, target)
  }

  delete(path: string, target: RouteTarget): RouteBuilder {
    return this.match(['DELETE'], path, target)
  }

  any(path: string, target: RouteTarget): RouteBuilder {
    return this.match(METHODS, path, target)
  }

  match(methods: string[], path: string, target: RouteTarget): RouteBuilder {
    if (Array.isArray(target)) return this.#add(methods, path, actionOf(...target))
    const handler: RouteHandler = isComponentClass(target)
      ? (props) => asPage(h(target, props))
      : target
    return this.#add(methods, path, { handler, action: target.name || 'function' })
  }

  /** A view, which gets the path's parameters and `data`. */
  view(path: string, name: string, data: ViewData = {}): RouteBuilder {
    return this.#add(['GET'], path, {
      handler: (parameters: object) => view(name, { ...parameters, ...data }),
      action: `view ${name}`,
    })
  }

  /** A component, which gets the path's parameters as props, inside the theme's layout. */
  component(path: string, name: string): RouteBuilder {
    return this.#add(['GET'], path, {
      handler: (props) => asPage(component(name, props)),
      action: `component ${name}`,
    })
  }

  /** `to` may repeat the parameters of `path`, as in `redirect('/old/{id}', '/new/{id}')`. */
  redirect(path: string, to: string, status = 302): RouteBuilder {
    const handler = (values: Record<string, string>): ReturnType<RouteHandler> => {
      const steps = (name: string): string[] => (values[name] ?? '').split('/').filter(Boolean)
      const filled = to.replace(/\{(\w+)[?*]?\}/g, (_, name) =>
        steps(name).map(encodeURIComponent).join('/'),
      )
      const query = /[?#]/.test(filled) ? '' : request().context.search
      return redirect((/^\/(?!\/)/.test(to) ? url(filled) : filled) + query, status)
    }
    return this.#add(['GET'], path, { handler, action: `redirect ${to}` })
  }

  group(
    { prefix = '', middleware = [], name = '' }: RouteGroup,
    declare: (router: Router) => void,
  ): void {
    const outer = this.#group
    this.#group = {
      prefix: joinPaths(outer.prefix, prefix),
      middleware: outer.middleware.concat(middleware),
      name: outer.name + name,
    }
    const result: unknown = declare(this)
    this.#group = outer
    if (result instanceof Promise) {
      // What it declared after its first await would be outside the group, and outside its middleware.
      throw new FluteError('E_ROUTE', 'The function of a route group must not be async.')
    }
  }

  #add(
    methods: string[],
    path: string,
    action: Pick<RouteDeclaration, 'handler' | 'action' | 'middleware'>,
  ): RouteBuilder {
    const { prefix, middleware, name } = this.#group
    const route = {
      ...action,
      methods,
      path: joinPaths(prefix, path),
      middleware: [...middleware, ...(action.middleware ?? [])],
    }
    this.#routes.push(route)
    return new RouteBuilder(route, name)
  }
}

/** Puts content into the theme's layout, unless it turns out to be a whole document. */
function asPage(content: Markup): Markup {
  return new Deferred(async (frame) => {
    const html = await frame.escape(content)
    if (/^\s*<(!doctype|html)/i.test(html)) return html
    defineSection(frame, 'content', html)
    return frame.escape(view('layouts.app'))
  })
}
