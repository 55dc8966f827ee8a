import { once } from 'node:events'
import { createServer } from 'node:tls'
import { users } from 'flute-cms'
import { Redis } from 'ioredis'
import { describe, expect, onTestFinished, test } from 'vitest'
import { ADMIN, preparedSite, RemoteVisitor, serviceFor } from '../../support/production.ts'
import { relayTo } from '../../support/network/relay.ts'
import { canRun } from '../../support/services.ts'
import { demo, failureOf, routes, siteFor } from '../../support/sites.ts'

function clientOf({ url }) {
  const client = new Redis(url).on('error', () => {})
  onTestFinished(() => client.disconnect())
  return client
}

/** The ids of the connections that listen for changes. */
const listenersAt = async (client) =>
  (await client.client('LIST', 'TYPE', 'PUBSUB')).match(/^id=\d+/gm) ?? []

async function serverBehind(relay) {
  return (await preparedSite({ REDIS_URL: relay.url })).serve()
}

describe.skipIf(!canRun('redis'))('Redis', () => {
  test('is followed through a failover, and nobody notices', async () => {
    const services = [await serviceFor('redis'), await serviceFor('redis')]
    const [first, second] = services.map(clientOf)
    const follow = (client, { url }) => client.replicaof('127.0.0.1', new URL(url).port)
    await first.config('SET', 'repl-diskless-sync-delay', 0)
    await follow(second, services[0])
    const relay = await relayTo(services[0].url)
    const server = await serverBehind(relay)
    const earlier = await new RemoteVisitor(server).signIn()
    const sessionsAt = async (client) => (await client.keys('flute:session:*')).sort()
    const sessions = await sessionsAt(first)
    await expect.poll(() => sessionsAt(second)).toEqual(sessions)

    await second.replicaof('NO', 'ONE')
    relay.target = services[1].url
    await follow(first, services[1])

    const later = await new RemoteVisitor(server).signIn()
    for (const admin of [earlier, later]) expect((await admin.get('/admin')).status).toBe(200)
    await expect.poll(() => listenersAt(second)).toHaveLength(1)
  })

  test('is left at once when it has become a replica that serves no stale data', async () => {
    const services = [await serviceFor('redis'), await serviceFor('redis')]
    const relay = await relayTo(services[0].url)
    const site = await siteFor({ modules: ['account'], env: { REDIS_URL: relay.url } })
    await site.signIn()
    const first = clientOf(services[0])
    await first.config('SET', 'replica-serve-stale-data', 'no')
    relay.target = services[1].url
    await first.replicaof('127.0.0.1', new URL(services[0].url).port)

    await site.get('/login')
    expect(JSON.stringify(site.logs())).not.toContain('MASTERDOWN')
  })

  test('gets new connections in place of silent ones', async () => {
    const service = await serviceFor('redis')
    const relay = await relayTo(service.url)
    const server = await serverBehind(relay)
    const client = clientOf(service)
    await expect.poll(() => listenersAt(client)).toHaveLength(1)

    relay.silence()
    await new RemoteVisitor(server).signIn()
    await expect.poll(() => listenersAt(client)).toHaveLength(2)
  })

  test('that takes no writes makes signing in a 503, until it does', async () => {
    const service = await serviceFor('redis')
    const site = await siteFor({ modules: ['account'], env: { REDIS_URL: service.url } })
    await site.run(() => users().create(ADMIN))
    const signIn = async () => {
      const visitor = site.visitor()
      const _token = /name="_token" value="([^"]+)"/.exec((await visitor.get('/login')).text)[1]
      return (await visitor.post('/login', { form: { ...ADMIN, _token }, csrf: false })).status
    }
    const client = clientOf(service)

    // A replica of itself never finds a primary.
    await client.replicaof('127.0.0.1', new URL(service.url).port)
    expect(await signIn()).toBe(503)
    await client.replicaof('NO', 'ONE')
    await expect.poll(signIn).toBeLessThan(400)
    expect(site.logs().flatMap(({ message }) => message.match(/^Redis \w+ \w+/) ?? [])).toEqual([
      'Redis cannot be',
      'Redis is back',
    ])
  })

  test('is used in the database that the address names, or not at all', async () => {
    const service = await serviceFor('redis')
    const limited = routes(`router.get('/once', () => 'ok').middleware('throttle:1,2592000')`)
    const siteAt = (database) =>
      siteFor(demo({ 'routes.ts': limited }, { env: { REDIS_URL: `${service.url}/${database}` } }))
    expect((await failureOf(siteAt(99))).message).toMatch(/refuses the database 99 .*out of range/)

    const [one, other] = [await siteAt(3), await siteAt(3)]
    expect([(await one.get('/once')).status, (await other.get('/once')).status]).toEqual([200, 429])

    const client = clientOf(service)
    await client.acl('SETUSER', 'default', '-select')
    await client.client('KILL', 'TYPE', 'NORMAL')
    await expect.poll(() => JSON.stringify(one.logs())).toContain('refuses the database 3')
    expect((await one.get('/once')).status).toBe(200)
    expect((await client.info('keyspace')).match(/^db\d+/gm)).toEqual(['db3'])
  })
})

test('rediss:// names the host in its handshake', async () => {
  const names = []
  const SNICallback = (name, refuse) => (names.push(name), refuse(new Error('No certificate')))
  const server = createServer({ SNICallback }).listen(0, 'localhost')
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  await siteFor({ env: { REDIS_URL: `rediss://localhost:${server.address().port}` } })
  expect(names[0]).toBe('localhost')
})
