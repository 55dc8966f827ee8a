import { Addresses } from '../addresses/addresses.ts'
import { readBody } from '../body.ts'
import { isSafe } from '../csrf.ts'
import { FLASH } from '../feedback.ts'
import { HttpError } from '../http-error.ts'
import type { Request } from '../request.ts'
import type { RouteMatch } from '../routing/routes.ts'
import { Session } from '../session.ts'
import type { RequestStep } from './request-steps.ts'

/** Finds the route of a request, and reads its body if it has one. */
export const ADDRESS_STEP: RequestStep = {
  name: 'address',
  skippable: {},
  run({ scope, request, address }, next) {
    if (address.path === undefined) throw new HttpError(404)
    const addresses = scope.get(Addresses)
    chooseRoute(request, addresses)
    if (isSafe(request) || request.candidates.length === 0) return next()
    return takeBody(request, scope.get(Session)).then(() => {
      // The body may name another method.
      chooseRoute(request, addresses)
      return next()
    })
  },
}

export function chooseRoute(request: Request, addresses: Addresses): void {
  chooseAmong(addresses.routesFor(request.path, methodOf(request)), request)
}

/** Chooses again, without the routes that are closed for now. */
export async function chooseOpenRoute(request: Request, addresses: Addresses): Promise<void> {
  chooseAmong(await addresses.openAmong(request.candidates, methodOf(request)), request)
}

const methodOf = (request: Request): string => request.method.replace('HEAD', 'GET')

function chooseAmong(candidates: RouteMatch[], request: Request): void {
  const method = methodOf(request)
  request.candidates = candidates
  request.match = request.candidates.find(({ route }) => route.methods.includes(method))
  request.routedPath = request.path
}

async function takeBody(request: Request, session: Session): Promise<void> {
  const { context } = request
  request.content = await readBody(context, session.owner !== undefined)
  Object.assign(context.request, { body: request.body, rawBody: request.rawBody })
  // The errors of the last form are stale now.
  session.forgetFlash([FLASH.errors, FLASH.input])
}
