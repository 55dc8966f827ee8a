import { existsSync } from 'node:fs'
import { modules, settings } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import {
  demo,
  failureOf,
  migration,
  moduleFiles,
  provider,
  routes,
  siteFor,
  sql,
  stateOf,
  tablesLike,
} from '../../support/sites.ts'

const note = (text) => `logs('trace').info(${text});`
const trace = (site) =>
  site
    .logs()
    .filter(({ channel }) => channel === 'trace')
    .map(({ message }) => message)
const traced = (key) =>
  provider(
    note(`'boot ${key}'`),
    `extensions = [class { register() { ${note(`'extension ${key}'`)} } }]
    register() { ${note(`'register ${key}'`)} } shutdown() { ${note(`'shutdown ${key}'`)} }`,
  )
const needing = (key, dependencies, files = {}) => moduleFiles(key, files, { dependencies })
const step = (site, verb, ...args) => site.run(() => modules()[verb](...args))
const tables = (site) => tablesLike(site, /^demo/)
const createTable = (name) =>
  migration(
    `await this.table('${name}').addColumn('v', 'string').create()`,
    `await this.table('${name}').drop()`,
  )

test('every provider registers, then each boots and runs its extensions, in dependency order', async () => {
  const files = {
    ...needing(
      'a',
      { modules: { c: '^1.0.0' }, optional: { b: '*', absent: '*' } },
      { 'provider.ts': traced('a') },
    ),
    ...moduleFiles('b', { 'provider.ts': traced('b') }),
    ...moduleFiles('c', { 'provider.ts': traced('c') }),
    ...moduleFiles('off', {
      'provider.ts': traced('off'),
      'routes.ts': routes(`router.get('/off', () => 'on')`),
    }),
    ...moduleFiles('never', {
      'provider.ts': `throw new Error('ran')`,
      'entities/a.ts': `throw new Error('ran')`,
    }),
  }
  const site = await siteFor({ files, modules: ['a', 'b', 'off'] })
  await step(site, 'disable', 'off')
  await expect.poll(() => trace(site).at(-1)).toBe('shutdown c')
  const before = trace(site).length
  await site.write({})
  await expect
    .poll(() => trace(site).slice(before).join())
    .toBe(
      'register c,register b,register a,register off,boot c,extension c,boot b,extension b,boot a,extension a,shutdown a,shutdown b,shutdown c',
    )
  expect((await site.get('/off')).status).toBe(404)
  expect([(await stateOf(site, 'off')).state, (await stateOf(site, 'never')).state]).toEqual([
    'disabled',
    'not-installed',
  ])
})

test('a request under way finishes on the old site, which then shuts down', async () => {
  let release
  const site = await siteFor(
    demo({
      'provider.ts': traced('demo'),
      'views/page.edge': 'old site',
      'routes.ts': routes(
        `router.get('/slow', async () => { ${note(`'started'`)} await globalThis.lifeCycleGate; return view('demo::page') })`,
      ),
    }),
  )
  globalThis.lifeCycleGate = new Promise((resolve) => (release = resolve))
  const slow = site.get('/slow')
  await expect.poll(() => trace(site)).toContain('started')
  await step(site, 'disable', 'demo')
  expect((await site.get('/slow')).status).toBe(404)
  expect(trace(site)).not.toContain('shutdown demo')
  release()
  expect((await slow).text).toBe('old site')
  await expect.poll(() => trace(site)).toContain('shutdown demo')
})

test('switching a module fails no request to the rest of the site', async () => {
  const site = await siteFor(demo({}, { modules: ['blog'] }))
  const statuses = []
  let switching = true
  const visits = [1, 2, 3].map(async () => {
    while (switching) statuses.push((await site.get('/blog/your-site-is-up')).status)
  })
  while (statuses.length < 60)
    for (const verb of ['disable', 'enable'])
      await step(site, verb, 'demo').then(() => site.get('/up'))
  switching = false
  await Promise.all(visits)
  expect(new Set(statuses)).toEqual(new Set([200]))
})

test('the installer and the events follow each step, and data goes only with purge', async () => {
  const watcher =
    provider(`for (const name of ['installed', 'enabled', 'disabled', 'updated', 'uninstalled'])
    this.listen('module.' + name, ({ key }) => { if (key === 'demo') ${note(`'event ' + name`)} })`)
  const installer = `export default class {
    async install({ fresh }) { ${note(`'install ' + fresh`)} if (fresh) await inject(EntityManager).execute("insert into demo_a values ('kept')"); await settings().set('demo.x', 1) }
    update(from, to) { ${note('`update ${from} ${to}`')} }
    uninstall({ purge }) { ${note(`'uninstall ' + purge`)} } }`
  const files = {
    ...moduleFiles('watcher', { 'provider.ts': watcher }),
    ...moduleFiles('demo', { 'installer.ts': installer, 'migrations/1.ts': createTable('demo_a') }),
  }
  const site = await siteFor({ files, modules: ['watcher'] })
  for (const verb of ['install', 'disable', 'enable']) await step(site, verb, 'demo')
  await site.write(
    moduleFiles('demo', { 'migrations/2.ts': createTable('demo_b') }, { version: '1.1.0' }),
  )
  expect(await stateOf(site, 'demo')).toMatchObject({ version: '1.1.0', installedVersion: '1.0.0' })
  for (const verb of ['update', 'uninstall', 'install']) await step(site, verb, 'demo')
  expect([await tables(site), await sql(site, 'select v from demo_a')]).toEqual([
    ['demo_a', 'demo_b'],
    [{ v: 'kept' }],
  ])

  await step(site, 'uninstall', 'demo', { purge: true })
  expect([await tables(site), await site.run(() => settings().get('demo.x'))]).toEqual([
    [],
    undefined,
  ])
  expect(existsSync(`${site.root}/modules/demo/installer.ts`)).toBe(true)
  expect(trace(site)).toEqual([
    ...[
      'install true',
      'event installed',
      'event enabled',
      'event disabled',
      'event enabled',
      'update 1.0.0 1.1.0',
      'event updated',
    ],
    ...[
      'uninstall false',
      'event uninstalled',
      'install false',
      'event installed',
      'event enabled',
      'uninstall true',
      'event uninstalled',
    ],
  ])
})

test('an installer that throws leaves the module off, and none of its writes', async () => {
  const installer = `export async function install() { await settings().set('demo.x', 1); throw new Error('no luck') }`
  const site = await siteFor({ files: moduleFiles('demo', { 'installer.ts': installer }) })
  expect((await failureOf(step(site, 'install', 'demo'))).message).toContain('no luck')
  expect([
    (await stateOf(site, 'demo')).state,
    await site.run(() => settings().get('demo.x')),
  ]).toEqual(['not-installed', undefined])
})

describe('dependencies', () => {
  test('a module that others need cannot be disabled or uninstalled', async () => {
    const files = {
      ...moduleFiles('base'),
      ...needing('one', { modules: { base: '*' } }),
      ...needing('two', { modules: { base: '*' } }),
    }
    const site = await siteFor({ files, modules: ['one', 'two'] })
    expect((await failureOf(step(site, 'disable', 'base'))).message).toContain(
      'needed by "one", "two"',
    )
    for (const key of ['one', 'two', 'base']) await step(site, 'disable', key)
    expect((await failureOf(step(site, 'uninstall', 'base'))).message).toContain('needed by')
    expect((await failureOf(step(site, 'enable', 'one'))).message).toContain(
      '"base" *, which is disabled',
    )
  })

  test.each([
    [{ modules: { gone: '^1.0.0' } }, '"gone" ^1.0.0, which is not there'],
    [{ modules: { other: '^2.0.0' } }, '"other" ^2.0.0, and that is at 1.0.0'],
    [{ optional: { other: '^2.0.0' } }, '"other" ^2.0.0, and that is at 1.0.0'],
    [{ modules: { blog: '*' } }, 'which is not installed'],
    [{ flute: '>=99' }, 'needs Flute >=99'],
  ])('%j blocks a module, and says why', async (dependencies, reason) => {
    const site = await siteFor(demo({}, { files: moduleFiles('other'), modules: ['other'] }))
    await site.write({ ...needing('demo', dependencies), ...needing('late', dependencies) })
    expect(await stateOf(site, 'demo')).toMatchObject({
      state: 'blocked',
      problem: { message: expect.stringContaining(reason) },
    })
    expect((await failureOf(step(site, 'install', 'late'))).message).toContain(reason)
  })

  test('a cycle is printed, and its members can still be disabled', async () => {
    const site = await siteFor({
      files: { ...moduleFiles('a'), ...needing('b', { modules: { a: '*' } }) },
      modules: ['b'],
    })
    await site.write(needing('a', { modules: { b: '*' } }))
    expect((await stateOf(site, 'a')).problem.message).toContain('a -> b -> a')
    expect((await stateOf(site, 'b')).problem.message).toContain('b -> a -> b')
    await step(site, 'disable', 'a')
    expect((await stateOf(site, 'a')).state).toBe('disabled')
  })
})

test.each([
  ['{ "key": "demo",\n "name": "Demo" }', '"version": required', 1],
  ['{ "key": "demo", "name": "Demo",\n "version": "one" }', 'like 1.0.0', 2],
  ['{ "key": "demo", "name": "Demo", "version": "1.0.0",\n\n "provider": [] }', 'provider', 3],
  ['{ "key": "My Shop", "name": "Demo", "version": "1.0.0" }', 'lower-case', 1],
  ['{ "key": "demo"\n "name": "Demo" }', 'comma expected', 2],
])('the manifest %j is listed as failed, with the line', async (text, cause, line) => {
  const site = await siteFor(demo({}))
  await site.write({ 'modules/demo/module.json': text })
  expect(await stateOf(site, 'demo')).toMatchObject({
    state: 'failed',
    problem: { message: expect.stringContaining(cause), line },
  })
})

test('a module whose folder is gone stays in the list until it is uninstalled', async () => {
  const site = await siteFor(demo({}))
  await site.write({ 'modules/demo': null })
  expect(await stateOf(site, 'demo')).toMatchObject({
    state: 'failed',
    problem: { message: 'Its folder is gone.' },
  })
  await step(site, 'uninstall', 'demo')
  expect(await stateOf(site, 'demo')).toBeUndefined()
})

test('modules and themes can be npm packages', async () => {
  const files = {
    'package.json': { dependencies: { '@acme/flute-shop': '1', 'acme-theme': '1', absent: '1' } },
    'node_modules/@acme/flute-shop/package.json': { name: '@acme/flute-shop' },
    'node_modules/@acme/flute-shop/module.json': { key: 'shop', name: 'Shop', version: '1.0.0' },
    'node_modules/@acme/flute-shop/routes.ts': `import { view } from 'flute-cms'; ${routes(`router.get('/shop', (): unknown => view('hello'))`)}`,
    'node_modules/acme-theme/package.json': { name: 'acme-theme' },
    'node_modules/acme-theme/theme.json': { key: 'acme', name: 'Acme', version: '1.0.0' },
    'node_modules/acme-theme/views/hello.edge': 'from npm',
  }
  expect(
    (await (await siteFor({ files, modules: ['shop'], theme: 'acme' })).get('/shop')).text,
  ).toBe('from npm')
})
