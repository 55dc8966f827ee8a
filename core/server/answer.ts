import cluster from 'node:cluster'
import { randomUUID } from 'node:crypto'
import type { Context } from 'koa'
import type { Application } from '../app/application.ts'
import { tokenIn } from '../http/steps/bearer.ts'
import { localeOf } from '../features/locale/visitor-locale.ts'
import { Addresses } from '../http/addresses/addresses.ts'
import { keepCookiesPrivate, setCookie } from '../http/cookies.ts'
import { SAFE_METHODS } from '../http/csrf.ts'
import { plainErrorPage } from '../http/errors/error-pages.ts'
import { statusOf } from '../http/http-error.ts'
import { sendPublicFile } from '../http/public-files.ts'
import { securityHeaders } from '../http/security-headers.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { ChangePoller } from './change-poller.ts'
import { visit } from './visit.ts'

/** Marks a visitor who has just changed something, so that whichever server they meet next catches up first. */
export const WROTE_COOKIE = 'flute_wrote'

/** After this many milliseconds, a transaction that keeps all others waiting counts as an outage. */
const STUCK = 10_000

/** Answers any request that no stored page could. */
export async function answer(
  app: Application,
  poller: ChangePoller,
  context: Context,
): Promise<void> {
  const { environment, url, log } = app.foundation
  const ip = environment.addressOf(context.req)
  const given = ip === context.req.socket.remoteAddress ? '' : context.get('x-request-id')
  const id = /^[\w-]{8,64}$/.test(given) ? given : randomUUID()
  context.request.ip = ip
  context.set({ ...securityHeaders(url.origin), 'X-Request-Id': id })
  try {
    await route(app, poller, context, id)
  } catch (error) {
    log.error('A request could not be answered.', { error, request: id })
    await refuse(app, context, statusOf(error))
  }
  keepCookiesPrivate(context)
}

async function route(
  app: Application,
  poller: ChangePoller,
  context: Context,
  id: string,
): Promise<void> {
  const { environment, url, paths, assetStore, changes, changeLog, database } = app.foundation
  const { container } = app.current ?? (await app.site())
  const address = container.get(Addresses).read(context.path, context.querystring)
  const { path } = address
  if (path && url.prefix) context.path = path
  if (path && (await sendPublicFile(context, paths.public))) return
  if (poller.outageSince) return refuse(app, context, 503)
  if ((path ?? context.path) === '/up')
    return database.turns.heldUpFor > STUCK ? refuse(app, context, 503) : void (context.body = 'up')
  if (path === undefined || !environment.url) warnOfProxy(app, context)
  if (
    path?.startsWith('/assets/') &&
    (await assetStore.fetch(path.slice('/assets/'.length))) &&
    (await sendPublicFile(context, paths.public))
  )
    return

  // A program with an API token keeps no cookies, and must see its own writes all the same.
  const hasToken = tokenIn(context.headers) !== undefined
  if (hasToken || context.get('cookie').includes(WROTE_COOKIE)) await poller.catchUp()
  const learning = database.catchUpWithSchema()
  if (learning) await learning
  const clock = changes.clock
  const site = app.current ?? (await app.site())
  const asked = context.url
  let theme = await visit(site, id, { context, address, secondTry: false })
  // A previewed theme can fail in its turn. The standard one never hands a request on.
  while (theme) {
    // A step may have rewritten the address.
    context.url = asked
    theme = await visit(await app.withTheme(theme), id, { context, address, secondTry: true })
  }

  if (SAFE_METHODS.includes(context.method) || changes.clock === clock) return
  // The others are told before the visitor is, so that no crash comes between the two.
  await changeLog.tell()
  if (!hasToken && (database.remote || cluster.isWorker))
    setCookie(context, url, WROTE_COOKIE, '1', { seconds: 2 })
}

const warned = new WeakSet<Application>()

/** Once only, since what is wrong with a proxy is so for every request. */
function warnOfProxy(app: Application, context: Context): void {
  if (warned.has(app) || !context.get('x-forwarded-for')) return
  warned.add(app)
  const { environment, log, url } = app.foundation
  log.warn(
    environment.url
      ? `A proxy asked for ${context.path}, which is outside ${url.prefix}. It must pass the path on whole: in nginx, proxy_pass ends with no slash.`
      : `A request came through a proxy, and APP_URL is not set, so feeds and shared links name ${url.origin}. Set it to the public address.`,
  )
}

/** An error page that needs neither the database nor a theme. */
async function refuse(app: Application, context: Context, status: number): Promise<void> {
  const phrases = (await app.site()).container.get(Phrases)
  const known = [503, 507].includes(status) ? status : 500
  const [title = '', message = ''] = ['title', 'message'].map((part) =>
    phrases.translate(localeOf(context, phrases), `errors.${known}.${part}`),
  )
  for (const name of [
    'Location',
    'Content-Encoding',
    'Content-Disposition',
    'ETag',
    'Content-Type',
  ])
    context.remove(name)
  context.set({ 'Cache-Control': 'no-store', ...(known === 503 && { 'Retry-After': '5' }) })
  context.status = known
  context.body =
    context.accepts('html', 'json') === 'json'
      ? { success: false, message }
      : plainErrorPage(known, title, message)
}
