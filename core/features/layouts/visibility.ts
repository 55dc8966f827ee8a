import { normalPath } from '../../http/addresses/normal-path.ts'
import { request } from '../../http/request.ts'
import { locale } from '../../i18n/translator.ts'
import { auth, user } from '../auth/auth.ts'
import type { Visibility } from '../widgets/placement.ts'

function inAudience({ audience, roles = [] }: Visibility): boolean {
  if (!audience && roles.length === 0) return true
  if (!user()) return audience === 'guests'
  return roles.length > 0 ? roles.some((key) => auth().hasRole(key)) : audience === 'users'
}

/** An admin's page that is the home page is known both by `/` and by its own path. */
export interface PagePaths {
  shownAt: string
  own: string
}

function isExcepted(pattern: string, page?: PagePaths): boolean {
  const path = page?.shownAt ?? normalPath(request().path)
  const stem = normalPath(pattern.replace(/\*+\s*$/, ''))
  return /\*\s*$/.test(pattern)
    ? path !== stem && path.startsWith(stem.replace(/\/?$/, '/'))
    : stem === path || stem === page?.own
}

/** Whether this visitor is to see a placement on this page. It reads only what a condition asks about. */
export function isVisible(visibility: Visibility = {}, page?: PagePaths): boolean {
  const { locales = [], except = [] } = visibility
  if (locales.length > 0 && !locales.includes(locale())) return false
  return !except.some((pattern) => isExcepted(pattern, page)) && inAudience(visibility)
}

/** What a live component inside the widget checks again on each update. */
export function guardsOf({ audience, roles = [] }: Visibility = {}): string[] {
  if (audience === 'guests' && !user()) return []
  return roles.length > 0 ? [`role:${roles.join()}`] : audience === 'users' ? ['auth'] : []
}
