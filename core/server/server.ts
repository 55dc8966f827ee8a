import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import Koa from 'koa'
import type { Application } from '../app/application.ts'
import { EVERYTHING } from '../cache/changes.ts'
import { FluteError } from '../kernel/errors.ts'
import { emit } from '../kernel/events.ts'
import { answer } from './answer.ts'
import { ChangePoller } from './change-poller.ts'
import { FastPath } from './fast-path.ts'

const GRACE = 30_000
/** A request that is slower than this gets a 408. The idle time is above a load balancer's usual minute. */
const TIME_LIMITS = {
  headersTimeout: 20_000,
  requestTimeout: 300_000,
  keepAliveTimeout: 65_000,
  connectionsCheckingInterval: 1000,
}

export interface RunningServer {
  /** The address that it listens on, with the site's prefix. */
  url: string
  /** What modules want the person who started it to know. */
  notices: string[]
  /** Finishes the requests under way. The application stays open. */
  close(): Promise<void>
}

export async function serve(app: Application): Promise<RunningServer> {
  const { environment, url, log, changes } = app.foundation
  await app.site()
  const watcher = environment.development
    ? await (await import('./watcher.ts')).watchSite(app)
    : undefined

  const poller = new ChangePoller(app, () => watcher?.reloadBrowsers())
  const koa = new Koa()
  koa.on(
    'error',
    (error) => error.headerSent || log.error('A request could not be answered.', { error }),
  )
  if (watcher) koa.use(watcher.middleware)
  koa.use((context) => answer(app, poller, context))

  let fastPath: FastPath | undefined
  const sendStored = (incoming: IncomingMessage, response: ServerResponse): boolean => {
    const site = app.current
    if (!site) return false
    if (fastPath?.site !== site) fastPath = new FastPath(site, koa, environment)
    return fastPath.send(incoming, response, poller.outageSince)
  }
  const respond = koa.callback()
  const server = createServer(TIME_LIMITS, (incoming, response) => {
    if (!sendStored(incoming, response)) void respond(incoming, response)
  }).listen(environment.port, environment.host)
  await once(server, 'listening').catch(async (cause: NodeJS.ErrnoException) => {
    await Promise.all([watcher?.close(), poller.stop()])
    const reason =
      cause.code === 'EADDRINUSE' ? 'another program is using that port' : cause.message
    const message = `Cannot listen on ${environment.host}:${environment.port}: ${reason}.`
    throw new FluteError('E_LISTEN', message, {
      hint: 'Choose another with --port, or with PORT and HOST.',
      cause,
    })
  })
  url.listensOn((server.address() as AddressInfo).port)

  // This may stand in for a process that was killed between a write and the word of it.
  changes.announce([EVERYTHING])

  const notices: string[] = []
  await app.run(() => emit('server.started', { url: url.to('/', { absolute: true }), notices }))
  return {
    url: url.localOrigin + url.prefix,
    notices,
    async close() {
      await watcher?.close()
      const closed = once(server.close(), 'close')
      const idle = setInterval(() => server.closeIdleConnections(), 50)
      const impatient = setTimeout(() => server.closeAllConnections(), GRACE)
      await closed
      await poller.stop()
      clearInterval(idle)
      clearTimeout(impatient)
    },
  }
}
