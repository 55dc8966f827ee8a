import { parse } from 'node:querystring'
import { chooseLocale } from '../../i18n/locales.ts'
import { __ } from '../../i18n/translator.ts'
import type { SiteUrl } from '../../kernel/site-url.ts'
import { HttpError } from '../http-error.ts'
import type { Reply } from '../replies.ts'
import { request } from '../request.ts'
import { Route } from '../routing/route.ts'
import type { RouteMatch, Routes } from '../routing/routes.ts'
import type { FormerAddresses } from './former-addresses.ts'

/** What the address of a request says. */
export interface Address {
  /** Without the prefix of `APP_URL`; undefined outside it. */
  path?: string
  /** The language that it names, if the site offers that. */
  locale?: string
}

/** Serves paths that no route has, as admins' pages do. What it serves is stored for guests. */
export interface Fallback {
  /** The name of its route, by which a layout can apply to all that it serves. */
  name: string
  /** Undefined leaves the path to the next fallback. */
  serve(path: string): Promise<Reply>
  /** Whether it has something for this visitor at a path, to which a new route of Flute's then gives way. */
  has?(path: string): Promise<boolean>
}

export const LANGUAGE_PARAMETER = 'lang'

const FALLBACK = { methods: ['GET'], path: '/{path*}', cache: true, fallback: true }

/**
 * Knows what an address means. It reads the prefix and the language, then tries the routes, then the
 * fallbacks in their order, and last the former addresses of things that have moved.
 */
export class Addresses {
  readonly former: FormerAddresses
  readonly #site: SiteUrl
  readonly #routes: Routes
  readonly #locales: string[]
  readonly #fallbacks: Route[] = []
  readonly #claims: NonNullable<Fallback['has']>[] = []
  readonly #anyFallback = new Route(
    { ...FALLBACK, action: 'fallbacks', handler: () => this.#tryFallbacks() },
    'flute',
  )

  /** @param locales Those that the site offers. */
  constructor(site: SiteUrl, routes: Routes, locales: string[], former: FormerAddresses) {
    this.#site = site
    this.#routes = routes
    this.#locales = locales
    this.former = former
  }

  addFallback({ name, serve, has }: Fallback, owner: string): void {
    if (has) this.#claims.push(has)
    const handler = (): Promise<Reply> => serve(request().path)
    this.#fallbacks.push(new Route({ ...FALLBACK, name, action: name, handler }, owner))
  }

  /** @param path As the browser sent it. */
  read(path: string, query = ''): Address {
    const named = query ? [parse(query)[LANGUAGE_PARAMETER] ?? []].flat() : []
    return { path: this.#site.within(path), locale: chooseLocale(named, this.#locales) }
  }

  /** The routes that have a path, the most specific first. For a GET that none has, the fallbacks stand in. */
  routesFor(path: string, method: string): RouteMatch[] {
    if (!isWellFormed(path)) throw new HttpError(400, __('errors.bad_address'))
    return this.#orFallbacks(this.#routes.matching(path), method)
  }

  /** Leaves out the routes whose `when` says no. */
  async openAmong(matches: RouteMatch[], method: string): Promise<RouteMatch[]> {
    const open: RouteMatch[] = []
    for (const match of matches) {
      const { when } = match.route.declared
      if (!when || (await when())) open.push(match)
    }
    return this.#orFallbacks(open, method)
  }

  #orFallbacks(found: RouteMatch[], method: string): RouteMatch[] {
    return found.length > 0 || method !== 'GET'
      ? found
      : [{ route: this.#anyFallback, parameters: {} }]
  }

  /** Whether a fallback may have the path of a route, which `unlessClaimed` then finds out. */
  mayBeClaimed({ route }: RouteMatch): boolean {
    return route.methods.includes('GET') && !route.declared.fallback && this.#routes.givesWay(route)
  }

  async unlessClaimed(match: RouteMatch, path: string): Promise<RouteMatch> {
    for (const has of this.#claims)
      if (await has(path)) return { route: this.#anyFallback, parameters: {} }
    return match
  }

  /** The route that shows a page at a path. */
  pageAt(path: string): RouteMatch | undefined {
    return this.#routes.matching(path).find(({ route }) => route.methods.includes('GET'))
  }

  /** Where to send a visitor for whom `route` has found nothing at `path`. */
  async whereNow(
    path: string,
    route: Route,
  ): Promise<{ address: string; status: number } | undefined> {
    const present = await this.former.presentAddressOf(path)
    if (present) return { address: present, status: 301 }
    // Someone has written a link with the site's prefix in it, and it has been given a second one.
    const inner = this.#site.prefix && route.declared.fallback ? this.#site.within(path) : undefined
    return inner ? { address: this.#site.to(inner), status: 302 } : undefined
  }

  /** A path from `route()` has the prefix of `APP_URL` already, and one that is typed out has not. */
  withPrefix(address: string): string {
    if (!this.#site.prefix || !/^\/(?!\/)/.test(address)) return address
    const path = address.replace(/[?#].*/s, '')
    const inner = this.#site.within(path)
    const isRouted = (each: string): boolean => this.#routes.matching(each).length > 0
    return inner && (isRouted(inner) || !isRouted(path)) ? address : this.#site.to(address)
  }

  async #tryFallbacks(): Promise<Reply> {
    for (const route of this.#fallbacks) {
      request().match = { route, parameters: {} }
      const reply = await route.declared.handler({} as never)
      if (reply !== undefined) return reply
    }
    throw new HttpError(404)
  }
}

export function isWellFormed(path: string): boolean {
  try {
    return !decodeURIComponent(path).includes('\0')
  } catch {
    return false
  }
}
