import { renameSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { modules, siteSettings } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, moduleFiles, routes, siteFor } from '../../support/sites.ts'

const ROUTES = { 'routes.ts': routes(`router.get('/demo', () => 'Whole')`) }
const rebuild = (site) =>
  site.run(() => siteSettings().configure('app', { name: `${Math.random()}` }))

test.each([
  ['its routes', 'routes.ts'],
  ['its manifest', 'module.json'],
  ['a file that it imports', 'words.ts'],
  ['its whole folder', ''],
])('a module that lacked %s during a build is back when the copy ends', async (_, name) => {
  const files = { 'routes.ts': `import './words.ts'\n${ROUTES['routes.ts']}`, 'words.ts': '' }
  const site = await siteFor(demo(files))
  const [place, aside] = [path.join(site.root, 'modules/demo', name), path.join(site.root, 'aside')]
  // An edit, so that Node has no copy of the file to fall back on.
  writeFileSync(
    path.join(site.root, 'modules/demo/routes.ts'),
    `import './words.ts'\n${ROUTES['routes.ts']}`,
  )
  renameSync(place, aside)
  await rebuild(site)
  expect((await site.get('/demo')).status).toBe(404)

  renameSync(aside, place)
  await expect.poll(async () => (await site.get('/demo')).text).toBe('Whole')
})

test('an edit loads anew the file and those that import it, in any module, and no others', async () => {
  const counted = (name, rest = '') => `${rest}\nglobalThis.demoLoads.push('${name}')`
  const loads = (globalThis.demoLoads = [])
  const page = (address, from) =>
    `import { word } from '${from}'\n${routes(`router.get('${address}', () => word)`)}`
  const site = await siteFor({
    modules: ['one', 'two'],
    files: {
      ...moduleFiles('one', {
        'word.ts': counted(
          'word',
          `import './routes.ts'; import './still.ts'; export const word = 'old'`,
        ),
        'still.ts': counted('still'),
        'routes.ts': counted('one', page('/one', './word.ts')),
        'widgets/apart.ts': counted('apart'),
      }),
      ...moduleFiles('two', { 'routes.ts': counted('two', page('/two', '../one/word.ts')) }),
    },
  })
  loads.length = 0
  await site.write({
    'modules/one/word.ts': counted(
      'word',
      `import './routes.ts'; import './still.ts'; export const word = 'new'`,
    ),
  })
  expect(loads.sort()).toEqual(['one', 'two', 'word'])
  expect([(await site.get('/one')).text, (await site.get('/two')).text]).toEqual(['new', 'new'])
})

test('what a file has left running keeps its helpers after an edit', async () => {
  const early = `import { AsyncResource } from 'node:async_hooks'
    globalThis.demoName = AsyncResource.bind(() => config('app.name'))`
  const site = await siteFor(demo({ ...ROUTES, 'widgets/early.ts': early }))
  await site.write({ 'flute.config.json': JSON.stringify({ app: { name: 'Reeds' } }) })
  await expect.poll(() => globalThis.demoName()).toBe('Reeds')
})

test('a file that threw while it was loaded is tried again after an edit elsewhere', async () => {
  const needy = `import { readFileSync } from 'node:fs'\nreadFileSync(new URL('data.json', import.meta.url))`
  const site = await siteFor(demo({ ...ROUTES, 'data.json': '1', 'widgets/a.ts': '' }))
  rmSync(path.join(site.root, 'modules/demo/data.json'))
  await site.write({
    'modules/demo/needy.ts': needy,
    'modules/demo/widgets/a.ts': `import '../needy.ts'`,
  })
  const state = async () =>
    (await site.run(() => modules().list())).find(({ key }) => key === 'demo').state
  expect(await state()).toBe('failed')
  await site.write({ 'modules/demo/data.json': '2' })
  expect(await state()).toBe('enabled')
})
