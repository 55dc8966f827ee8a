import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import Koa, { type Context } from 'koa'
import { sendPublicFile } from '../http/public-files.ts'
import { FluteError } from '../kernel/errors.ts'
import { emit } from '../kernel/events.ts'
import type { Application } from './application.ts'
import { Shortcut } from './shortcut.ts'
import { visit } from './visit.ts'

/** How often the database is asked whether a command has changed the site. */
const POLL_INTERVAL = 300
const GRACE = 10_000

export interface RunningServer {
  /** The address that it listens on, with the site's prefix. */
  url: string
  /** What modules want the person who started it to know. */
  notices: string[]
  /** Finishes the requests under way. The application stays open. */
  close(): Promise<void>
}

export async function serve(app: Application): Promise<RunningServer> {
  const { environment, url, log } = app.foundation
  await app.site()
  const watcher = environment.development
    ? await (await import('./watcher.ts')).watchSite(app)
    : undefined

  const koa = new Koa()
  koa.on(
    'error',
    (error) => error.headerSent || log.error('A request could not be answered.', { error }),
  )
  if (watcher) koa.use(watcher.middleware)
  koa.use((context) => answer(app, context))

  const shortcut = new Shortcut(koa)
  const respond = koa.callback()
  const server = createServer((incoming, response) => {
    if (!app.current || !shortcut.send(app.current, incoming, response))
      void respond(incoming, response)
  }).listen(environment.port, environment.host)
  await once(server, 'listening').catch(async (cause: NodeJS.ErrnoException) => {
    await watcher?.close()
    const reason =
      cause.code === 'EADDRINUSE' ? 'another program is using that port' : cause.message
    const message = `Cannot listen on ${environment.host}:${environment.port}: ${reason}.`
    throw new FluteError('E_LISTEN', message, {
      hint: 'Choose another with --port, or with PORT and HOST.',
      cause,
    })
  })
  url.listensOn((server.address() as AddressInfo).port)

  const stop = new AbortController()
  const polling = (async () => {
    while (await sleep(POLL_INTERVAL, true, { signal: stop.signal }).catch(() => false)) {
      try {
        if (await app.refresh()) watcher?.reloadBrowsers()
      } catch (error) {
        log.error('The site could not be rebuilt, so it stays as it was.', { error })
      }
    }
  })()

  const notices: string[] = []
  await app.run(() => emit('server.started', { url: url.to('/', { absolute: true }), notices }))
  return {
    url: url.localOrigin + url.prefix,
    notices,
    async close() {
      stop.abort()
      await watcher?.close()
      const closed = once(server.close(), 'close')
      const idle = setInterval(() => server.closeIdleConnections(), 50)
      const impatient = setTimeout(() => server.closeAllConnections(), GRACE)
      await Promise.all([closed, polling])
      clearInterval(idle)
      clearTimeout(impatient)
    },
  }
}

async function answer(app: Application, context: Context): Promise<void> {
  const { url, paths } = app.foundation
  const path = url.within(context.path)
  context.set({ 'X-Content-Type-Options': 'nosniff', 'X-Frame-Options': 'SAMEORIGIN' })
  if ((path ?? context.path) === '/up') {
    context.body = 'up'
    return
  }
  if (path && url.prefix) context.path = path
  if (path && (await sendPublicFile(context, paths.public))) return
  const inside = path !== undefined
  const theme = await app.run((scope) => visit(scope, context, { inside }))
  if (theme)
    await (
      await app.withTheme(theme)
    ).run((scope) => visit(scope, context, { inside, diverted: true }))
}
