import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { readdirSync } from 'node:fs'
import sharp from 'sharp'
import { expect, test, vi } from 'vitest'
import { SERVERS } from '../../support/databases.ts'
import { upload } from '../../support/panel.ts'
import {
  ADMIN,
  keepAsking,
  preparedSite,
  RemoteVisitor,
  serviceFor,
} from '../../support/production.ts'
import { canRun, createDatabase } from '../../support/services.ts'
import { siteFor } from '../../support/sites.ts'

/** Opens the sign-in page as a new guest, and gives the way to send its form. */
async function openSignIn(server) {
  const guest = new RemoteVisitor(server)
  const _token = /name="_token" value="([^"]+)"/.exec((await guest.get('/login')).text)[1]
  return (form) => guest.post('/login', { form: { ...ADMIN, _token, ...form } })
}

test.each(SERVERS)(
  'while %s is away guests get stored pages as stale, the rest is 503, and the site recovers by itself',
  async (kind) => {
    const database = await serviceFor(kind)
    const folder = await preparedSite({ DATABASE_URL: await createDatabase(database.url) })
    const server = await folder.serve()
    const admin = await new RemoteVisitor(server).signIn()
    const load = keepAsking(server, ['/', '/login', '/remote/slow'])

    await expect.poll(() => load.statuses).toContain(200)
    const stateOf = async (path) => {
      const { status, headers } = await fetch(server.url + path)
      return [status, headers.get('x-flute-cache')]
    }
    await expect.poll(() => stateOf('/')).toEqual([200, 'hit'])
    await database.stop()
    await expect.poll(() => server.status('/up')).toBe(503)
    expect([await stateOf('/'), await stateOf('/blog')]).toEqual([
      [200, 'stale'],
      [503, null],
    ])
    for (const path of ['/', '/blog', '/admin']) {
      const { status, headers, text } = await admin.get(path)
      expect([status, headers.get('retry-after'), text]).toEqual([
        503,
        '5',
        expect.stringContaining('Back in a moment'),
      ])
    }
    expect(await folder.withOwnProcesses().attempt('module:list')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^[^\n]*The database cannot be reached[^\n]*\n$/),
    })

    await expect.poll(() => load.statuses).toContain(503)
    await database.start()
    await expect.poll(() => server.status('/up')).toBe(200)
    expect(
      (await admin.post('/remote/retitle', { form: { title: 'After the outage' } })).status,
    ).toBe(200)
    expect(await server.text('/')).toContain('After the outage')
    expect(new Set(await load.stop())).toEqual(new Set([200, 503]))
  },
)

test.skipIf(!canRun('redis'))(
  'while Redis is away public pages go on, and none is stale afterwards',
  async () => {
    const redis = await serviceFor('redis')
    const folder = await preparedSite({ REDIS_URL: redis.url })
    const server = await folder.serve()
    const admin = await new RemoteVisitor(server).signIn()
    const load = keepAsking(server, ['/', '/blog', '/login'])
    const form = await admin.live('/admin/settings')

    await redis.stop()
    expect((await form.call('save')).status).toBe(503)
    const statuses = await Promise.all([
      admin.get('/'),
      admin.get('/remote/limited'),
      admin.get('/admin'),
      admin.post('/logout'),
    ])
    expect(statuses.map(({ status }) => status)).toEqual([200, 200, 503, 503])
    const signIn = await openSignIn(server)
    expect((await signIn()).status).toBe(503)
    await folder.flute('widget:place', 'text', '--settings', '{"text": "Written meanwhile"}')
    await expect.poll(() => server.text('/')).toContain('Written meanwhile')

    await redis.start()
    await expect.poll(async () => (await admin.get('/admin')).status).toBe(200)
    expect((await signIn()).location).toMatch(/\/admin$/)
    expect(await server.text('/blog')).toContain('Written meanwhile')
    expect(new Set(await load.stop())).toEqual(new Set([200]))
  },
)

// A limit on the size of a process's files fails its writes as a full disk does, and needs no root.
test.skipIf(!canRun('prlimit'))(
  'a disk that takes no more gives a clear error, and what was saved stays whole',
  async () => {
    const folder = await preparedSite()
    const server = await folder.serve()
    const admin = await new RemoteVisitor(server).signIn()
    const noise = await sharp(randomBytes(300 * 300 * 3), {
      raw: { width: 300, height: 300, channels: 3 },
    })
      .png()
      .toBuffer()
    const { address } = (await upload(admin, noise)).json
    await admin.post('/remote/publish', { form: { text: 'Saved before' } })
    await server.text('/')
    const files = readdirSync(folder.path('storage/uploads/media'))
    const limit = (size) =>
      execFileSync('prlimit', ['--pid', String(server.pid), `--fsize=${size}:`])

    const openedBefore = await openSignIn(server)

    limit(1)
    const openedAfter = await openSignIn(server)
    for (const signIn of [openedBefore, openedAfter]) {
      for (const { status, text } of [await signIn({ password: 'wrong' }), await signIn()])
        expect([status, text]).toEqual([507, expect.stringContaining('disk is full')])
    }
    const refusals = [
      await upload(admin, noise),
      await admin.post('/remote/publish', { json: { text: 'Refused' } }),
    ]
    for (const { status, json } of refusals)
      expect([status, json.message]).toEqual([507, expect.stringContaining('disk is full')])
    expect([await server.status('/blog/your-site-is-up'), await server.status(address)]).toEqual([
      200, 200,
    ])
    expect(readdirSync(folder.path('storage/uploads/media'))).toEqual(files)
    await expect.poll(() => server.output).toContain('Free some space')

    const stranger = new RemoteVisitor(server)
    await stranger.get('/login')

    limit('unlimited')
    const planted = stranger.cookies.get('flute_form')
    admin.cookies.set('flute_form', planted)
    const forged = { headers: { 'x-csrf-token': planted.split('.')[0] }, json: { text: 'Refused' } }
    expect((await admin.post('/remote/publish', forged)).status).toBe(419)
    expect((await openedAfter({ _token: 'x'.repeat(43) })).status).toBe(419)
    expect((await openedAfter({ password: 'wrong' })).status).toBe(302)
    expect((await openedAfter()).location).toMatch(/\/admin$/)
    expect((await admin.post('/remote/publish', { form: { text: 'Saved after' } })).status).toBe(
      204,
    )
    expect((await server.text('/')).match(/Saved \w+|Refused/g)).toEqual([
      'Saved before',
      'Saved after',
      'Saved before',
      'Saved after',
    ])
  },
)

test.each(SERVERS.slice(0, 1))(
  'with %s away, stored pages are stale only for as long as the site allows',
  async (kind) => {
    const database = await serviceFor(kind)
    const sites = []
    for (const staleSeconds of [0, 60])
      sites.push(
        await siteFor({
          env: { DATABASE_URL: await createDatabase(database.url) },
          config: { app: { staleSeconds } },
        }),
      )
    const statuses = () => Promise.all(sites.map(async (site) => (await site.get('/')).status))
    const isStored = async (site) => (await site.get('/')).headers.get('x-flute-cache') === 'hit'
    for (const site of sites) await expect.poll(() => isStored(site)).toBe(true)
    await database.stop()
    for (const site of sites)
      await expect.poll(async () => (await site.get('/up')).status).toBe(503)
    expect(await statuses()).toEqual([503, 200])
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 })
    expect(await statuses().finally(() => vi.useRealTimers())).toEqual([503, 503])
  },
)
