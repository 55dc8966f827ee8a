import { existsSync, readFileSync } from 'node:fs'
import { defineJob, dispatch, jobs } from 'flute-cms'
import { onTestFinished } from 'vitest'
import { Application } from '../../core/app/application.ts'
import { siteFolder } from './cli.ts'
import { emptyDatabase } from './databases.ts'
import { moduleFiles } from './sites.ts'

/** Jobs that leave a trace. `held` goes on until its test lets it end. */
export const TRACED_JOBS = `
  import { appendFileSync, existsSync } from 'node:fs'
  import { setTimeout as sleep } from 'node:timers/promises'
  const inSite = (name) => new URL('../../../storage/' + name, import.meta.url)
  const trace = (what) => appendFileSync(inSite('trace'), JSON.stringify({ what, pid: process.pid }) + '\\n')
  export const note = defineJob({ name: 'demo.note', run: trace })
  export const held = defineJob({ name: 'demo.held', attempts: 2, async run(_, { number, signal }) {
    trace('began ' + number)
    while (!existsSync(inSite('go'))) await sleep(20, null, { signal })
    trace('ended ' + number)
  } })`

/** A site's folder with the traced jobs and any others, which the test has open too, with no worker. */
export async function siteWithJobs(more = '', { app: config, env, files } = {}) {
  env ??= await emptyDatabase()
  const folder = siteFolder(
    {
      ...moduleFiles('demo', { 'jobs/all.ts': `${TRACED_JOBS}\n${more}` }),
      'flute.config.json': { app: { jobLease: 2, ...config } },
      ...files,
    },
    env,
  ).withAssets()
  const app = await Application.open({ root: folder.root, variables: env })
  onTestFinished(() => app.close())
  await app.modules.install('demo')
  const file = folder.path('storage/trace')
  const entries = () =>
    existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1).map(JSON.parse) : []
  return Object.assign(folder, {
    app,
    entries,
    trace: () => entries().map(({ what }) => what),
    letEnd: () => folder.write({ 'storage/go': '' }),
    send: (name, ...rest) =>
      app.run(() => dispatch(defineJob({ name: `demo.${name}`, run() {} }), ...rest)),
    listed: (which) =>
      app.run(async () => (await jobs()[which]()).items.filter(({ owner }) => owner === 'demo')),
  })
}
