import {
  dispatch,
  EntityManager,
  incidents,
  inject,
  jobs,
  modules,
  rep,
  Role,
  transaction,
} from 'flute-cms'
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { Database } from '../../../../core/database/database.ts'
import { DATABASE } from '../../../support/databases.ts'
import { demo, failureOf, sharedSite, sql, warningsOf } from '../../../support/sites.ts'

const shared = (globalThis.jobsTest = { ran: [] })
const site = await sharedSite(
  demo(
    {
      'jobs/work.ts': `
        export const work = defineJob({ name: 'demo.work', attempts: 3,
          run: (data, attempt) => jobsTest.work(data, attempt) })
        export const nightly = defineJob({ name: 'demo.nightly', schedule: '30 2 * * *', run: () => jobsTest.ran.push('nightly') })
        export const brief = defineJob({ name: 'demo.brief', timeLimit: 0.5, run: work.run })
        Object.assign(jobsTest, { job: work, brief })`,
    },
    { config: { app: { timeZone: 'Europe/Berlin' } } },
  ),
)

beforeEach(async () => {
  await sql(site, 'delete from flute_jobs')
  await sql(site, 'delete from flute_schedules')
  shared.ran.length = 0
  shared.work = (data) => shared.ran.push(data)
})

const send = (data, options) => site.run(() => dispatch(shared.job, data, options))
const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000)
const ours = async (options) =>
  (await site.runJobs(options)).filter(({ name }) => name === 'demo.work')
const listed = (which) => site.run(async () => (await jobs()[which]()).items)

test('a job runs once, with its data as it was given', async () => {
  const data = { text: "it's \0 ? дуб", when: new Date(0), sizes: new Map([[1, 2n]]) }
  await send(data)
  expect(shared.ran).toEqual([])
  await site.runJobs()
  await site.runJobs()
  expect(shared.ran).toEqual([data])
  expect(await listed('pending')).toEqual([])
})

test('a job commits or rolls back with the transaction around it', async () => {
  await site.run(() => transaction(() => dispatch(shared.job, 'kept')))
  const failing = async () => {
    await dispatch(shared.job, 'lost')
    throw new Error('No seats')
  }
  await failureOf(site.run(() => transaction(failing)))
  await site.runJobs()
  expect(shared.ran).toEqual(['kept'])
})

test('a long queue of jobs that never wait lets the process attend to other things', async () => {
  shared.work = (number) => {
    shared.ran.push(number)
    if (number === 0) setImmediate(() => shared.ran.push('other'))
  }
  for (let number = 0; number < 20; number++) await send(number)
  await site.runJobs()
  expect(shared.ran.slice(0, -1)).toContain('other')
})

test('a job for later waits for its time', async () => {
  await send('later', { at: inSeconds(60) })
  expect(await ours({ at: inSeconds(50) })).toEqual([])
  expect(await ours({ at: inSeconds(70) })).toEqual([{ name: 'demo.work' }])
})

test('jobs that keep adding themselves end the run, and go step by step on a moved clock', async () => {
  shared.work = () => dispatch(shared.job, {}, { at: inSeconds(60) })
  await send()
  await send()
  const { message } = await failureOf(ours({ at: inSeconds(100) }))
  expect(message).toContain('"demo.work" is still being added again')
  vi.setSystemTime(inSeconds(100))
  onTestFinished(() => void vi.useRealTimers())
  expect(await ours()).toHaveLength(2)
})

test('a job that adds many others is one round', async () => {
  shared.work = async (count) => {
    for (let made = 0; made < count; made++) await dispatch(shared.job, 0)
  }
  await send(250)
  expect(await ours()).toHaveLength(251)
})

test('the log warns of the id of a record that is not flushed', async () => {
  const warnings = () =>
    site.logs().filter(({ message }) => message.includes('undefined for "role"'))
  const book = async () => {
    const role = rep(Role).create({ key: 'unflushed', name: 'New', permissions: [] })
    await dispatch(shared.job, { role: role.id })
    await inject(EntityManager).flush()
    await dispatch(shared.job, { role: undefined })
  }
  await site.run(() => transaction(book))
  expect(warnings()).toHaveLength(1)
})

test('retries back off, and a job that has used its attempts is kept with the reason', async () => {
  shared.work = (_, { number }) => Promise.reject(new Error(`Refused ${number}`))
  await send()
  expect(await ours()).toHaveLength(1)
  expect(await ours({ at: inSeconds(100) })).toHaveLength(1)
  expect(await ours({ at: inSeconds(105) })).toHaveLength(0)
  expect(await ours({ at: inSeconds(110) })).toHaveLength(1)
  expect(await ours({ at: inSeconds(9999) })).toHaveLength(0)
  const [failed] = await listed('failed')
  expect(failed).toMatchObject({ attempts: 3, error: expect.stringContaining('Refused 3') })
  expect(site.logs().at(-1).message).toBe('The job "demo.work" of "demo" failed.')
  expect(await site.run(incidents)).toEqual([])

  shared.work = () => {}
  expect(await site.run(() => jobs().retry(failed.id))).toBe(1)
  expect(await ours()).toEqual([{ name: 'demo.work' }])
})

test('a job that gives up is not tried again', async () => {
  shared.work = (_, attempt) => attempt.giveUp('No such order.')
  await send()
  await site.runJobs()
  expect(await listed('failed')).toMatchObject([{ attempts: 1, error: 'No such order.' }])
})

test('a job that hangs is aborted, and its transaction rolled back', async () => {
  let signal
  shared.work = (_, attempt) => {
    signal = attempt.signal
    return transaction(async () => {
      await dispatch(shared.job, 'inner')
      await new Promise(() => {})
    })
  }
  await site.run(() => dispatch(shared.brief))
  expect(await site.runJobs()).toEqual([
    { name: 'demo.brief', error: expect.stringContaining('0.5 s') },
  ])
  expect(signal.aborted).toBe(true)
  expect(await listed('pending')).toHaveLength(1)
})

test.each([
  ['changes', 1, async () => ((await rep(Role).findOne({ key: 'admin' })).name = 'Lost')],
  ['creates', 1, () => rep(Role).create({ key: 'lost', name: 'Lost', permissions: [] })],
  ['only reads', 0, () => rep(Role).findAll()],
  [
    'saves',
    0,
    async () => {
      const role = await rep(Role).findOne({ key: 'admin' })
      await transaction(() => void (role.name = 'Kept'))
    },
  ],
])('a job that %s a record gets %i warnings of unsaved work', async (_, count, work) => {
  const before = warningsOf(site).length
  shared.work = work
  await send()
  expect(await ours()).toEqual([{ name: 'demo.work' }])
  expect(warningsOf(site).slice(before)).toEqual(
    Array(count).fill(expect.stringContaining('did not save')),
  )
})

test('a schedule whose runs keep ending the process rests until they are dealt with', async () => {
  await site.runJobs({ at: new Date('2098-01-01') })
  // What a worker that has died in the fifth attempt leaves behind.
  await send()
  await sql(
    site,
    `update flute_jobs set name = 'demo.nightly', scheduled = true, attempts = 5, lease = 'gone'`,
  )
  await site.runJobs()
  await site.runJobs({ at: new Date('2098-01-02') })
  expect(shared.ran).toEqual(['nightly'])
  expect((await site.run(() => jobs().scheduled())).at(-1)).toMatchObject({ paused: true })

  const [{ id }] = await listed('failed')
  await site.run(() => jobs().discard(id))
  await site.runJobs({ at: new Date('2098-01-03') })
  expect(shared.ran).toEqual(['nightly', 'nightly'])
})

test('the job of a disabled module waits for it', async () => {
  await send('held')
  await site.run(() => modules().disable('demo'))
  expect(await ours()).toEqual([])
  expect(await listed('pending')).toMatchObject([{ state: 'held', owner: 'demo' }])
  await site.run(() => modules().enable('demo'))
  await site.runJobs()
  expect(shared.ran).toEqual(['held'])
})

test.each([
  ['forward', '2099-03-28T12:00Z'],
  ['back', '2099-10-24T12:00Z'],
])('a schedule fires once after downtime, and once when the clocks go %s', async (_, start) => {
  await site.runJobs({ at: new Date(start) })
  expect(shared.ran).toEqual(['nightly'])
  for (let minutes = 11 * 60; minutes <= 16 * 60; minutes += 15)
    await site.runJobs({ at: new Date(Date.parse(start) + minutes * 60_000) })
  expect(shared.ran).toEqual(['nightly', 'nightly'])
})

test.each([
  [[{ order: { save() {} } }], 'data.order.save is no plain value'],
  [['x'.repeat(1_000_001)], 'more than a million characters'],
  [[{}, { at: 'tomorrow' }], 'must be a valid Date'],
  [[{}, new Date(2e12)], 'as { at: date }'],
  [[{}, 60], 'as { at: date }'],
  [[{}, { delay: 5 }], 'has no option "delay"'],
])('a wrong dispatch is refused with the reason: %#', async (given, reason) => {
  expect((await failureOf(send(...given))).message).toContain(reason)
  expect(await listed('pending')).toEqual([])
})

test.runIf(DATABASE === 'mariadb')('a worker rests while the tables are half changed', async () => {
  await send('held')
  const { dialect, knex } = await site.run(() => inject(Database))
  await dialect.changeSchema(knex, async () => expect(await site.runJobs()).toEqual([]))
  expect(await sql(site, 'select name from flute_schedules')).toEqual([])
  expect(await ours()).toEqual([{ name: 'demo.work' }])
})
