import { url } from '../kernel/site-url.ts'
import { attributesToHtml } from '../views/attributes.ts'
import type { Directive } from '../views/directive.ts'
import { type Markup, raw } from '../views/markup.ts'
import type { Vocabulary } from '../views/views.ts'
import { flashedErrors, flashMessages, old } from './feedback.ts'
import { request } from './request.ts'
import { hasRoute, route } from './routing/routes.ts'
import { STRICT_POLICY } from './security-headers.ts'
import { session } from './session.ts'
import { TOASTS_DIRECTIVE } from './toasts.ts'
import { queryString } from './addresses/query-string.ts'

const hidden = (name: string, value: string): Markup =>
  raw(`<input ${attributesToHtml({ type: 'hidden', name, value })}>`)

/** A condition on what `find` gives, which its content knows as `variable`. */
const whenFound = (name: string, variable: string, find: Directive['run']): Directive => ({
  name,
  arguments: [1, 1],
  block: true,
  branches: { else: [0, 0] },
  run: find,
  compile(tag, code) {
    const found = code.temporary()
    code.write(`{ const ${found} = ${code.run(tag)}; if (${found} !== undefined) {`)
    code.children(tag.children, () => code.declare({ text: variable, offset: tag.offset }, found))
    code.write('} else {')
    for (const branch of tag.branches) code.children(branch.children)
    code.write('} }')
  },
})

const firstError = (field: string): string | undefined => flashedErrors().first(field)

const inSession = (key: string): unknown => session().get(key) ?? session().flashed(key).at(-1)

/** The address of this page, with some of its query string changed. Null removes a field. */
function currentUrl(changes: Record<string, unknown> = {}): string {
  const { path, linkedQuery: query } = request()
  return url(path) + queryString({ ...query, ...changes })
}

export const HTTP_LANGUAGE: Vocabulary = {
  directives: [
    { name: 'csrf', arguments: [0, 1], run: () => hidden('_token', session().token) },
    {
      name: 'method',
      arguments: [1, 1],
      run: (method: string) => hidden('_method', method.toUpperCase()),
    },
    { ...whenFound('error', 'message', firstError), ends: ['endif'] },
    { ...whenFound('session', 'value', inSession), late: true },
    TOASTS_DIRECTIVE,
    {
      name: 'strictPolicy',
      arguments: [0, 0],
      silent: true,
      run: () => void request().context.set('Content-Security-Policy', STRICT_POLICY),
    },
  ],
  helpers: {
    csrfToken: () => session().token,
    currentUrl,
    flash: (key: string) => session().flashed(key).at(-1),
    flashMessages,
    hasRoute,
    old,
    request,
    route,
    session: (key?: string, fallback?: unknown) =>
      key === undefined ? session() : (inSession(key) ?? fallback),
  },
  variables: { errors: flashedErrors, routeData: () => request().route.data },
}
