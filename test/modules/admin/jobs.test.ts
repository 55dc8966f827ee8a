import { defineJob, dispatch, jobs, modules } from 'flute-cms'
import { beforeEach, expect, test } from 'vitest'
import { adminSite, HOSTILE } from '../../support/panel.ts'
import { demo, sharedSite, sql } from '../../support/sites.ts'

const WORDS = [
  ['* * * * *', 'Every minute', 'Каждую минуту'],
  ['*/15 * * * *', 'Every 15 minutes', 'Каждые 15 минут'],
  ['5 */4 * * *', 'Every 4 hours', 'Каждые 4 часа'],
  ['@daily', 'Every day at 12:00 AM', 'Каждый день в 00:00'],
  ['30 9,18 * * MON-FRI', 'Monday to Friday at 9:30 AM and 6:30 PM', 'по пятницу в 09:30 и 18:30'],
  ['0 9 * * 1,7', 'Every Monday and Sunday at 9:00 AM', '09:00: понедельник и воскресенье'],
  ['0 9 15 * *', 'On day 15 of every month at 9:00 AM', '15-го числа каждого месяца'],
  ['*/7 * * * *', 'By the cron pattern */7 * * * *', 'По шаблону cron */7'],
  ['0 9 1 * 1', 'By the cron pattern 0 9 1 * 1', 'По шаблону cron 0 9 1'],
]
const scheduled = WORDS.map(
  ([schedule], index) =>
    `export const at${index} = defineJob({ name: 'demo.at${index}', schedule: '${schedule}', run() {} })`,
)
const site = await adminSite(
  demo(
    {
      'jobs/all.ts': `${scheduled.join('\n')}
        export const send = defineJob({ name: 'demo.send', title: 'Send a parcel', run: (reason, { giveUp }) => giveUp(reason) })`,
    },
    { config: { app: { timeZone: 'Asia/Tokyo' } } },
  ),
  sharedSite,
)

beforeEach(() => sql(site, 'delete from flute_jobs'))

const send = (...given) =>
  site.run(() => dispatch(defineJob({ name: 'demo.send', run() {} }), ...given))
const failedIds = () => site.run(async () => (await jobs().failed()).items.map(({ id }) => id))
const wordsAt = async (path, visitor = site) =>
  (await visitor.get(path)).text.replace(/<[^>]*>/g, ' ').replace(/\s+/g, ' ')
async function staff(...permissions) {
  const visitor = site.visitor()
  await visitor.signIn({ permissions: ['admin.access', ...permissions] })
  return visitor
}

test('a failure is on the dashboard and the screen until it is retried or deleted', async () => {
  for (const reason of [HOSTILE, 'No stamp.', 'No address.']) await send(reason)
  await site.runJobs()
  expect(await wordsAt('/admin')).toContain(
    '3 jobs have failed The latest is “Send a parcel”. No address.',
  )
  const screen = await site.live('/admin/jobs')
  expect(screen.html).toContain('No stamp.')
  expect(screen.html).not.toContain('<script>alert')

  const [third, second, first] = await failedIds()
  expect((await screen.call('retry', third)).messages).toEqual(['1 job is back in the queue.'])
  expect((await screen.call('retry', third)).messages[0]).toContain('nothing to retry')
  await screen.call('remove', second)
  expect((await screen.call('remove', 2 ** 40)).messages[0]).toContain('not deleted')
  expect(await failedIds()).toEqual([first])
  await screen.call('retry', 'all')
  expect(await wordsAt('/admin')).toContain('All is well')
})

test("what waits has its time in the site's zone, and what is held names its module", async () => {
  await send('', { at: new Date('2099-01-01T00:00Z') })
  expect(await wordsAt('/admin/jobs')).toContain('Waiting Due: Jan 1, 2099, 9:00 AM')
  await site.run(() => modules().disable('demo'))
  await sql(site, 'update flute_jobs set due_at = ?', [new Date(Date.now() - 3_600_000)])
  const [screen, dashboard] = [await wordsAt('/admin/jobs'), await wordsAt('/admin')]
  await site.run(() => modules().enable('demo'))
  expect(screen).toContain('On hold Waits for the module “demo”')
  expect(dashboard).toContain('All is well')
  for (const path of ['/admin', '/admin/jobs'])
    expect(await wordsAt(path)).toContain('Jobs are overdue')
})

test('a running job cannot be deleted', async () => {
  await send('', { at: new Date('2099-01-01') })
  await sql(site, `update flute_jobs set lease = 'held'`)
  const [{ id }] = await sql(site, 'select id from flute_jobs')
  const { messages, html } = await (await site.live('/admin/jobs')).call('remove', id)
  expect([messages[0], html]).toEqual([
    expect.stringContaining('not deleted'),
    expect.stringContaining('Running'),
  ])
})

test('common schedules are told in words, and others as they are written', async () => {
  const visitor = await staff('queue.manage')
  const pages = [
    await wordsAt('/admin/jobs', visitor),
    await wordsAt('/admin/jobs?lang=ru', visitor),
  ]
  for (const [, ...texts] of WORDS)
    for (const [index, text] of texts.entries()) expect(pages[index]).toContain(text)
})

test('the screen and the reasons need their permission', async () => {
  await send('No stamp.')
  await site.runJobs()
  const [editor, keeper] = [await staff(), await staff('queue.manage')]
  expect((await editor.get('/admin/jobs')).status).toBe(403)
  expect(await wordsAt('/admin', editor)).toContain('A part of the site needs attention')
  expect(await wordsAt('/admin', editor)).not.toContain('No stamp.')
  expect(await wordsAt('/admin', keeper)).toContain('No stamp.')
})
