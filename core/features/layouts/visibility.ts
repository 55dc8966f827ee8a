import { normalPath } from '../../http/addresses/normal-path.ts'
import { request } from '../../http/request.ts'
import { locale } from '../../i18n/translator.ts'
import { user } from '../auth/auth.ts'
import type { Visibility } from '../widgets/placement.ts'

function inAudience({ audience, roles = [] }: Visibility): boolean {
  if (!audience && roles.length === 0) return true
  const visitor = user()
  if (!visitor) return audience === 'guests'
  return roles.length > 0
    ? visitor.roles.getItems().some(({ key }) => roles.includes(key))
    : audience === 'users'
}

function isExcepted(pattern: string, path: string): boolean {
  const stem = normalPath(pattern.replace(/\*+\s*$/, ''))
  return /\*\s*$/.test(pattern)
    ? path !== stem && path.startsWith(stem.replace(/\/?$/, '/'))
    : path === stem
}

/** Whether this visitor is to see a placement on this page. It reads only what a condition asks about. */
export function isVisible(visibility: Visibility = {}): boolean {
  const { locales = [], except = [] } = visibility
  if (locales.length > 0 && !locales.includes(locale())) return false
  return (
    !except.some((pattern) => isExcepted(pattern, normalPath(request().path))) &&
    inAudience(visibility)
  )
}

/** What a live component inside the widget checks again on each update. */
export function guardsOf({ audience, roles = [] }: Visibility = {}): string[] {
  if (audience === 'guests' && !user()) return []
  return roles.length > 0 ? [`role:${roles.join()}`] : audience === 'users' ? ['auth'] : []
}
