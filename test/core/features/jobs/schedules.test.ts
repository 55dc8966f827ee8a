import { expect, test } from 'vitest'
import { demo, moduleFiles, sharedSite, sql, stateOf } from '../../../support/sites.ts'

const HALF_HOUR = 30 * 60_000
const site = await sharedSite(demo({}))
const jobFile = (members) =>
  moduleFiles('demo', {
    'jobs/tick.ts': `export default defineJob({ name: 'demo.tick', run() {}, ${members} })`,
  })
const inZone = (timeZone) => ({ 'flute.config.json': { app: { timeZone } } })

/** The half hours of a stretch at which the job runs, in UTC. */
async function firings(start, hours) {
  await site.runJobs({ at: new Date(start) })
  const times = []
  for (let step = 1; step <= hours * 2; step++) {
    const at = new Date(Date.parse(start) + step * HALF_HOUR)
    for (const { name } of await site.runJobs({ at }))
      if (name === 'demo.tick') times.push(at.toISOString().slice(11, 16))
  }
  return times.join(' ')
}

test.each([
  ['*/30 * * * *', 'Europe/Berlin', '2099-03-29T00:00Z', '00:30 01:00 01:30 02:00 02:30 03:00'],
  ['*/30 * * * *', 'Europe/Berlin', '2099-10-24T23:30Z', '00:00 00:30 01:00 01:30 02:00 02:30'],
  // Havana skips midnight in March, and has it twice in November. Santiago has 23:30 twice in April.
  ['0 0 * * *', 'America/Havana', '2099-03-08T03:30Z', '05:00'],
  ['0 0 * * *', 'America/Havana', '2099-11-01T03:30Z', '04:00'],
  ['30 23 * * *', 'America/Santiago', '2099-04-05T02:00Z', '02:30'],
])('%s in %s, as the clocks change after %s', async (schedule, zone, start, expected) => {
  await sql(site, 'delete from flute_schedules')
  await site.write({ ...jobFile(`schedule: '${schedule}'`), ...inZone(zone) })
  expect(await firings(start, 3)).toBe(expected)
})

test("a schedule follows a change of the site's time zone", async () => {
  await sql(site, 'delete from flute_schedules')
  await site.write({ ...jobFile(`schedule: '0 9 1 1 *'`), ...inZone('UTC') })
  await site.runJobs()
  await site.write(inZone('Etc/GMT-1'))
  const year = new Date(Date.now() - 16 * HALF_HOUR).getUTCFullYear() + 1
  expect(await firings(`${year}-01-01T07:00Z`, 3)).toBe('08:00')
})

test.each([
  [`schedule: 'daily'`, 'is no cron pattern'],
  [`schedule: '61 * * * *'`, 'is no cron pattern'],
  [`schedule: '2099-01-01T10:00:00'`, 'is no cron pattern'],
  [`schedule: '0 0 30 2 *'`, 'never comes'],
  ['attempts: 0', '1 to 100 attempts'],
  [`timeLimit: '5'`, 'a time limit'],
  ['title: () => 1', 'for its title'],
  ['retries: 3', 'has no option "retries"'],
  [`name: 'two words'`, 'needs a name'],
])('a job with %s is refused, and its file is named', async (members, reason) => {
  await site.write(jobFile(members))
  expect((await stateOf(site, 'demo')).problem).toMatchObject({
    message: expect.stringContaining(reason),
    file: expect.stringMatching(/jobs.tick\.ts$/),
  })
})
