import { layouts, modules, records, rep, settings, transaction } from 'flute-cms'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { Application } from '../../../core/app/application.ts'
import { DATABASE, emptyDatabase } from '../../support/databases.ts'
import { demo, failureOf, sharedSite, siteFor } from '../../support/sites.ts'

const env = await emptyDatabase()
const site = await sharedSite({ modules: ['blog', 'account'], env })
const other = await Application.open({ root: site.root, variables: env, bundled: [] })
afterAll(() => other.close())

/** Begins a transaction that stays open until `end()`. */
function hold(where, options) {
  let began, end
  const held = { begun: false, begins: new Promise((resolve) => (began = resolve)) }
  const released = new Promise((resolve) => (end = resolve))
  const done = where.run(() =>
    transaction(async () => {
      held.begun = true
      began()
      await released
    }, options),
  )
  held.end = () => (end(), done)
  onTestFinished(held.end)
  return held
}

/** Several trips to the database, after which a transaction that was free to begin has done so. */
async function roundTrips() {
  for (let trip = 0; trip < 10; trip++)
    for (const each of [site, other]) await each.run(() => settings().get('x'))
}

describe.each([
  ['in this process', site],
  ['in another', other],
])('beside a transaction %s', (_, where) => {
  test.each([
    [undefined, undefined],
    [undefined, 'a'],
    ['a', undefined],
    ['a', 'a'],
  ])('that has the key %s, one with %s waits', async (first, second) => {
    const holder = hold(where, { lock: first })
    await holder.begins
    const waiter = hold(site, { lock: second })
    await roundTrips()
    expect(waiter.begun).toBe(false)
    await holder.end()
    await waiter.begins
  })

  test('pages are served, however many writers wait', async () => {
    const holder = hold(where)
    await holder.begins
    const writers = Array.from({ length: 25 }, (_, index) =>
      site.run(() => transaction(() => settings().set(`n${index}`, index), { lock: `n${index}` })),
    )
    // On SQLite this one waits too, for it writes a session.
    const signingIn = site.visitor().get('/login')
    await roundTrips()
    for (const path of ['/up', '/blog?q=site'])
      expect((await site.visitor().get(path)).status).toBe(200)
    await holder.end()
    await Promise.all(writers)
    expect((await signingIn).headers.get('set-cookie')).toContain('flute_session=')
    expect(await site.run(() => settings().get('n24'))).toBe(24)
  })

  if (DATABASE !== 'sqlite')
    test("one with another key does not wait, and nor do Flute's own writes", async () => {
      await hold(where, { lock: 'a' }).begins
      await hold(site, { lock: 'b' }).begins
      await site.run(() => records('blog.articles').update(1, { title: 'Meanwhile' }))
      await site.run(() =>
        layouts().publish('site', (layout) => layout.add('footer', { widget: 'blog-search' })),
      )
    })
})

test('no update is lost among transactions with a key and with none, in two processes', async () => {
  const add = async () => settings().set('count', ((await settings().get('count')) ?? 0) + 1)
  const ways = [
    () => transaction(add),
    () => transaction(add, { lock: 'count' }),
    () => transaction(() => transaction(add, { lock: 'count' })),
  ]
  await Promise.all(
    Array.from({ length: 30 }, (_, index) => [site, other][index % 2].run(ways[index % 3])),
  )
  expect(await site.run(() => settings().get('count'))).toBe(30)
})

test('a key that is no text is refused', async () => {
  const failure = await failureOf(site.run(() => transaction(() => {}, { lock: 7 })))
  expect(failure.code).toBe('E_TRANSACTION_LOCK')
})

test('a transaction that catches a failed insert saves the rest, or says that it has not', async () => {
  const taken = () =>
    rep('BlogCategory').insert({ name: 'Again', slug: 'for-admins', description: '' })
  const attempt = (key, step) =>
    site.run(() =>
      transaction(async () => {
        await settings().set(key, true)
        await step().catch(() => {})
      }).then(
        () => 'saved',
        ({ code }) => code,
      ),
    )
  const outcome = [await attempt('plain', taken), await site.run(() => settings().get('plain'))]
  expect(outcome).toEqual(
    DATABASE === 'postgresql' ? ['E_TRANSACTION_FAILED', undefined] : ['saved', true],
  )
  expect(await attempt('nested', () => transaction(taken))).toBe('saved')
  expect(await site.run(() => settings().get('nested'))).toBe(true)
})

test('/up says when one transaction has kept all others waiting for ten seconds', async () => {
  const holder = hold(site)
  await holder.begins
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 11_000 })
  const { status } = await site.get('/up').finally(() => vi.useRealTimers())
  await holder.end()
  expect([status, (await site.get('/up')).status]).toEqual([503, 200])
})

test.each(['transaction', 'inject(EntityManager).transactional'])(
  'a widget that hangs in %s() is cut off, and its transaction is rolled back',
  async (call) => {
    const render = `${call}(async () => { await settings().set('demo.half', true); await new Promise(() => {}) })`
    const own = await siteFor(
      demo(
        {
          'widgets/stuck.ts': `export default defineWidget({ name: 'stuck', render: () => ${render} })`,
        },
        { modules: ['account'], config: { app: { widgetTimeLimit: 0.3 } } },
      ),
    )
    await own.run(() =>
      layouts().publish('path:/', (layout) => layout.add('main', { widget: 'stuck' })),
    )
    for (const path of ['/', '/login', '/up']) expect((await own.get(path)).status).toBe(200)
    await own.run(() => modules().disable('demo'))
    expect(await own.run(() => transaction(() => settings().get('demo.half')))).toBeUndefined()
    await own.run(() => settings().set('demo.half', false))
  },
)

test.runIf(DATABASE === 'mariadb')(
  'a wait for a key that the server cuts short runs no work',
  async () => {
    await hold(other, { lock: 'a' }).begins
    const work = vi.fn()
    const impatient = async (em) => {
      await em.execute('set max_statement_time = 0.1')
      try {
        await transaction(work, { lock: 'a' })
      } finally {
        await em.execute('set max_statement_time = 0')
      }
    }
    await expect(site.run(() => transaction(impatient, { lock: 'b' }))).rejects.toThrow(
      'ended the wait for a lock',
    )
    expect(work).not.toHaveBeenCalled()
  },
)
