import type { IncomingMessage, ServerResponse } from 'node:http'
import type Koa from 'koa'
import { Cache } from '../cache/cache.ts'
import { pageName } from '../http/page-cache.ts'
import { Request } from '../http/request.ts'
import { SESSION_COOKIE } from '../http/session-store.ts'
import { CACHE_HEADER, type StoredPage } from '../http/stored-page.ts'
import { Phrases } from '../i18n/phrases.ts'
import { Translator } from '../i18n/translator.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import type { Site } from './site.ts'
import { localeOf } from './visitor-locale.ts'

/** A session may hold a user or a message, and these parameters change a cookie or the theme. */
const NEEDS_A_VISIT = /[?&](lang|preview-theme|preview-layout)=/

/**
 * Sends a stored page to a guest who has no session, with no promise, query or middleware. It says
 * whether it did.
 */
export function sendStoredPage(
  { container }: Site,
  koa: Koa,
  incoming: IncomingMessage,
  response: ServerResponse,
): boolean {
  const { method, url = '', headers } = incoming
  if (
    (method !== 'GET' && method !== 'HEAD') ||
    headers.cookie?.includes(SESSION_COOKIE) ||
    NEEDS_A_VISIT.test(url)
  )
    return false
  const cache = container.get(Cache)
  const end = url.indexOf('?')
  const path = container.get(SiteUrl).within(end < 0 ? url : url.slice(0, end))
  if (path === undefined || !cache.knows(pageName(path))) return false

  const page = container.scope((scope) => {
    const context = koa.createContext(incoming, response)
    if (path !== context.path) Object.defineProperty(context, 'path', { value: path })
    scope.value(Request, new Request(context)).get(Translator).locale = localeOf(
      context,
      container.get(Phrases),
    )
    try {
      return cache.find<StoredPage>(pageName(path))?.value
    } catch {
      return undefined // The query string is malformed, and the visit will say so.
    }
  })
  if (!page?.shortcut) return false
  const answer = page.answer(headers)
  response.writeHead(answer.status, { ...answer.headers, [CACHE_HEADER]: 'hit' }).end(answer.body)
  return true
}
