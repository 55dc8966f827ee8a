import { variantOf } from '../../cache/reads.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { tokenIn } from '../../http/steps/bearer.ts'
import { isSafe } from '../../http/csrf.ts'
import { HttpError } from '../../http/http-error.ts'
import { localPath, redirect } from '../../http/redirect.ts'
import type { Reply } from '../../http/replies.ts'
import { request } from '../../http/request.ts'
import type { MiddlewareEntry } from '../../http/routing/route.ts'
import { hasRoute, route } from '../../http/routing/routes.ts'
import { session } from '../../http/session.ts'
import { __ } from '../../i18n/translator.ts'
import { inject, injectIfBound, Token } from '../../kernel/container.ts'
import { SiteUrl, url } from '../../kernel/site-url.ts'
import { condition } from '../../views/directives/conditions.ts'
import type { Vocabulary } from '../../views/views.ts'
import type { Registrar } from '../registrar.ts'
import { auth, can, canEither, user } from './auth.ts'
import { PASSWORD_BUTTONS_DIRECTIVE } from './password-buttons.ts'

function askToSignIn(): Reply {
  if (session().fault) throw session().fault
  const asked = request()
  if (asked.match?.route.middleware.includes('api'))
    return new HttpError(401, '', { 'WWW-Authenticate': 'Bearer' })
  if (asked.expectsJson() || !hasRoute('login'))
    return new HttpError(401, tokenIn(asked.context.headers) && __('flute-tokens.not_here'))
  return redirect(route('login', { next: isSafe(asked) ? url(asked.context.url) : undefined }))
}

/** The guards around what is being rendered, where there are more than its route's. */
export const Guards = new Token<string[]>('Guards')

const readsGuards = variantOf('guards', () => currentGuards())

export const isGuard = (entry: MiddlewareEntry): entry is string =>
  typeof entry === 'string' && /^(auth$|can:)/.test(entry)

/** What let the visitor see the thing that is being rendered. A live update checks it again. */
export function currentGuards(): string[] {
  readsGuards()
  return injectIfBound(Guards) ?? request().match?.route.middleware.filter(isGuard) ?? []
}

/** Whether the visitor passes the `auth` and `can:` entries among some middleware. */
export function passesGuards(entries: MiddlewareEntry[]): boolean {
  return entries.every((entry) => {
    const [name, list = ''] = typeof entry === 'string' ? entry.split(/:(.*)/s) : []
    const values = list.split(',').map((each) => each.trim())
    // This one is no middleware. It comes from a widget that is shown to some roles only.
    if (name === 'role') return values.some((key) => auth().hasRole(key))
    return name === 'auth' ? user() : name !== 'can' || values.every(canEither)
  })
}

/**
 * Whether the visitor passes the `auth` and `can:` middleware of the page at an address, as `route()` or `url()` gives it.
 * @example canVisit(route('shop.orders.index'))
 */
export function canVisit(address: string): boolean {
  const path = localPath(address)?.replace(/[?#].*/s, '')
  const page = path && inject(Addresses).pageAt(inject(SiteUrl).within(path)!)
  return !page || passesGuards(page.route.middleware)
}

export function addGuards(add: Registrar): void {
  add.addMiddleware('auth', (_, next) => (user() ? next() : askToSignIn()))
  add.addMiddleware('guest', (_, next) => (user() ? redirect('/') : next()))
  add.addMiddleware(
    'can',
    (_, next, ...permissions) => {
      if (!user()) return askToSignIn()
      return permissions.every(canEither) ? next() : new HttpError(403)
    },
    [/^[^,]+(,[^,]+)*$/, 'can:blog.edit'],
  )
}

export const AUTH_LANGUAGE: Vocabulary = {
  directives: [
    PASSWORD_BUTTONS_DIRECTIVE,
    condition('auth', () => user() !== null, [0, 0]),
    condition('guest', () => user() === null, [0, 0]),
    condition('can', can, [1, 1]),
    condition('cannot', (permission: string) => !can(permission), [1, 1]),
    condition('canany', (permissions: string[]) => permissions.some(can), [1, 1]),
  ],
  helpers: { can, user },
}
