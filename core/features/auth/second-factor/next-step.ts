import type { Context } from 'koa'
import { localPath } from '../../../http/redirect.ts'
import { hasRoute, route } from '../../../http/routing/routes.ts'

/** What stands between a visitor who has given the password and their account. */
export type SignInStep = 'code' | 'setup'

/** A module's own sign-in form knows of no further step, so its redirect is led through that. */
export function leadThrough(step: SignInStep, context: Context): void {
  const [name, onward] = [`account.factor.${step}`, context.response.get('Location')]
  if (!onward || !hasRoute(name) || onward.startsWith(route(name))) return
  context.set('Location', route(name, { next: localPath(onward) }))
}
