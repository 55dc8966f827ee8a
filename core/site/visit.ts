import { EntityManager } from '@mikro-orm/knex'
import type { Context } from 'koa'
import { Auth } from '../auth/auth.ts'
import { User } from '../auth/entities.ts'
import { setCookie } from '../http/cookies.ts'
import { dispatch } from '../http/dispatch.ts'
import { errorReply } from '../http/error-reply.ts'
import { HttpError } from '../http/http-error.ts'
import { MiddlewareTable } from '../http/middleware.ts'
import { Request } from '../http/request.ts'
import { Routes } from '../http/routes.ts'
import { SessionStore } from '../http/session-store.ts'
import { Session } from '../http/session.ts'
import { chooseLocale } from '../i18n/locales.ts'
import { Phrases } from '../i18n/phrases.ts'
import { Translator } from '../i18n/translator.ts'
import type { Container } from '../kernel/container.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { Views } from '../views/views.ts'

const LOCALE_COOKIE = 'flute_locale'
const YEAR = 365 * 24 * 60 * 60

/** Serves one request in its scope: language, session, user, route, and then the session's save. */
export async function visit(scope: Container, context: Context, inside: boolean): Promise<void> {
  const request = new Request(context)
  scope.value(Request, request)
  const { session, save } = await scope.get(SessionStore).open(context)
  scope.value(Session, session)
  try {
    setLocale(scope, request)
    const user = session.owner
      ? await scope.get(EntityManager).findOne(User, session.owner, { populate: ['roles'] })
      : null
    scope.value(Auth, new Auth(session, user))
    if (!inside) throw new HttpError(404)
    await dispatch(request, session, scope.get(Routes), scope.get(MiddlewareTable))
  } catch (error) {
    context.remove('Location')
    context.remove('Content-Disposition')
    await (await errorReply(error, request, scope.get(Views))).send(context)
  }

  const page = context.status === 200 && context.type === 'text/html'
  // The error page for a missing icon is seen by nobody, so it must not use up a flashed message.
  if (request.match || context.get('sec-fetch-dest') === 'document') session.ageFlash(page)
  if (page && session.tokenRead && context.method === 'GET')
    session.data.formPage = scope.get(SiteUrl).to(context.url)
  await save()
  if (!context.res.hasHeader('Cache-Control') && (session.owner || session.tokenRead)) {
    context.set('Cache-Control', 'private, no-cache')
  }
}

/** The visitor's choice with `?lang=`, which a cookie remembers; then the browser's; then the site's. */
function setLocale(scope: Container, { context }: Request): void {
  const { offered, defaultLocale } = scope.get(Phrases)
  const asked = chooseLocale([context.query.lang ?? []].flat(), offered)
  if (asked) setCookie(context, scope.get(SiteUrl), LOCALE_COOKIE, asked, { seconds: YEAR })
  const wishes = [context.cookies.get(LOCALE_COOKIE) ?? '', ...context.acceptsLanguages()]
  scope.get(Translator).locale = asked ?? chooseLocale(wishes, offered) ?? defaultLocale
  context.vary('Accept-Language, Cookie')
}
