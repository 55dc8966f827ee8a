import { isSafe } from '../http/csrf.ts'
import { HttpError } from '../http/http-error.ts'
import type { MiddlewareTable } from '../http/middleware.ts'
import { redirect } from '../http/redirect.ts'
import type { Reply } from '../http/replies.ts'
import { request } from '../http/request.ts'
import { hasRoute, route } from '../http/routes.ts'
import { url } from '../kernel/site-url.ts'
import { condition } from '../views/directives/conditions.ts'
import type { Vocabulary } from '../views/views.ts'
import { can, user } from './auth.ts'

function askToSignIn(): Reply {
  const asked = request()
  if (asked.expectsJson() || !hasRoute('login')) return new HttpError(401)
  return redirect(route('login', { next: isSafe(asked) ? url(asked.context.url) : undefined }))
}

export function addGuards(middleware: MiddlewareTable): void {
  middleware.add('auth', (_, next) => (user() ? next() : askToSignIn()), 'flute')
  middleware.add('guest', (_, next) => (user() ? redirect('/') : next()), 'flute')
  middleware.add(
    'can',
    (_, next, ...permissions) => {
      if (!user()) return askToSignIn()
      return permissions.every(can) ? next() : new HttpError(403)
    },
    'flute',
    [/^[^,]+(,[^,]+)*$/, 'can:blog.edit'],
  )
}

export const AUTH_LANGUAGE: Vocabulary = {
  directives: [
    condition('auth', () => user() !== null, [0, 0]),
    condition('guest', () => user() === null, [0, 0]),
    condition('can', can, [1, 1]),
    condition('cannot', (permission: string) => !can(permission), [1, 1]),
    condition('canany', (permissions: string[]) => permissions.some(can), [1, 1]),
  ],
  helpers: { can, user },
}
