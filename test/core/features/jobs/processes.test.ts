import { expect, test } from 'vitest'
import { DATABASE, emptyDatabase } from '../../../support/databases.ts'
import { siteWithJobs } from '../../../support/jobs.ts'
import { serviceFor } from '../../../support/production.ts'
import { createDatabase } from '../../../support/services.ts'

const TICK = `export const tick = defineJob({ name: 'demo.tick', schedule: '* * * * * *', run: () => trace('tick') })`
const hasServer = DATABASE !== 'sqlite'
const queueOf = (site) => site.app.foundation.database.knex('flute_jobs')

test('two workers run each job once, also one that outlasts its lease, and that of a killed one again', async () => {
  const site = await siteWithJobs()
  const workers = await Promise.all([site.work(), site.work()])
  const numbers = Array.from({ length: 300 }, (_, number) => number)
  const at = new Date(Date.now() + 1500)
  await site.send('held')
  for (const number of numbers) await site.send('note', number, { at })
  await expect.poll(() => site.listed('pending')).toMatchObject([{ state: 'running' }])
  expect(
    site
      .trace()
      .filter(Number.isInteger)
      .sort((a, b) => a - b),
  ).toEqual(numbers)

  await site.send('note', 'two leases later', { at: new Date(Date.now() + 4000) })
  await expect.poll(site.trace).toContain('two leases later')
  const attempts = () => site.entries().filter(({ what }) => /^(began|ended)/.test(what))
  expect(attempts()).toMatchObject([{ what: 'began 1' }])

  const [killed, other] = attempts()[0].pid === workers[0].pid ? workers : workers.toReversed()
  await killed.stop('SIGKILL')
  site.letEnd()
  await expect.poll(() => site.listed('pending')).toEqual([])
  expect(attempts().slice(1)).toEqual(
    ['began 2', 'ended 2'].map((what) => ({ what, pid: other.pid })),
  )
  expect(await other.stop()).toBe(0)
  expect(other.output).toMatch(/demo\.held done\n.*\d+ jobs? done, 0 attempts failed/s)
  expect(killed.output + other.output).not.toMatch(/error|warn/i)
})

test.runIf(hasServer)('a worker passes over a row that another has locked', async () => {
  const site = await siteWithJobs()
  for (const word of ['locked', 'free']) await site.send('note', word)
  const { id } = await queueOf(site).orderBy('id').first()
  await site.app.foundation.database.knex.transaction(async (transaction) => {
    await transaction('flute_jobs').where({ id }).forUpdate()
    await site.flute('work', '--once')
  })
  expect(site.trace()).toEqual(['free'])
})

test('with two servers a schedule fires once, and what a job writes drops the pages of both', async () => {
  const site = await siteWithJobs(`
    export const tick = defineJob({ name: 'demo.tick', schedule: '*/2 * * * * *', async run() {
      const [{ next_at: next }] = await inject(EntityManager).execute("select next_at from flute_schedules where name = 'demo.tick'")
      trace(next)
    } })
    export const retitle = defineJob({ name: 'demo.retitle',
      run: (title) => rep('BlogArticle').nativeUpdate({ slug: 'your-site-is-up' }, { title }) })`)
  const servers = await Promise.all([site.serve(), site.serve()])
  const cacheOf = async ({ url }) => (await fetch(`${url}/blog`)).headers.get('x-flute-cache')
  for (const server of servers) await expect.poll(() => cacheOf(server)).toBe('hit')
  await site.send('retitle', 'Written by a job')
  for (const server of servers)
    await expect.poll(() => server.text('/blog')).toContain('Written by a job')

  await expect.poll(() => site.trace().length).toBeGreaterThan(2)
  const firings = site.trace()
  expect(firings).toEqual([...new Set(firings)])
})

test('SIGTERM gives a long job back with its attempts, even one that holds a transaction', async () => {
  const site = await siteWithJobs(`${TICK}
    export const long = defineJob({ name: 'demo.long', run: (...given) => transaction(() => held.run(...given)) })`)
  await site.send('long')
  const worker = await site.work()
  await expect.poll(site.trace).toContain('began 1')
  expect(await worker.stop()).toBe(0)
  expect(await site.listed('pending')).toContainEqual(
    expect.objectContaining({ name: 'demo.long', state: 'waiting', attempts: 0, error: undefined }),
  )
})

test('a worker follows module switches, and loses no job to one', async () => {
  const site = await siteWithJobs()
  await site.work()
  await site.send('held')
  await expect.poll(site.trace).toEqual(['began 1'])
  await site.app.modules.disable('demo')
  await site.send('note', 'after the switch')
  // One of Flute's own shows that the worker has looked since.
  const own = { name: 'flute.clear-sessions', data: '[{}]' }
  await queueOf(site).insert({ ...own, due_at: new Date(), created_at: new Date() })
  await expect.poll(() => queueOf(site).where(own)).toEqual([])
  site.letEnd()
  await expect
    .poll(() => queueOf(site).select('name', 'attempts'))
    .toEqual([{ name: 'demo.note', attempts: 0 }])
  expect(site.trace()).toEqual(['began 1', 'ended 1'])

  await site.app.modules.enable('demo')
  await expect.poll(site.trace).toEqual(['began 1', 'ended 1', 'after the switch'])
})

test.runIf(hasServer)(
  'a job that ends during an outage does not run again, and the worker goes on',
  async () => {
    const database = await serviceFor(DATABASE)
    const site = await siteWithJobs('', {
      env: { DATABASE_URL: await createDatabase(database.url) },
    })
    const worker = await site.work()
    await site.send('held')
    await site.send('note', 'later', { at: new Date(Date.now() + 3_600_000) })
    await expect.poll(site.trace).toEqual(['began 1'])
    await database.stop()
    await expect.poll(() => worker.output).toContain('The database is away')
    site.letEnd()
    await expect.poll(site.trace).toContain('ended 1')
    await database.start()
    await expect.poll(() => worker.output).toContain('demo.held done')
    await expect.poll(() => queueOf(site).update({ due_at: new Date() })).toBeGreaterThan(0)
    await expect.poll(site.trace).toEqual(['began 1', 'ended 1', 'later'])
    expect(worker.output).not.toContain('cannot be used')
  },
)

test('jobs survive a backup, and a restore on any kind of database', async () => {
  const site = await siteWithJobs(
    `export const refused = defineJob({ name: 'demo.refused', run: (_, { giveUp }) => giveUp('No.') })`,
  )
  await site.send('refused')
  await site.app.worker.drain()
  await site.send('note', 'now')
  await site.send('note', 'later', { at: new Date('2099-01-01T10:00:00Z') })
  await site.flute('backup', 'site.tar.gz')

  for (const kind of new Set([DATABASE, 'sqlite'])) {
    const copy = await siteWithJobs('', { env: await emptyDatabase(kind) })
    await copy.flute('restore', site.path('site.tar.gz'), '--force')
    await copy.flute('work', '--once')
    expect(copy.trace()).toEqual(['now'])
    expect(await copy.listed('pending')).toMatchObject([
      { dueAt: new Date('2099-01-01T10:00:00Z') },
    ])
    expect(await copy.listed('failed')).toMatchObject([{ error: 'No.' }])
  }
})

test('a running worker goes on after a backup that is older than the queue is restored', async () => {
  const site = await siteWithJobs()
  await site.work()
  const released = new URL('../../../fixtures/releases/0.1.0/backup.tar.gz', import.meta.url)
  await site.flute('restore', released.pathname, '--force')
  await site.flute('module:install', 'demo')
  await site.send('note', 'after the restore')
  await expect.poll(site.trace).toEqual(['after the restore'])
})
