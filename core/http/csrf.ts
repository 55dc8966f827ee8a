import { __ } from '../i18n/translator.ts'
import { valueAt } from '../kernel/plain-data.ts'
import { matchesSecret } from '../kernel/signer.ts'
import { tokenIn } from './steps/bearer.ts'
import { HttpError } from './http-error.ts'
import type { Request } from './request.ts'
import type { Session } from './session.ts'

export const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS']

export const isSafe = ({ context }: Request): boolean => SAFE_METHODS.includes(context.method)

const tokensIn = ({ body, context }: Request): unknown[] =>
  [valueAt(body, '_token'), context.get('x-csrf-token')].filter(Boolean)

export function hasValidToken(request: Request, session: Session): boolean {
  // While nothing can be stored, a form's errors and its typed text would be lost in silence.
  if (session.fault || session.saveFault) return false
  return [session.data.token, session.spareToken].some(
    (token) => token !== undefined && tokensIn(request).some((each) => matchesSecret(token, each)),
  )
}

function causeOfRefusal(request: Request): string | undefined {
  if (tokenIn(request.context.headers)) return __('errors.419.api_token')
  return tokensIn(request).length === 0 ? __('errors.419.no_token') : undefined
}

/** Refuses an unsafe request that lacks the session's token, unless its route opts out. */
export function guardAgainstForgery(request: Request, session: Session): void {
  const { middleware, declared } = request.match!.route
  if (session.bearer) {
    // No browser adds an API token by itself. It counts on no other route, however the request got there.
    if (!middleware.includes('api')) session.ignore()
    else if (!middleware.includes('csrf')) return
  }
  if (isSafe(request) || hasValidToken(request, session)) return
  if (!middleware.includes('csrf')) {
    if (declared.csrf === false) return
    // An API takes callers who have no token, but another site must not borrow the visitor's cookie.
    if (middleware.includes('api')) return session.ignore()
  }
  throw session.fault ?? session.saveFault ?? new HttpError(419, causeOfRefusal(request))
}
