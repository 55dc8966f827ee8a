import { unescape } from 'node:querystring'
import { __, HttpError, type LayoutTarget, request, url } from 'flute-cms'

/** The page whose widgets are being edited. Without a path, that is all pages. */
export interface ChosenPage {
  path?: string
  target: LayoutTarget
}

/** Reads `?page=`, which may be a path or a whole address pasted from the browser. */
export function chosenPage(): ChosenPage {
  const typed = request().get('page', '')
  if (typed === '') return { target: 'site' }
  if (typed.length > 400 || !URL.canParse(typed, 'http://site')) {
    throw new HttpError(400, __('widgets.bad_page'))
  }
  const { pathname } = new URL(typed, 'http://site')
  const pasted = /^\s*https?:/i.test(typed) && `${pathname}/`.startsWith(url('/'))
  const steps = pathname.slice(pasted ? url('/').length : 0).split('/')
  const path = `/${steps
    .filter(Boolean)
    .map((step) => unescape(step))
    .join('/')}`
  return { path, target: `path:${path}` }
}
