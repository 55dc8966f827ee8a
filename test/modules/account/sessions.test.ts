import { hash } from 'node:crypto'
import { users } from 'flute-cms'
import { Redis } from 'ioredis'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { press } from '../../support/panel.ts'
import { afterPassword, isSignedIn, member, PASSWORD } from '../../support/second-factor.ts'
import { canRun, startService } from '../../support/services.ts'
import { sharedSite, sql } from '../../support/sites.ts'

const FIREFOX = {
  'user-agent': 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:128.0) Gecko/20100101 Firefox/128.0',
  'x-forwarded-for': '192.0.2.7',
}
const MINUTE = 60_000

const recordOf = ({ cookies }) => hash('sha256', cookies.get('flute_session'), 'base64url')
const open = (env) =>
  sharedSite({ modules: ['account'], env: { TRUSTED_PROXIES: '127.0.0.1', ...env } })

async function inDatabase() {
  const site = await open()
  const read = async (id) => (await sql(site, 'select * from flute_sessions where id = ?', [id]))[0]
  const makeOld = (id, data) =>
    sql(site, 'update flute_sessions set data = ? where id = ?', [data, id])
  return { store: 'the database', site, read, makeOld }
}

async function inRedis() {
  const service = await startService('redis')
  const client = new Redis(service.url)
  afterAll(() => (client.disconnect(), service.remove()))
  const read = async (id) => JSON.parse(await client.get(`flute:session:${id}`))
  async function makeOld(id, data) {
    await client.set(`flute:session:${id}`, JSON.stringify({ ...(await read(id)), data }))
    await client.del(await client.keys('flute:sessions-*'))
  }
  return { store: 'Redis', site: await open({ REDIS_URL: service.url }), read, makeOld }
}

async function listOf(visitor) {
  const { text } = await visitor.get('/profile')
  return [...text.matchAll(/id="session-(\w+)">(.*?)<\/div>/gs)].map(([, id, html]) => ({
    end: `/profile/sessions/${id}/end`,
    text: html.replace(/(\s|<[^>]*>)+/g, ' '),
  }))
}

const stores = [await inDatabase(), ...(canRun('redis') ? [await inRedis()] : [])]

describe.each(stores)('sessions in $store', ({ site, read, makeOld }) => {
  test('are listed with browser, address and times, and each can be ended', async () => {
    const { visitor, email } = await member(site)
    const other = await afterPassword(site, email, { headers: FIREFOX })
    const [own, theirs, ...rest] = await listOf(visitor)
    expect([own.text, rest]).toEqual([expect.stringContaining('This session'), []])
    expect(theirs.text).toMatch(/^ Firefox, Windows 192\.0\.2\.7 Signed in: .+ Last used: /)
    const { text } = await visitor.get('/profile')
    for (const secret of [other.cookies.get('flute_session'), recordOf(other)])
      expect(text).not.toContain(secret)

    await visitor.post(theirs.end)
    expect([await isSignedIn(visitor), await isSignedIn(other)]).toEqual([true, false])
    expect((await visitor.post(own.end)).location).toBe('/')
    expect(await isSignedIn(visitor)).toBe(false)
  })

  test('cannot be ended by another user', async () => {
    const [ann, bob] = [await member(site), await member(site, ['admin'])]
    await bob.visitor.post((await listOf(ann.visitor))[0].end)
    await bob.visitor.post('/profile/sessions/end-others')
    expect(await isSignedIn(ann.visitor)).toBe(true)
  })

  test('from an older release are listed, and end with all the others', async () => {
    const { visitor, email } = await member(site)
    const [old, other] = [await afterPassword(site, email), await afterPassword(site, email)]
    const { stamp } = JSON.parse((await read(recordOf(old))).data)
    await makeOld(recordOf(old), JSON.stringify({ stamp }))
    expect(await listOf(visitor)).toHaveLength(3)
    await press(visitor, '/profile', 'Sign out of all other sessions')
    expect(await Promise.all([visitor, old, other].map(isSignedIn))).toEqual([true, false, false])
  })

  test('of an earlier password are not listed', async () => {
    const { email } = await member(site)
    await site.run(async () => users().setPassword(await users().find(email), PASSWORD))
    expect(await listOf(await afterPassword(site, email))).toHaveLength(1)
  })

  test('note their use every five minutes, and not on each request', async () => {
    const { email, visitor } = await member(site)
    const other = await afterPassword(site, email)
    await other.get('/profile')
    const [before, [, listed]] = [await read(recordOf(other)), await listOf(visitor)]
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 4 * MINUTE, shouldAdvanceTime: true })
    onTestFinished(() => vi.useRealTimers())
    await other.get('/profile', { headers: FIREFOX })
    expect(await read(recordOf(other))).toEqual(before)

    vi.setSystemTime(Date.now() + 2 * MINUTE)
    await other.get('/profile', { headers: FIREFOX })
    const [, later] = await listOf(visitor)
    const [[began, used], [stillBegan, usedLater]] = [listed, later].map(({ text }) =>
      text.split(/Signed in:|Last used:/).slice(1),
    )
    expect([stillBegan, usedLater === used]).toEqual([began, false])
    expect(later.text).toContain('192.0.2.7')
  })
})
