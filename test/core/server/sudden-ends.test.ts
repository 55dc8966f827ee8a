import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { freePort } from '../../support/services.ts'
import { moduleFiles, routes } from '../../support/sites.ts'

const DEMO = moduleFiles('demo', {
  'widgets/spin.ts': `export default defineWidget({ name: 'spin', render() {\n\nfor (;;) {}\n} })`,
  'routes.ts': `import { setTimeout as sleep } from 'node:timers/promises'\nimport inspector from 'node:inspector'\n${routes(`
    const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
    router.get('/exit', () => process.exit(0))
    router.get('/spin', () => widget('spin'))
    router.get('/busy', () => block(1000))
    router.get('/debugged', async () => { inspector.open(0, '127.0.0.1'); await sleep(500); return block(4500) })`)}`,
})

async function serving(...flags) {
  const folder = siteFolder({ ...DEMO, 'flute.config.json': { app: { freezeTimeLimit: 3 } } })
  await folder.withAssets().flute('module:install', 'demo')
  const server = await folder.serve('serve', ...flags)
  const errors = () =>
    readFileSync(folder.path('storage/logs/flute.log'), 'utf8')
      .trim()
      .split('\n')
      .flatMap((line) => JSON.parse(line).error ?? [])
  return { server, errors }
}

test('process.exit() is logged with its file, and ends the process as a failure', async () => {
  const { server, errors } = await serving()
  await expect(server.status('/exit')).rejects.toThrow('fetch failed')
  expect(await server.ended).toBe(1)
  expect(errors()).toMatchObject([
    { type: 'E_EXIT', file: expect.stringMatching(/demo.routes.ts$/), line: 5 },
  ])
})

test('a worker in an endless loop is replaced, and the loop is logged', async () => {
  // The second worker may not be up yet when the first ends, and port 0 would then be chosen anew.
  const { server, errors } = await serving('--workers', '2', '--port', String(await freePort()))
  await expect(server.status('/spin')).rejects.toThrow('fetch failed')
  expect(errors()).toMatchObject([{ type: 'E_FROZEN', file: expect.stringMatching(/spin.ts$/) }])
  await expect.poll(() => server.output).toContain('is being replaced')
  await expect.poll(() => server.status('/up')).toBe(200)
})

test('a long task within the limit is let be, and so is any under a debugger', async () => {
  const { server } = await serving()
  for (const path of ['/busy', '/debugged']) expect(await server.text(path)).toBe('timed-out')
  expect(await server.stop()).toBe(0)
  expect(server.output).not.toContain('was ended')
})
