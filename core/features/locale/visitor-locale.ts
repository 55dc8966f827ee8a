import type { Context } from 'koa'
import { LRUCache } from 'lru-cache'
import { chooseLocale } from '../../i18n/locales.ts'
import type { Phrases } from '../../i18n/phrases.ts'

export const LOCALE_COOKIE = 'flute_locale'

/** Browsers send few distinct headers, and weighing one costs more than sending a stored page. */
const chosen = new LRUCache<string, string>({
  max: 1000,
  maxSize: 200_000,
  sizeCalculation: (_, key) => key.length,
})

/** The language that a cookie remembers; then the browser's; then the site's. */
export function localeOf(context: Context, { offered, defaultLocale }: Phrases): string {
  const { cookie, 'accept-language': header } = context.req.headers
  const remembered = cookie?.includes(LOCALE_COOKIE)
    ? (context.cookies.get(LOCALE_COOKIE) ?? '')
    : ''
  const key = `${offered} ${remembered} ${header}`
  let locale = chosen.get(key)
  if (!locale)
    chosen.set(
      key,
      (locale =
        chooseLocale([remembered, ...context.acceptsLanguages()], offered) ?? defaultLocale),
    )
  return locale
}
