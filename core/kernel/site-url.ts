import { inject } from './container.ts'
import type { Environment } from './environment.ts'
import { mistakes } from './mistakes/mistakes.ts'
import { noteWrongCall, routeAsPath } from './mistakes/wrong-calls.ts'

/** Where the site is, as its visitors see it. No request's Host header has a say in it. */
export class SiteUrl {
  /** The path of `APP_URL` with no closing slash: empty for a site at the root. */
  readonly prefix: string
  readonly #environment: Environment
  #port: number

  constructor(environment: Environment) {
    this.#environment = environment
    this.#port = environment.port
    this.prefix = environment.url?.pathname.replace(/\/+$/, '') ?? ''
  }

  get origin(): string {
    return this.#environment.url?.origin ?? this.localOrigin
  }

  /** The address that the server itself listens on. */
  get localOrigin(): string {
    const { host } = this.#environment
    const name = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host
    return `http://${name.includes(':') ? `[${name}]` : name}:${this.#port}`
  }

  listensOn(port: number): void {
    this.#port = port
  }

  /** A path of this site, under the prefix. */
  to(path: string, { absolute = false }: UrlOptions = {}): string {
    return `${absolute ? this.origin : ''}${this.prefix}/${path.replace(/^[/\\]+/, '')}`
  }

  /** The site's own path for one that a browser asked for; undefined outside the prefix. */
  within(path: string): string | undefined {
    if (path === this.prefix) return '/'
    return path.startsWith(`${this.prefix}/`) ? path.slice(this.prefix.length) : undefined
  }
}

export interface UrlOptions {
  /** Start with the site's scheme and host, as a feed or an email needs. */
  absolute?: boolean
}

/**
 * A link to a path of this site, under the prefix in `APP_URL`.
 * @example url('/about')
 */
export function url(path = '/', options?: UrlOptions): string {
  if (options && mistakes()) noteWrongCall(routeAsPath(path, Object.keys(options)))
  return inject(SiteUrl).to(path, options)
}

/**
 * A link for an address that an admin has typed. A path goes under the site's prefix, and any other
 * address stays as it is.
 */
export function href(address: string, options?: UrlOptions): string {
  return /^\/(?!\/)/.test(address) ? url(address, options) : address
}
