import type { Context } from 'koa'
import type { SiteUrl } from '../kernel/site-url.ts'

export interface CookieOptions {
  /** How long the browser keeps it. Without this, it goes when the browser closes; 0 removes it. */
  seconds?: number
  /** False lets the page's scripts read it. */
  httpOnly?: boolean
}

/** Browsers keep none for longer than 400 days, and a far later date cannot be written. */
const LONGEST_SECONDS = 100 * 365 * 24 * 60 * 60

/** Other programs set cookies too, so a value that is not percent-encoded is taken as it stands. */
export function readCookie(context: Context, name: string): string | undefined {
  const value = context.cookies.get(name)
  try {
    return value && decodeURIComponent(value)
  } catch {
    return value
  }
}

/** Sets a cookie for the whole site and no more. A null value removes it. */
export function setCookie(
  context: Context,
  site: SiteUrl,
  name: string,
  value: string | null,
  options: CookieOptions = {},
): void {
  const secure = site.origin.startsWith('https:')
  // Behind a proxy the connection is plain, though the visitor's is not.
  context.cookies.secure = secure
  const { seconds } = options
  context.cookies.set(name, value === null || seconds === 0 ? null : encodeURIComponent(value), {
    path: site.prefix || '/',
    sameSite: 'lax',
    httpOnly: options.httpOnly ?? true,
    maxAge: seconds && Math.min(seconds, LONGEST_SECONDS) * 1000,
    overwrite: true,
    secure,
  })
}

const FOR_SHARED_CACHES = /^(public|s-maxage\b|private\b)/i

/** A proxy that stored a reply with a cookie would hand that cookie to others. Call it when the reply is complete. */
export function keepCookiesPrivate(context: Context): void {
  if (context.headerSent || !context.res.hasHeader('Set-Cookie')) return
  const directives =
    String(context.res.getHeader('Cache-Control') ?? '').match(/(?:"[^"]*"|[^,"])+/g) ?? []
  const kept = directives.map((each) => each.trim()).filter((each) => !FOR_SHARED_CACHES.test(each))
  if (!kept.includes('no-store')) context.set('Cache-Control', ['private', ...kept].join(', '))
  for (const name of ['CDN-Cache-Control', 'Surrogate-Control']) context.remove(name)
}
