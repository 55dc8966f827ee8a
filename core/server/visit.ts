import type { Context } from 'koa'
import { Auth } from '../features/auth/auth.ts'
import { accountOf } from '../features/auth/session-user.ts'
import { setCookie } from '../http/cookies.ts'
import { isSafe } from '../http/csrf.ts'
import { dispatch } from '../http/routing/dispatch.ts'
import { debugPage } from '../http/error-pages.ts'
import { errorReply } from '../http/error-reply.ts'
import { HttpError, statusOf } from '../http/http-error.ts'
import { MiddlewareTable } from '../http/routing/middleware.ts'
import { response, type Response } from '../http/replies.ts'
import { Request } from '../http/request.ts'
import { Routes } from '../http/routing/routes.ts'
import { SessionStore } from '../features/sessions/session-store.ts'
import { Session } from '../http/session.ts'
import { chooseLocale } from '../i18n/locales.ts'
import { Phrases } from '../i18n/phrases.ts'
import { Translator } from '../i18n/translator.ts'
import { config } from '../kernel/config.ts'
import type { Container } from '../kernel/container.ts'
import { Incidents } from '../kernel/incidents.ts'
import { describeError, rethrown } from '../kernel/problem.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { asksForFallback, FellBack } from '../features/live/runtime.ts'
import { Plan } from '../modules/plan.ts'
import { ActiveTheme } from '../features/themes/active-theme.ts'
import { STANDARD } from '../features/themes/theme-catalog.ts'
import { raw } from '../views/markup.ts'
import { Views } from '../views/views.ts'
import { addEditButton, previewLayouts } from '../features/editing/layout-preview.ts'
import { warnOfMistakes } from '../http/routing/route-warnings.ts'
import { markFallback, markPreview, previewedTheme } from '../features/themes/theme-preview.ts'
import { LOCALE_COOKIE, localeOf } from '../features/locale/visitor-locale.ts'

const YEAR = 365 * 24 * 60 * 60

interface VisitOptions {
  /** Whether the path is under the site's prefix. */
  inside: boolean
  /** Whether this is already a second try, on a build with another theme. */
  diverted?: boolean
}

/**
 * Serves one request in its scope: language, session, user, route, and then the session's save.
 * If it should be served with another theme, nothing is sent and that theme's key is returned.
 */
export async function visit(
  scope: Container,
  context: Context,
  { inside, diverted }: VisitOptions,
): Promise<string | void> {
  const request = new Request(context)
  scope.value(Request, request)
  const { session, save } = await scope.get(SessionStore).open(context)
  scope.value(Session, session)
  const theme = scope.get(ActiveTheme)
  const policy = config<string>('app.contentSecurityPolicy')
  if (policy) context.set('Content-Security-Policy', policy)
  let preview: string | undefined
  try {
    setLocale(scope, request)
    const account = await accountOf(session)
    // Made before any transaction can begin, so that a change to it is saved like any other.
    if (!isSafe(request)) account?.user()
    scope.value(Auth, new Auth(session, account))
    preview = previewedTheme(scope, context)
    if (preview && preview !== theme.chosen && !diverted) return preview
    if (asksForFallback(context) && theme.key !== STANDARD && !diverted) return STANDARD
    if (diverted && !preview) scope.value(FellBack, true)
    if (!inside) throw new HttpError(404)
    await previewLayouts(scope, request)
    await dispatch(request, session, scope.get(Routes), scope.get(MiddlewareTable))
    warnOfMistakes(scope, request)
  } catch (error) {
    // Only a safe request can be run a second time.
    const retry = !diverted && isSafe(request) && !scope.get(Views).options.development
    if (retry && statusOf(error) === 500 && theme.adds(describeError(error).file ?? '')) {
      scope.get(Incidents).report(`The theme "${theme.key}"`, error)
      return STANDARD
    }
    if (statusOf(error) === 500) {
      // By its route and not its address, of which there is no end.
      const page = request.match?.route.path.text
      scope.get(Incidents).keep(page ? `The page ${page}` : 'A request', error)
    }
    // An error page has the site's widgets, and none of the page that is not there.
    if (request.match?.route === scope.get(Routes).fallback) request.match = undefined
    context.remove('Location')
    context.remove('Content-Disposition')
    const reply =
      failedModulePage(error, request, scope) ??
      (await errorReply(error, request, scope.get(Views)))
    await reply.send(context)
  }

  if (preview && diverted) markPreview(scope, context, preview)
  else if (scope.get(Views).options.development) markFallback(theme, context)
  await addEditButton(scope, request)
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

/** In development, a page that has gone because its module failed shows that failure. */
function failedModulePage(
  error: unknown,
  request: Request,
  scope: Container,
): Response | undefined {
  const unrouted = statusOf(error) === 404 && !request.match && !request.expectsJson()
  if (!unrouted || !scope.get(Views).options.development) return undefined
  const failed = scope
    .get(Plan)
    .statuses.find(({ state, installedVersion }) => state === 'failed' && installedVersion)
  if (!failed) return undefined
  const cause = rethrown(
    failed.problem!,
    `No route has this path, and the module "${failed.key}" has failed: `,
  )
  return response(raw(debugPage(cause, request)), 404)
}

/** The visitor's choice with `?lang=`, which a cookie remembers; then the browser's; then the site's. */
function setLocale(scope: Container, { context }: Request): void {
  const phrases = scope.get(Phrases)
  const asked = context.querystring
    ? chooseLocale([context.query.lang ?? []].flat(), phrases.offered)
    : undefined
  if (asked) setCookie(context, scope.get(SiteUrl), LOCALE_COOKIE, asked, { seconds: YEAR })
  scope.get(Translator).locale = asked ?? localeOf(context, phrases)
  context.vary('Accept-Language, Cookie')
}
