import { setTimeout as sleep } from 'node:timers/promises'
import { users } from 'flute-cms'
import { expect, onTestFinished } from 'vitest'
import { Application } from '../../core/app/application.ts'
import { TestVisitor } from '../../core/testing/test-visitor.ts'
import { siteFolder } from './cli.ts'
import { startService } from './services.ts'
import { moduleFiles, routes } from './sites.ts'

export const ADMIN = { email: 'admin@example.com', password: 'a long password' }

export async function serviceFor(kind) {
  const service = await startService(kind)
  onTestFinished(() => service.remove())
  return service
}

/** A module through which a test can do, over HTTP, what an admin does in the editor. */
export const REMOTE_CONTROL = moduleFiles('remote', {
  'routes.ts': routes(`
    router.post('/remote/publish', async () => {
      const widget = { widget: 'text', settings: { text: request().get('text') } }
      await transaction(async () => {
        for (const target of ['site', 'path:/']) await layouts().publish(target, (layout) => layout.add(target === 'site' ? 'footer' : 'main', widget))
      })
    }).middleware('auth')
    router.post('/remote/retitle', () => rep('BlogArticle').nativeUpdate({ slug: 'your-site-is-up' }, { title: request().get('title') })).middleware('auth')
    router.get('/remote/slow', async () => { await new Promise((done) => setTimeout(done, 1000)); return 'finished ' + await rep(User).count() })
    router.get('/remote/held', async () => {
      await new Promise((done) => { process.once('SIGUSR2', done); console.log('A request is held.') })
      return 'finished ' + await rep(User).count()
    })
    router.get('/remote/limited', () => 'ok').middleware('throttle:3,60')
    router.get('/remote/pid', () => String(process.pid))`),
})

/** A site's folder with an admin and the remote control. */
export async function preparedSite(settings = {}, files = {}) {
  const folder = siteFolder({ ...REMOTE_CONTROL, ...files }, settings).withAssets()
  const app = await Application.open({ root: folder.root, variables: settings })
  try {
    await app.run(() => users().create({ ...ADMIN, roles: ['admin'] }))
    await app.modules.install('remote')
  } finally {
    await app.close()
  }
  return folder
}

/** A visitor of a server in another process. `at()` takes the same cookies to another server. */
export class RemoteVisitor extends TestVisitor {
  #url
  #token = ''

  constructor(server) {
    const url = { localOrigin: server.url }
    super({ foundation: { url } })
    this.#url = url
  }

  at(server) {
    this.#url.localOrigin = server.url
    return this
  }

  request(method, path, options = {}) {
    return super.request(method, path, {
      ...options,
      csrf: false,
      headers: { 'x-csrf-token': this.#token, ...options.headers },
    })
  }

  async signIn() {
    const readToken = async (path) =>
      (this.#token = /name="_token" value="([^"]+)"/.exec((await this.get(path)).text)[1])
    await readToken('/login')
    expect((await this.post('/login', { form: ADMIN })).location).toMatch(/\/admin$/)
    await readToken('/admin')
    return this
  }
}

/** Asks for pages without pause until `stop()`, which gives the status of each answer. */
export function keepAsking(server, paths) {
  const statuses = []
  let going = true
  const loops = paths.map(async (path) => {
    while (going) {
      statuses.push(await server.status(path).catch((error) => String(error.cause)))
      await sleep(5)
    }
  })
  return { statuses, stop: () => ((going = false), Promise.all(loops).then(() => statuses)) }
}
