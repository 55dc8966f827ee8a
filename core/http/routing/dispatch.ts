import { __ } from '../../i18n/translator.ts'
import { readBody } from '../body.ts'
import { guardAgainstForgery, isSafe } from '../csrf.ts'
import { FLASH } from '../feedback.ts'
import { HttpError } from '../http-error.ts'
import type { MiddlewareTable } from './middleware.ts'
import { serveRoute } from '../page-cache.ts'
import type { Request } from '../request.ts'
import type { Routes } from './routes.ts'
import type { Session } from '../session.ts'

/** Finds a request's route and runs it. What cannot be served is thrown as an `HttpError`. */
export async function dispatch(
  request: Request,
  session: Session,
  routes: Routes,
  middleware: MiddlewareTable,
): Promise<void> {
  const { context } = request
  if (!isWellFormed(request.path)) throw new HttpError(400, __('errors.bad_address'))
  const candidates = routes.matching(request.path)
  if (candidates.length === 0) {
    if (!routes.fallback || !['GET', 'HEAD'].includes(context.method)) throw new HttpError(404)
    candidates.push({ route: routes.fallback, parameters: {} })
  }
  const choose = (): void => {
    request.match = candidates.find(({ route }) =>
      route.methods.includes(request.method.replace('HEAD', 'GET')),
    )
  }

  choose()
  if (!isSafe(request)) {
    request.content = await readBody(context, session.owner !== undefined)
    Object.assign(context.request, { body: request.body, rawBody: request.rawBody })
    // The body may name another method, and it makes the last form's errors stale.
    choose()
    session.forgetFlash([FLASH.errors, FLASH.input])
  }
  // The path's own middleware sees a preflight, so that a CORS middleware can answer it.
  const match = request.match ?? (request.method === 'OPTIONS' ? candidates[0] : undefined)
  const methods = candidates.flatMap(({ route }) =>
    route.methods.flatMap((each) => (each === 'GET' ? [each, 'HEAD'] : each)),
  )
  const allowed = { Allow: [...new Set(methods)].join(', ') }
  if (!match) {
    request.match = candidates[0]
    throw new HttpError(405, '', allowed)
  }

  const preflight = !request.match
  request.match = match
  context.params = request.params
  guardAgainstForgery(request, session)
  if (preflight) context.set(allowed)
  await middleware.pipelineOf(match.route)(context, () =>
    preflight
      ? undefined
      : serveRoute(request, session, () => match.route.declared.handler(context.params as never)),
  )
}

function isWellFormed(path: string): boolean {
  try {
    return !decodeURIComponent(path).includes('\0')
  } catch {
    return false
  }
}
