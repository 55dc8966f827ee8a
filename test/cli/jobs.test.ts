import { existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { siteWithJobs, TRACED_JOBS } from '../support/jobs.ts'
import { moduleFiles, provider } from '../support/sites.ts'

test('only a worker runs jobs, and the commands list and retry them', async () => {
  const site = await siteWithJobs(`export const picky = defineJob({ name: 'demo.picky', attempts: 1,
    run() { if (!existsSync(inSite('go'))) throw new Error('Not yet') } })`)
  const server = await site.serve('serve', '--no-jobs')
  for (const name of ['note', 'picky', 'picky']) await site.send(name, 'ran')
  await site.withOwnProcesses().flute('check')
  await site.app.withTheme('aurora')
  expect(await site.flute('job:list')).toMatch(
    /flute\.clear-sessions +scheduled.*\n1 +demo\.note +waiting/s,
  )
  expect(await server.stop()).toBe(0)
  expect(site.trace()).toEqual([])

  expect(await site.flute('work', '--once')).toContain('1 job done, 2 attempts failed.')
  const failed = (await site.json('job:list')).filter(({ state }) => state === 'failed')
  const error = expect.stringMatching(/^Not yet \(.*all\.ts:\d+/)
  expect(failed).toMatchObject([
    { id: 3, error },
    { id: 2, error },
  ])
  expect(await site.flute('job:retry', '3')).toContain('1 job back')
  expect(await site.flute('job:retry', 'all')).toContain('1 job back')
  site.letEnd()
  expect((await site.flute('work', '--once')).match(/demo\.picky done/g)).toHaveLength(2)
})

test('job:retry says what is wrong with an id, and a generated job runs', async () => {
  const site = await siteWithJobs()
  for (const [id, reason] of [
    ['7', 'no failed job 7'],
    ['9'.repeat(30), 'no failed job'],
    ['x', 'neither'],
  ])
    expect(await site.attempt('job:retry', id)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(reason),
    })
  expect(await site.flute('generate:job', 'demo', 'SendReminder')).toContain('send-reminder.ts')
  await site.send('send-reminder', { id: 1 })
  expect(await site.flute('work', '--once')).toContain('demo.send-reminder done')
})

test('a rebuild under flute dev lets a running job end, and the next has the new code', async () => {
  const site = await siteWithJobs()
  await site.serve('dev')
  await site.send('held')
  await expect.poll(site.trace).toEqual(['began 1'])
  const added = `export const added = defineJob({ name: 'demo.added', run: trace })`
  site.write(moduleFiles('demo', { 'jobs/all.ts': `${TRACED_JOBS}\n${added}` }))
  await site.send('added', 'new code')
  await expect.poll(site.trace).toContain('new code')
  site.letEnd()
  await expect.poll(() => site.listed('pending')).toEqual([])
  expect(site.trace()).toEqual(['began 1', 'new code', 'ended 1'])
})

test('a job that ends or freezes the process runs out of attempts, and costs its neighbour only one', async () => {
  const site = await siteWithJobs(
    `export const fatal = defineJob({ name: 'demo.fatal', attempts: 2, async run(_, { number }) {
      await sleep(200)
      if (number === 1) process.exit(0)
      for (;;) {}
    } })`,
    { app: { freezeTimeLimit: 3 } },
  )
  await site.send('fatal')
  await site.send('held')
  expect(await site.attempt('work')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/process\.exit.*all\.ts/s),
  })
  expect((await site.attempt('work')).stderr).toMatch(/is stuck.*all\.ts/s)
  site.letEnd()
  await site.work()
  await expect.poll(() => site.listed('pending')).toEqual([])
  expect(site.trace()).toEqual(['began 1', 'began 2', 'ended 2'])
  expect(await site.listed('failed')).toMatchObject([
    { name: 'demo.fatal', attempts: 2, error: expect.stringContaining('The process ended') },
  ])
})

test("a module that is older than the queue keeps its scripts in jobs/ and its command's name", async () => {
  const script = `import { writeFileSync } from 'node:fs'\nwriteFileSync(new URL('ran', import.meta.url), '')\n`
  const folder = siteFolder({
    ...moduleFiles('job', {
      'provider.ts': provider(
        `this.addCommand({ name: 'job:list', description: 'Vacancies', run: () => console.log('No vacancies.') })`,
      ),
    }),
    'modules/job/jobs/import.ts': script,
    'modules/job/jobs/own.ts': `import { rep } from 'flute-cms'\nconst defineJob = (job) => job\nexport default defineJob(rep)\n${script}`,
  })
  await folder.flute('module:install', 'job')
  expect(await folder.flute('job:list')).toBe('No vacancies.\n')
  expect(await folder.flute('job:retry', 'all')).toBe('No job has failed.\n')
  expect(await folder.flute('check')).toContain('0 errors, 0 warnings')
  expect(existsSync(folder.path('modules/job/jobs/ran'))).toBe(false)
})

test('flute check warns of a dispatch that nothing waits for', async () => {
  const site =
    await siteWithJobs(`export const hasty = defineJob({ name: 'demo.hasty', async run() {
    await dispatch(note, 1)
    void dispatch(note, 2)
    dispatch(note, 3)
  } })`)
  expect((await site.json('check')).warnings).toMatchObject([{ type: 'W_AWAIT', line: 15 }])
})
