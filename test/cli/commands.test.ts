import { existsSync, readdirSync, rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { PROJECT, run, siteFolder } from '../support/cli.ts'
import { moduleFiles, provider, routes } from '../support/sites.ts'

test('a broken module is disabled without being loaded, and the server takes it back once mended', async () => {
  const folder = siteFolder().withOwnProcesses()
  const healthy = moduleFiles('demo', {
    'provider.ts': provider(''),
    'routes.ts': routes(`router.get('/demo', () => 'up')`),
  })
  const mark = `import { writeFileSync } from 'node:fs'; writeFileSync(${JSON.stringify(folder.path('loaded'))}, '');\nthrow new Error('broken')`
  folder.write(healthy)
  await folder.flute('module:install', 'demo')
  folder.write({ 'modules/demo/provider.ts': mark })
  expect((await folder.json('module:list')).find(({ key }) => key === 'demo')).toMatchObject({
    state: 'failed',
    problem: { message: 'broken', line: 2 },
  })
  rmSync(folder.path('loaded'))
  await folder.flute('module:disable', 'demo')
  expect(existsSync(folder.path('loaded'))).toBe(false)

  const server = await folder.serve()
  expect([await server.status('/'), await server.status('/demo')]).toEqual([200, 404])
  expect(await folder.attempt('module:enable', 'demo')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('provider.ts:2:7'),
  })
  await expect.poll(() => server.output.match(/"demo" failed/g).length).toBe(2)
  folder.write(healthy)
  await expect.poll(() => server.text('/demo')).toBe('up')
})

test('a stray rejection or throw is logged, and the server goes on', async () => {
  const stray = `router.get('/stray', () => { Promise.reject(new Error('rejected')); setTimeout(() => { throw new Error('thrown') }); return 'ok' })`
  const folder = siteFolder(
    moduleFiles('demo', {
      'routes.ts': routes(stray),
      'provider.ts': provider(`Promise.reject(new Error('at boot')); setInterval(() => {}, 1000)`),
    }),
  ).withOwnProcesses()
  await folder.flute('module:install', 'demo')
  const server = await folder.serve()
  await server.text('/stray')
  await expect.poll(() => server.output).toMatch(/at boot.*rejected.*thrown/s)
  expect(await server.status('/up')).toBe(200)
})

test('accounts are made and changed from the command line', async () => {
  const folder = siteFolder()
  const create = (...args) => folder.attempt('user:create', '--email', 'a@example.com', ...args)
  expect((await create('--password', 'short')).stderr).toContain('at least 8 characters')
  expect((await create()).stderr).toContain('--password is missing')
  expect((await create('--password', 'long enough', '--role', 'boss')).stderr).toContain(
    'no role "boss"',
  )
  expect((await create('--password', 'long enough', '--role', 'admin')).status).toBe(0)
  expect(await create('--password', 'long enough')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already an account'),
  })
  await folder.flute('user:password', '--email', 'A@example.com', '--password', 'another one')

  const server = await folder.serve()
  expect(server.output).not.toContain('/setup/')
  const form = await fetch(`${server.url}/login`)
  const body = new URLSearchParams({
    email: 'a@example.com',
    password: 'another one',
    _token: /_token" value="([^"]+)/.exec(await form.text())[1],
  })
  const answer = await fetch(`${server.url}/login`, {
    method: 'POST',
    body,
    redirect: 'manual',
    headers: { cookie: form.headers.get('set-cookie').split(';')[0] },
  })
  expect(answer.headers.get('location')).toBe('/admin')
  expect((await folder.attempt('serve', '--port', new URL(server.url).port)).stderr).toContain(
    'another program is using that port',
  )
})

test('two commands that start together on an empty folder set it up once', async () => {
  const folder = siteFolder(
    moduleFiles('demo', {
      'provider.ts': provider(
        `this.addCommand({ name: 'demo:count', description: '', run: async () => console.log(await rep('BlogArticle').count()) })`,
      ),
    }),
  ).withOwnProcesses()
  await Promise.all([folder.flute('module:list'), folder.flute('module:install', 'demo')])
  expect(await folder.flute('demo:count')).toBe('4\n')
})

test("a command that is run inside a module's folder acts on its site", async () => {
  const folder = siteFolder(moduleFiles('demo', { 'views/a.edge': '' }))
  await folder.flute('migrate')
  const cwd = folder.path('modules/demo/views')
  const { stdout } = await run(process.execPath, [`${PROJECT}/bin/flute.js`, 'module:list'], {
    cwd,
  })
  expect([stdout, readdirSync(cwd)]).toEqual([expect.stringContaining('demo'), ['a.edge']])
})

test('the lists print JSON', async () => {
  const folder = siteFolder()
  expect(await folder.json('route:list')).toContainEqual(
    expect.objectContaining({ path: '/blog/{slug}', name: 'blog.show', owner: 'blog' }),
  )
  expect(await folder.json('widget:list')).toContainEqual(
    expect.objectContaining({ name: 'recent-articles' }),
  )
  expect(await folder.json('component:list')).toContainEqual(
    expect.objectContaining({ name: 'blog::card', kind: 'template' }),
  )
  expect(await folder.json('theme:list')).toMatchObject([
    { key: 'aurora', active: false },
    { key: 'standard', active: true },
  ])
  expect(await folder.json('view:which', 'blog::pages.show')).toMatchObject([
    { exists: false },
    { used: true },
  ])
})

test.each([
  ['Did you mean "blog"?', 'module:install', 'blgo'],
  ['no region "side"', 'widget:place', 'text', '--region', 'side'],
  ['must be a JSON object', 'widget:place', 'text', '--settings', '{text}'],
  ['at most 20', 'widget:place', 'recent-articles', '--settings', '{"limit":99}'],
  ['Did you mean "limit"?', 'widget:place', 'recent-articles', '--settings', '{"limt":1}'],
  ['PORT must be a number', 'serve', '--port', 'http'],
  ['no folder', 'check', '--root', 'absent'],
  ['unknown command', 'modul:list'],
])('bad input fails with %s', async (cause, ...args) => {
  expect(await siteFolder().attempt(...args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(cause),
  })
})
