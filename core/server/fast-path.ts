import type { IncomingMessage, ServerResponse } from 'node:http'
import type Koa from 'koa'
import { LRUCache } from 'lru-cache'
import type { Site } from '../app/site.ts'
import { Cache, type Entry } from '../cache/cache.ts'
import { Addresses } from '../http/addresses/addresses.ts'
import { pageName } from '../http/page-cache.ts'
import { Request } from '../http/request.ts'
import { type RequestStep, RequestSteps } from '../http/steps/request-steps.ts'
import { CACHE_HEADER, type StoredPage } from '../http/stored-page.ts'
import { Config } from '../kernel/config.ts'
import type { Environment } from '../kernel/environment.ts'
import { WROTE_COOKIE } from './answer.ts'

/** What a request says that a page may vary by, short of its other headers and its address. */
const signatureOf = ({ url, headers }: IncomingMessage): string =>
  `${url}\n${headers['accept-language']}\n${headers.cookie}`

/** The kinds of variant that a signature does not tell. */
const BEYOND_SIGNATURE = /^(header|ip|method) /

const STALE = { [CACHE_HEADER]: 'stale', 'cache-control': 'no-store' }

/** Sends one build's stored pages to guests for whom every step can be skipped: with no promise and no query. */
export class FastPath {
  readonly #koa: Koa
  readonly #environment: Environment
  readonly #cache: Cache
  readonly #staleFor: number
  readonly #steps: NonNullable<RequestStep['skippable']>[]
  /** A request with one of these parameters or cookies goes through the steps. */
  readonly #parameters: RegExp
  readonly #cookies: string[]
  /** The entries that requests have led to, so that the same request need not work out its variants again. */
  readonly #keys = new LRUCache<string, string>({
    maxSize: 1e6,
    sizeCalculation: (key, signature) => key.length + signature.length,
  })

  constructor(
    readonly site: Site,
    koa: Koa,
    environment: Environment,
  ) {
    this.#environment = environment
    this.#koa = koa
    this.#staleFor = site.container.get(Config).get<number>('app.staleSeconds') * 1000
    this.#cache = site.container.get(Cache)
    this.#steps = site.container.get(RequestSteps).all.flatMap(({ skippable }) => skippable ?? [])
    const parameters = this.#steps.flatMap((step) => step.parameters ?? [])
    this.#parameters = new RegExp(`[?&](${parameters.join('|')})=`)
    this.#cookies = [WROTE_COOKIE, ...this.#steps.flatMap((step) => step.cookies ?? [])]
  }

  /**
   * Says whether it has answered.
   * @param outageSince Since when the database is away, if it is.
   */
  send(incoming: IncomingMessage, response: ServerResponse, outageSince?: number): boolean {
    if (outageSince && Date.now() >= outageSince + this.#staleFor) return false
    if (this.#needsSteps(incoming)) return false
    const key = this.#keys.get(signatureOf(incoming))
    const known = key === undefined ? undefined : this.#cache.at<StoredPage>(key)
    const page = (known ?? this.#find(incoming, response))?.value
    if (!page?.fastPath) return false
    const answer = page.answer(incoming.headers)
    const headers = outageSince ? { ...answer.headers, ...STALE } : answer.headers
    response.writeHead(answer.status, headers).end(answer.body)
    return true
  }

  #needsSteps({ method, url = '', headers }: IncomingMessage): boolean {
    if (method !== 'GET' && method !== 'HEAD') return true
    if (this.#steps.some(({ unless }) => unless?.(headers))) return true
    const { cookie } = headers
    const hasCookie = cookie !== undefined && this.#cookies.some((name) => cookie.includes(name))
    return hasCookie || this.#parameters.test(url)
  }

  #find(incoming: IncomingMessage, response: ServerResponse): Entry<StoredPage> | undefined {
    const { container } = this.site
    const { path } = container.get(Addresses).read(incoming.url!.split('?', 1)[0]!)
    if (path === undefined || !this.#cache.knows(pageName(path))) return undefined
    const entry = container.scope((scope) => {
      const context = this.#koa.createContext(incoming, response)
      Object.defineProperty(context, 'path', { value: path })
      context.request.ip = this.#environment.addressOf(incoming)
      scope.value(Request, new Request(context))
      for (const step of this.#steps) step.prepare?.(scope, context)
      try {
        return this.#cache.find<StoredPage>(pageName(path))
      } catch {
        return undefined // The query string is malformed, and the steps will say so.
      }
    })
    if (entry && !entry.variants.some(({ name }) => BEYOND_SIGNATURE.test(name)))
      this.#keys.set(signatureOf(incoming), entry.key)
    return entry
  }
}
