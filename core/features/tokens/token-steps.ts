import { rep } from '../../database/repositories.ts'
import { Addresses, isWellFormed } from '../../http/addresses/addresses.ts'
import { tokenIn } from '../../http/steps/bearer.ts'
import { HttpError } from '../../http/http-error.ts'
import type { RouteMatch } from '../../http/routing/routes.ts'
import { Session } from '../../http/session.ts'
import type { RequestStep, Visit } from '../../http/steps/request-steps.ts'
import { Throttle } from '../../http/throttle.ts'
import { __ } from '../../i18n/translator.ts'
import { Token } from '../../kernel/container.ts'
import { isDiskFault, isOutage } from '../../kernel/faults.ts'
import { accountOf } from '../auth/session-user.ts'
import { hashOf, TokenRow } from './token-row.ts'

const MINUTE = 60 * 1000
const REFUSALS_A_MINUTE = 30
const CHALLENGE = { 'WWW-Authenticate': 'Bearer error="invalid_token"' }

/** What a request for an `api` route has given as its token. */
const PresentedToken = new Token<string>('PresentedToken')

/** The body, which may name another method, is not read yet. The forgery guard sees the final route. */
function apiRouteOf({ scope, context, address: { path } }: Visit): RouteMatch | undefined {
  if (path === undefined || !isWellFormed(path)) return undefined
  const method = context.method.replace('HEAD', 'GET')
  const candidates = scope.get(Addresses).routesFor(path, method)
  const exact = candidates.find(({ route }) => route.methods.includes(method))
  return (exact ? [exact] : candidates).find(({ route }) => route.middleware.includes('api'))
}

/** Takes the cookies off a request that has a token, before anything can read them. */
export const BEARER_STEP: RequestStep = {
  name: 'bearer',
  skippable: { unless: (headers) => tokenIn(headers) !== undefined },
  run(visit, next) {
    const secret = tokenIn(visit.context.headers)
    const match = secret && apiRouteOf(visit)
    if (!match) return next()
    delete visit.context.req.headers.cookie
    // So that a refusal is in JSON.
    visit.request.match = match
    visit.scope.value(PresentedToken, secret)
    return next()
  },
}

/** Gives the request a session that is never stored, from which the step `user` goes on as usual. */
export const TOKEN_STEP: RequestStep = {
  name: 'token',
  skippable: {},
  run(visit, next) {
    const secret = visit.scope.find(PresentedToken)
    return secret ? admit(visit, secret).then(next) : next()
  },
}

async function admit({ scope, request }: Visit, secret: string): Promise<void> {
  const session = scope.get(Session)
  session.ignore()
  // Never remembered, so that revoking takes effect at once on every server.
  const row = await rep(TokenRow).findOne({ hash: hashOf(secret) }, { disableIdentityMap: true })
  const hasExpired = row !== null && row.expiresAt <= new Date()
  if (row && !hasExpired) {
    session.actFor(row.userId, row.stamp, { name: row.name, permissions: row.permissions })
    const account = await accountOf(session)
    if (account?.owesFactor) throw new HttpError(401, __('flute-tokens.owes_factor'), CHALLENGE)
    if (account) return noteUse(row)
  }
  await scope.get(Throttle).hit(`wrong token from ${request.ip}`, REFUSALS_A_MINUTE, 60)
  throw new HttpError(401, __(`flute-tokens.${hasExpired ? 'expired' : 'invalid'}`), CHALLENGE)
}

async function noteUse({ id, usedAt }: TokenRow): Promise<void> {
  if (usedAt && Date.now() - usedAt.getTime() < MINUTE) return
  try {
    await rep(TokenRow).nativeUpdate({ id }, { usedAt: new Date() })
  } catch (error) {
    // A site that cannot write can still be read.
    if (!isDiskFault(error) && !isOutage(error)) throw error
  }
}
