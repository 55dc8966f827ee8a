import KoaRouter from '@koa/router'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { Names } from '../../kernel/names/names.ts'
import { Registry } from '../../kernel/names/registry.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { url, type UrlOptions } from '../../kernel/site-url.ts'
import { ANY_SEGMENT } from './route-path.ts'
import { Route, type RouteDeclaration } from './route.ts'

export interface RouteMatch {
  route: Route
  parameters: Record<string, string>
}

/** The root, the panel, and Flute's own addresses. */
const NO_PAGES = /^\/($|_|admin(\/|$))/

/** The routes of one build of the site. */
export class Routes {
  all: Route[] = []
  readonly #named: Registry<Route>
  /** By method and shape of path. */
  readonly #claims: Registry<Route>
  /** A router tries each of its routes in turn, so there is one for each first segment, made on first use. */
  readonly #routers = new Map<string, { koa: KoaRouter; routeOf: Map<unknown, Route> }>()
  readonly #segments = new Set<string>()
  readonly #names: Names
  readonly #givingWay = new WeakMap<Route, boolean>()

  constructor(names: Names) {
    this.#names = names
    this.#named = new Registry(names, 'route name')
    this.#claims = new Registry<Route>(names, 'route', {
      describe: (claim, { path }) => `the route ${claim.split(' ')[0]} ${path.text}`,
      // Its name stays, so that Flute's links lead to what the site has at that path.
      onDisplaced: (route) => void (this.all = this.all.filter((each) => each !== route)),
    })
  }

  add(declaration: RouteDeclaration, owner: string): void {
    const route = new Route(declaration, owner)
    const shape = route.path.shape(route.where)
    const served = [...new Set(route.methods)].every((method) =>
      this.#claims.add(`${method} ${shape}`, route, owner),
    )
    if (route.name) this.#named.add(route.name, route, owner)
    if (!served) return
    this.all.push(route)
    this.#segments.add(route.path.firstSegment)
    this.#routers.clear()
  }

  /** Adds a route that gives way to any module's of the same path or name. */
  addUnlessTaken(declaration: RouteDeclaration & { name: string }): void {
    const name = this.#named.has(declaration.name) ? undefined : declaration.name
    const taken = this.matching(declaration.path).some(({ route }) => route.methods.includes('GET'))
    if (!taken) this.add({ ...declaration, name }, 'flute')
    else if (name) this.#named.add(name, new Route(declaration, 'flute'), 'flute')
  }

  /** The routes that take a path, by any method, most specific first. */
  matching(path: string): RouteMatch[] {
    const written = path.split('/', 2)[1] ?? ''
    const segment = this.#segments.has(written) ? written : ANY_SEGMENT
    if (!this.#routers.has(segment)) this.#routers.set(segment, this.#compile(segment))
    const { koa, routeOf } = this.#routers.get(segment)!
    return koa.match(path, 'GET').path.flatMap((layer) => {
      const route = routeOf.get(layer)!
      const parameters = layer.params(path, layer.captures(path))
      return route.accepts(parameters) ? { route, parameters } : []
    })
  }

  /** Whether a route has this name, and the same word as a path does not lead to it or to a route of its own. */
  isOnlyName(name: string): boolean {
    const path = `/${name}`
    return (
      this.has(name) &&
      !this.matching(path).some(({ route }) => route.name === name || route.path.text === path)
    )
  }

  /** Whether a route is new in Flute, at a path where a site may have had an admin's page. */
  givesWay(route: Route): boolean {
    if (!this.#givingWay.has(route)) {
      const { methods, path, where, owner } = route
      const couldBePage = path.parameters.length === 0 && !NO_PAGES.test(path.text)
      const isNew = (method: string): boolean =>
        this.#names.isNew('route', `${method} ${path.shape(where)}`, owner)
      this.#givingWay.set(route, couldBePage && methods.every(isNew))
    }
    return this.#givingWay.get(route)!
  }

  has(name: string): boolean {
    return this.#named.has(name)
  }

  named(name: string): Route {
    const route = this.#named.get(name)
    if (route) return route
    throw new FluteError('E_ROUTE_MISSING', `There is no route named "${name}".`, {
      token: name,
      hint: didYouMean(String(name), this.#named.names()) ?? '"flute route:list" prints the names.',
    })
  }

  #compile(segment: string): { koa: KoaRouter; routeOf: Map<unknown, Route> } {
    const koa = new KoaRouter({ sensitive: true })
    const ranked = this.all
      .filter(({ path }) => [segment, ANY_SEGMENT].includes(path.firstSegment))
      .map((route) => ({ route, rank: route.path.rank }))
    ranked.sort((a, b) => Number(a.rank > b.rank) - Number(a.rank < b.rank))
    const layers = ranked.map(
      ({ route }) => [koa.register(route.path.pattern, route.methods, () => {}), route] as const,
    )
    return { koa, routeOf: new Map(layers) }
  }
}

/**
 * The address of a named route. Values that its path does not take go into the query string.
 * @example route('blog.show', { id: 7 })
 */
export function route(
  name: string,
  values: Record<string, unknown> | string | number = {},
  options?: UrlOptions,
): string {
  const { path } = inject(Routes).named(name)
  // A lone value is the first parameter's, as in PHP Flute.
  const [first] = path.parameters
  const named = typeof values !== 'object' && first ? { [first]: values } : values
  return url(path.fill(named as Record<string, unknown>, name), options)
}

/** Whether a route of that name exists, as one from an optional module may not. */
export function hasRoute(name: string): boolean {
  return inject(Routes).has(name)
}
