import { emit, inject, modules, renderString, Token, widgets } from 'flute-cms'
import { expect, test } from 'vitest'
import {
  demo,
  failureOf,
  moduleFiles,
  provider,
  routes,
  siteFor,
  stateOf,
} from '../../support/sites.ts'

const ADDS = `this.listen('ping', (heard) => heard.push('demo')); this.addHelper('mine', 1); await this.bootstrapModule();`
const files = (boot) => ({
  'provider.ts': provider(
    boot,
    'register(container) { container.value(globalThis.faultsToken, 1) }',
  ),
  'routes.ts': routes(`router.get('/demo', () => 'demo')`),
  'widgets/w.ts': `export default defineWidget({ name: 'demo', render: () => 'w' })`,
})
globalThis.faultsToken = new Token('Mine')

async function traces(site) {
  const heard = []
  await site.run(() => emit('ping', heard))
  return {
    route: (await site.get('/demo')).status === 200,
    listener: heard.length > 0,
    widget: await site.run(() => Boolean(widgets().find('demo'))),
    helper: (await site.render(renderString('{{ mine }}'))) === '1',
    service: await site.run(() => inject(globalThis.faultsToken)).then(Boolean, () => false),
  }
}

test.each([
  ['a syntax error', `${ADDS}\nconst = 1`, { line: 3 }],
  [
    'a throw after adding a route and a listener',
    `${ADDS}\nthrow new Error('late')`,
    { message: 'late', line: 3 },
  ],
  [
    'a boot that never returns',
    `${ADDS} await new Promise(() => {})`,
    { message: 'boot() did not finish within 3 s.' },
    { app: { moduleTimeLimit: 3 } },
  ],
  [
    'an import of nothing',
    `${ADDS} await import('./absent.ts')`,
    { message: expect.stringContaining('absent.ts') },
  ],
])('%s leaves nothing behind, and the module can be mended', async (_, boot, problem, config) => {
  const dependant = moduleFiles(
    'extra',
    { 'routes.ts': routes(`router.get('/extra', () => 'extra')`) },
    { dependencies: { modules: { demo: '*' } } },
  )
  const site = await siteFor(
    demo(files(ADDS), {
      modules: ['admin', 'blog', 'extra'],
      files: dependant,
      config,
    }),
  )
  expect(Object.values(await traces(site))).toEqual([true, true, true, true, true])

  await site.write(moduleFiles('demo', files(boot)))
  expect(Object.values(await traces(site))).toEqual([false, false, false, false, false])
  expect(await stateOf(site, 'demo')).toMatchObject({
    state: 'failed',
    problem: { file: `${site.root}/modules/demo/provider.ts`, ...problem },
  })
  expect((await stateOf(site, 'extra')).problem.message).toContain('"demo" *, which has failed')
  await site.signIn({ roles: ['admin'] })
  expect([(await site.get('/blog')).status, (await site.get('/extra')).status]).toEqual([200, 404])
  expect((await site.get('/admin')).text).toContain('demo needs attention')

  await site.write(moduleFiles('demo', files(ADDS)))
  await site.run(() => modules().enable('demo'))
  expect(Object.values(await traces(site))).toEqual([true, true, true, true, true])
  expect((await site.get('/extra')).status).toBe(200)
})

const entity = (name, table) =>
  `export const E = defineEntity({ name: '${name}', tableName: '${table}', properties: (p) => ({ id: p.integer().primary() }) })`

test.each([
  [
    'the route GET /same/{b}',
    (n) => ({ 'routes.ts': routes(`router.get('/same/{${n}}', () => '')`) }),
  ],
  [
    'the route name "same"',
    (n) => ({ 'routes.ts': routes(`router.get('/${n}', () => '').name('same')`) }),
  ],
  [
    'the widget name "same"',
    () => ({ 'widgets/w.ts': `export default defineWidget({ name: 'same', render: () => '' })` }),
  ],
  ['the translation file "same.json"', () => ({ 'i18n/en/same.json': {} })],
  ['the table "same"', (n) => ({ 'entities/e.ts': entity(`E${n}`, 'same') })],
  ['the entity name "Same"', (n) => ({ 'entities/e.ts': entity('Same', n) })],
])('two modules that claim %s are both named, and the first keeps it', async (what, filesOf) => {
  const site = await siteFor({
    files: { ...moduleFiles('zeta', filesOf('a')), ...moduleFiles('alpha', filesOf('b')) },
    modules: ['zeta'],
  })
  expect((await failureOf(site.run(() => modules().install('alpha')))).message).toContain(
    `"zeta" and "alpha" both claim ${what}`,
  )
  expect([(await stateOf(site, 'zeta')).state, (await stateOf(site, 'alpha')).state]).toEqual([
    'enabled',
    'failed',
  ])
})

test.each([
  [
    { 'routes.ts': routes(`router.get('/a', () => '').middleware('auht')`) },
    'unknown middleware "auht"',
  ],
  [{ 'routes.ts': routes(`router.get('/a', () => '').middleware('can')`) }, 'wrong parameters'],
  [{ 'routes.ts': routes(`router.get('/a/:id', () => '')`) }, 'no route path'],
  [
    { 'routes.ts': routes(`router.group({ middleware: 'auth' }, async () => {})`) },
    'must not be async',
  ],
  [
    {
      'widgets/w.ts': `export default defineWidget({ name: 'w', settings: { a: { type: 'txet' } }, render() {} })`,
    },
    'unknown type "txet"',
  ],
  [{ 'provider.ts': 'export default class {}' }, 'ModuleServiceProvider'],
  [{ 'provider.ts': provider(`this.loadScss('absent.scss')`) }, 'no file "absent.scss"'],
])('a mistake in %j fails the module at once', async (broken, cause) => {
  const site = await siteFor({ files: moduleFiles('demo', broken) })
  expect((await failureOf(site.run(() => modules().install('demo')))).message).toContain(cause)
})

test('a built site takes no more, and a listener that throws stops no other', async () => {
  const boot = `this.listen('ping', () => this.addHelper('late', 1)); this.listen('ping', (heard) => heard.push('second'))`
  const site = await siteFor(demo({ 'provider.ts': provider(boot) }))
  const heard = []
  await site.run(() => emit('ping', heard))
  expect([heard, site.logs().at(-1).error.type]).toEqual([['second'], 'E_TOO_LATE'])
})

test.each([
  [
    'entities/e.ts',
    `export const E = defineEntity({ name: 'E', properties: (p) => ({ id: p.integer().primary(), a: () => p.manyToOne(undefined) }) })`,
    undefined,
  ],
  ['controllers/c.ts', `export default class { @Get('/a') @Middleware('auht') a() {} }`, undefined],
  ['controllers/c.ts', `\nimport { a } from '../absent.ts'; a()`, 2],
  ['controllers/c.ts', `\nimport { absent } from 'flute-cms'; absent()`, 2],
])('a mistake in %s is placed in that file', async (name, code, line) => {
  const site = await siteFor({ files: moduleFiles('demo', { [name]: code }) })
  const { place } = await failureOf(site.run(() => modules().install('demo')))
  expect(place).toMatchObject({ file: `${site.root}/modules/demo/${name}`, ...(line && { line }) })
})

test('a module that does not load can be uninstalled by force, and older files are blocked', async () => {
  const site = await siteFor(
    demo({ 'installer.ts': 'export default {}', 'provider.ts': provider('') }),
  )
  await site.write(moduleFiles('demo', {}, { version: '0.9.0' }))
  expect(await stateOf(site, 'demo')).toMatchObject({
    state: 'blocked',
    problem: { message: expect.stringContaining('data is from 1.0.0') },
  })
  await site.write(moduleFiles('demo', { 'provider.ts': 'const = 1' }))
  expect((await failureOf(site.run(() => modules().uninstall('demo')))).hint).toContain('--force')
  await site.run(() => modules().uninstall('demo', { force: true }))
  expect((await stateOf(site, 'demo')).state).toBe('not-installed')
})

test('a dependency in the wrong place is shown its place', async () => {
  const site = await siteFor(demo({}))
  await site.write(moduleFiles('demo', {}, { dependencies: { admin: '^1.0.0' } }))
  expect((await stateOf(site, 'demo')).problem.message).toContain('"modules": { "admin"')
})
