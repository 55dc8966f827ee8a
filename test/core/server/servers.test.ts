import { once } from 'node:events'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { describe, expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { emptyDatabase, SERVERS } from '../../support/databases.ts'
import {
  ADMIN,
  keepAsking,
  preparedSite,
  REMOTE_CONTROL,
  RemoteVisitor,
  serviceFor,
} from '../../support/production.ts'
import { ask, canRun } from '../../support/services.ts'

describe.each(SERVERS)('two servers on %s', (kind) => {
  test('are one site, though each has a folder of its own', async () => {
    const settings = await emptyDatabase(kind)
    const withRedis = kind === 'postgresql' && canRun('redis')
    if (withRedis) settings.REDIS_URL = (await serviceFor('redis')).url
    const folders = [0, 1].map(() => siteFolder(REMOTE_CONTROL, settings))

    const [one, two] = await Promise.all(folders.map((folder) => folder.serve()))
    const twice = await ask(
      settings.DATABASE_URL,
      'select title from blog_articles group by title having count(*) > 1',
    )
    const [{ revisions }] = await ask(
      settings.DATABASE_URL,
      `select max(revision) as revisions from flute_layouts where target = 'site'`,
    )
    expect([[...twice], revisions < 3, one.output + two.output]).toEqual([
      [],
      true,
      expect.not.stringMatching(/error/i),
    ])

    const assets = (await one.text('/login')).match(/\/assets\/[^"]+/g)
    expect(assets.length).toBeGreaterThan(1)
    for (const asset of assets) expect(await two.text(asset)).toBe(await one.text(asset))
    expect([
      await two.status(assets[0]),
      await two.status('/assets/none-0123456789abcdef.css'),
    ]).toEqual([200, 404])

    await folders[0].flute(
      'user:create',
      '--email',
      ADMIN.email,
      '--password',
      ADMIN.password,
      '--role',
      'admin',
    )
    const admin = await new RemoteVisitor(one).signIn()
    expect((await admin.at(two).get('/admin')).status).toBe(200)
    const [{ sessions }] = await ask(
      settings.DATABASE_URL,
      'select count(*) as sessions from flute_sessions',
    )
    expect(Number(sessions) === 0).toBe(withRedis)

    const filter = await admin.at(one).live('/blog')
    admin.at(two)
    expect(await filter.set({ search: 'site is up' })).toMatchObject({
      status: 200,
      html: expect.stringContaining('Your site is up'),
    })

    // Whoever made a change sees it at once on either server, and everyone else soon after.
    const change = async (address, form, page, expected) => {
      for (const server of [one, two]) expect(await server.text(page)).not.toMatch(expected)
      expect((await admin.at(one).post(address, { form })).status).toBeLessThan(400)
      expect((await admin.at(two).get(page)).text).toMatch(expected)
      for (const server of [one, two]) await expect.poll(() => server.text(page)).toMatch(expected)
    }
    await change('/admin/modules/remote/install', {}, '/remote/pid', /^\d+$/)
    await change('/remote/publish', { text: 'Fresh words' }, '/', /Fresh words/)
    await change('/remote/retitle', { title: 'Renamed' }, '/blog', /Renamed/)
    await change('/admin/themes/aurora/activate', {}, '/', /assets\/aurora/)

    const statuses = []
    for (const server of [one, two, one, two]) statuses.push(await server.status('/remote/limited'))
    expect(statuses).toEqual([200, 200, 200, withRedis ? 429 : 200])
  })
})

test('workers share a port, a dead one is replaced, and all of them end on SIGTERM', async () => {
  const server = await (await preparedSite()).serve('serve', '--workers', '2')
  const pids = new Set()
  const afresh = async () => {
    const [response] = await once(get(`${server.url}/remote/pid`, { agent: false }), 'response')
    return pids.add(Number(await text(response))).size
  }
  await expect.poll(afresh).toBe(2)
  process.kill([...pids][0], 'SIGKILL')
  await expect.poll(() => server.output).toContain('being replaced')
  await expect.poll(afresh).toBe(3)
  expect(server.output.match(/Flute is running|being replaced/g)).toEqual([
    'Flute is running',
    'being replaced',
  ])
  expect(await server.stop()).toBe(0)
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow('ESRCH')
})

test('switching modules and themes under load fails no request, and SIGTERM finishes those under way', async () => {
  const server = await (await preparedSite()).serve()
  const admin = await new RemoteVisitor(server).signIn()
  const load = keepAsking(server, ['/', '/blog?q=site', '/login'])
  for (let round = 0; round < 3; round++) {
    for (const step of [
      'modules/menus/disable',
      'themes/aurora/activate',
      'modules/menus/enable',
      'themes/standard/activate',
    ])
      expect((await admin.post(`/admin/${step}`, { follow: true })).text).not.toContain(
        'alert--error',
      )
  }
  expect(new Set(await load.stop())).toEqual(new Set([200]))

  const held = server.text('/remote/held')
  await expect.poll(() => server.output).toContain('A request is held.')
  const stopped = server.stop('SIGTERM')
  await expect.poll(() => server.status('/up').catch(() => 'refused')).toBe('refused')
  process.kill(server.pid, 'SIGUSR2')
  expect([await stopped, await held]).toEqual([0, 'finished 1'])
})
