import { inject } from '../../kernel/container.ts'
import { Addresses } from '../addresses/addresses.ts'
import { guardAgainstForgery, isSafe } from '../csrf.ts'
import { HttpError, statusOf } from '../http-error.ts'
import { serveRoute } from '../page-cache.ts'
import { redirect } from '../redirect.ts'
import type { Reply } from '../replies.ts'
import type { Request } from '../request.ts'
import { replyAfterChecks } from '../routing/handler-checks.ts'
import { MiddlewareTable } from '../routing/middleware.ts'
import type { RouteMatch } from '../routing/routes.ts'
import { Session } from '../session.ts'
import { chooseOpenRoute, chooseRoute } from './address-step.ts'
import type { RequestStep } from './request-steps.ts'
import { warnOfMistakes } from './route-warnings.ts'

/** Checks the token, and runs the route's middleware and its handler. */
export const ROUTE_STEP: RequestStep = {
  name: 'route',
  skippable: {},
  async run({ scope, request, context }) {
    // A module's middleware may have rewritten the path.
    const addresses = scope.get(Addresses)
    if (request.path !== request.routedPath) chooseRoute(request, addresses)
    if (request.candidates.some(({ route }) => route.declared.when))
      await chooseOpenRoute(request, addresses)
    if (request.match && isSafe(request) && addresses.mayBeClaimed(request.match))
      request.match = await addresses.unlessClaimed(request.match, request.path)
    const [first] = request.candidates
    if (!first) throw new HttpError(404)
    // The path's own middleware sees a preflight, so that a CORS middleware can answer it.
    const preflight = !request.match && request.method === 'OPTIONS'
    const allowed = request.match ? undefined : { Allow: allowedMethods(request.candidates) }
    const { route } = (request.match ??= first)
    if (allowed && !preflight) throw new HttpError(405, '', allowed)

    const session = scope.get(Session)
    context.params = request.params
    guardAgainstForgery(request, session)
    if (allowed) context.set(allowed)
    const serve = async (): Promise<Reply> => {
      request.withheld = false
      try {
        return await serveRoute(request, session, () =>
          replyAfterChecks(request, () => route.declared.handler(context.params as never)),
        )
      } catch (error) {
        return await redirectIfMoved(error, request)
      } finally {
        request.withheld = true
      }
    }
    await scope.get(MiddlewareTable).pipelineOf(route)(context, preflight ? () => {} : serve)
    warnOfMistakes(scope, request)
  },
}

function allowedMethods(candidates: RouteMatch[]): string {
  const methods = candidates.flatMap(({ route }) =>
    route.methods.flatMap((each) => (each === 'GET' ? [each, 'HEAD'] : each)),
  )
  return [...new Set(methods)].join(', ')
}

/** Before a page is called missing, the resolver is asked whether it is elsewhere now. */
async function redirectIfMoved(error: unknown, request: Request): Promise<Reply> {
  const missing = statusOf(error) === 404 && isSafe(request)
  const moved = missing && (await inject(Addresses).whereNow(request.path, request.match!.route))
  if (!moved) throw error
  const reply = redirect(moved.address + request.context.search, moved.status)
  // A browser must ask again, because it may move back.
  return reply.header('Cache-Control', 'no-cache')
}
