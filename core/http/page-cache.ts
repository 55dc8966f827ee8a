import { isUtf8 } from 'node:buffer'
import { Cache } from '../cache/cache.ts'
import { doNotCache } from '../cache/reads.ts'
import { inject } from '../kernel/container.ts'
import { Views } from '../views/views.ts'
import { type Reply, sendReply } from './replies.ts'
import type { Request } from './request.ts'
import type { Session } from './session.ts'
import { RequestSteps } from './steps/request-steps.ts'
import { CACHE_HEADER, encodingsOf, StoredPage } from './stored-page.ts'

const LABELS: unknown[] = ['web', 'api', 'csrf']

export const pageName = (path: string): string => `page ${path}`

/** Why a request is served afresh whatever its page reads, if it is. */
function obstacle({ context, match }: Request, session: Session): string | undefined {
  if (!match!.route.declared.cache) return 'the route has no cache option'
  if (!inject(Cache).enabled) return 'FLUTE_CACHE is off'
  if (!['GET', 'HEAD'].includes(context.method)) return 'only GET is stored'
  return session.owner || session.ignored
    ? 'pages are not stored for those who are signed in'
    : undefined
}

/** Runs a route's handler, or sends what it gave before. Its middleware runs in either case. */
export async function serveRoute(
  request: Request,
  session: Session,
  handle: () => Reply | Promise<Reply>,
): Promise<void> {
  const { context } = request
  const { development } = inject(Views).options
  const report = (state: string, reason: () => string): void => {
    context.set(CACHE_HEADER, state)
    if (development) context.set(`${CACHE_HEADER}-Reason`, reason().replace(/[^ -~]/g, '?'))
  }
  const reason = obstacle(request, session)
  report('bypass', () => reason ?? 'it failed')
  if (reason) return sendReply(context, await handle())

  const { route } = request.match!
  const before = context.res.getHeaders()
  const outcome = await inject(Cache).get<StoredPage | undefined>(pageName(context.path), {
    lifetime: route.declared.cache!,
    async produce() {
      await sendReply(context, await handle())
      if (context.status !== 200) doNotCache(`its status is ${context.status}`)
      if (typeof context.body !== 'string' && !Buffer.isBuffer(context.body))
        doNotCache('it is a stream')
      if (String(context.res.getHeader('set-cookie')) !== String(before['set-cookie']))
        doNotCache('it sets a cookie')
      if (/no-store|private/.test(context.response.get('Cache-Control') ?? ''))
        doNotCache('its Cache-Control forbids it')
      return undefined
    },
    async pack(_, { variants }) {
      for (const name of variants.keys())
        if (name.startsWith('header ')) context.vary(name.slice('header '.length))
      context.vary('Accept-Encoding')
      const hasMiddleware = route.middleware.some((entry) => !LABELS.includes(entry))
      const fastPath = !development && !hasMiddleware && inject(RequestSteps).skippable
      // What a middleware has set belongs to this request, and it will set it again.
      const own = Object.entries(context.res.getHeaders()).filter(
        ([name, value]) =>
          !/^(set-cookie|x-request-id|x-flute-cache.*)$/.test(name) &&
          (fastPath || value !== before[name]),
      )
      const page = new StoredPage(
        await encodingsOf(Buffer.from(context.body as string)),
        Object.fromEntries(own),
        fastPath,
      )
      return [page, page.bytes]
    },
  })
  report(outcome.state, outcome.reason)
  if (!outcome.value) return
  // Middleware, and the script that reloads a page in development, expect the text itself.
  const plain = !outcome.value.fastPath
  const { status, headers, body } = outcome.value.answer(
    plain
      ? { 'if-none-match': development ? undefined : context.get('if-none-match') }
      : context.headers,
  )
  context.status = status
  const asText = plain && /^text\/|json|xml/.test(String(headers['content-type']))
  if (body) context.body = asText && isUtf8(body) ? body.toString() : body
  for (const [name, value] of Object.entries(headers))
    if (name !== CACHE_HEADER && !(plain && name === 'content-length'))
      context.res.setHeader(name, value!)
}
