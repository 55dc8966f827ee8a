import type { IncomingMessage, ServerResponse } from 'node:http'
import type Koa from 'koa'
import { LRUCache } from 'lru-cache'
import { Cache, type Entry } from '../cache/cache.ts'
import { pageName } from '../http/page-cache.ts'
import { Request } from '../http/request.ts'
import { SESSION_COOKIE } from '../features/sessions/session-store.ts'
import type { StoredPage } from '../http/stored-page.ts'
import { Phrases } from '../i18n/phrases.ts'
import { Translator } from '../i18n/translator.ts'
import type { Container } from '../kernel/container.ts'
import type { Environment } from '../kernel/environment.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { WROTE_COOKIE } from './answer.ts'
import type { Site } from '../app/site.ts'
import { localeOf } from '../features/locale/visitor-locale.ts'

/** A session may hold a user or a message, and these parameters change a cookie or the theme. */
const NEEDS_A_VISIT = /[?&](lang|preview-theme|preview-layout)=/

/** What a request says that a page may vary by, short of its other headers and its address. */
const signatureOf = ({ url, headers }: IncomingMessage): string =>
  `${url}\n${headers['accept-language']}\n${headers.cookie}`

/** Sends stored pages to guests who have no session, with no promise, query or middleware. */
export class FastPath {
  readonly #koa: Koa
  readonly #environment: Environment
  /** The entries that requests have led to, so that the same request need not work out its variants again. */
  readonly #keys = new LRUCache<string, string>({
    maxSize: 1e6,
    sizeCalculation: (key, signature) => key.length + signature.length,
  })
  #cache?: Cache

  constructor(koa: Koa, environment: Environment) {
    this.#environment = environment
    this.#koa = koa
  }

  /** Says whether it has answered. */
  send({ container }: Site, incoming: IncomingMessage, response: ServerResponse): boolean {
    const { method, url = '', headers } = incoming
    if (
      (method !== 'GET' && method !== 'HEAD') ||
      headers.cookie?.includes(SESSION_COOKIE) ||
      headers.cookie?.includes(WROTE_COOKIE) ||
      NEEDS_A_VISIT.test(url)
    )
      return false
    const cache = container.get(Cache)
    // Another build may choose another language for the same request.
    if (cache !== this.#cache) this.#keys.clear()
    this.#cache = cache
    const key = this.#keys.get(signatureOf(incoming))
    const page = ((key && cache.at<StoredPage>(key)) || this.#find(container, incoming, response))
      ?.value
    if (!page?.fastPath) return false
    const answer = page.answer(headers)
    response.writeHead(answer.status, answer.headers).end(answer.body)
    return true
  }

  #find(
    container: Container,
    incoming: IncomingMessage,
    response: ServerResponse,
  ): Entry<StoredPage> | undefined {
    const cache = container.get(Cache)
    const path = container.get(SiteUrl).within(incoming.url!.split('?', 1)[0]!)
    if (path === undefined || !cache.knows(pageName(path))) return undefined
    const entry = container.scope((scope) => {
      const context = Object.defineProperty(this.#koa.createContext(incoming, response), 'path', {
        value: path,
      })
      context.request.ip = this.#environment.addressOf(incoming)
      scope.value(Request, new Request(context)).get(Translator).locale = localeOf(
        context,
        container.get(Phrases),
      )
      try {
        return cache.find<StoredPage>(pageName(path))
      } catch {
        return undefined // The query string is malformed, and the visit will say so.
      }
    })
    if (entry && !entry.variants.some(({ name }) => /^(header|ip|method) /.test(name)))
      this.#keys.set(signatureOf(incoming), entry.key)
    return entry
  }
}
