import { describeError, renderString, view } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../support/panel.ts'
import {
  demo,
  failureOf,
  moduleFiles,
  provider,
  routes,
  sharedSite,
  siteFor,
  stateOf,
} from '../../support/sites.ts'

const resource = (more) =>
  provider(`this.addResource({ name: 'slip.pages', path: '/admin/slip', entity: Page, permission: 'slip',
    label: 'Slip', create: 'New', icon: 'book', columns: {}, fields: {}, ${more} })`)
const TITEL = `{ titel: { type: 'text', label: 'Title' } }`

const site = await adminSite(
  {
    modules: ['demo', 'slip'],
    files: {
      ...moduleFiles('slip'),
      ...moduleFiles('demo', {
        'i18n/en/demo.json': { name: 'Name', likes_one: 'like', likes_other: 'likes' },
        'i18n/ru/demo.json': { name: 'Имя', likes_one: 'лайк', likes_other: 'лайков' },
        'views/pages/index.edge': `<x-field name="a" label="demo.name" /> @t('demo.likes', { count: 5 })`,
        'routes.ts': routes(
          `router.view('/demo', 'demo::pages.index'); router.post('/demo', () => 'sent')`,
        ),
      }),
    },
  },
  sharedSite,
  siteFor,
)
const slip = (code) => site.write(moduleFiles('slip', { 'provider.ts': code }))

test.each([
  ["a resource's icon", resource(`icon: 'bookk'`), 'Did you mean "book"?'],
  [
    "a link's icon",
    provider(`this.addAdminLink({ label: 'A', route: 'home', icon: 'bookk' })`),
    'Did you mean "book"?',
  ],
  [
    "a widget's icon",
    provider(`widgets().register({ name: 'a', icon: 'bookk', render() {} })`),
    'Did you mean "book"?',
  ],
  ["a resource's field", resource(`fields: ${TITEL}`), 'Did you mean "title"?'],
  ['a field beside prepare()', resource(`fields: ${TITEL}, prepare() {}`), 'Did you mean "title"?'],
])('a slip in %s stops that module, and not the panel', async (_, code, hint) => {
  await slip(code)
  expect(await stateOf(site, 'slip')).toMatchObject({
    state: 'failed',
    problem: { hint, file: expect.stringContaining('slip/provider.ts') },
  })
  for (const path of ['/admin', '/admin/editor']) expect((await site.get(path)).status).toBe(200)
})

test('a slip in fields that depend on the record fails that form', async () => {
  await slip(resource(`fields: () => (${TITEL})`))
  await site.get('/admin/slip/new')
  expect(JSON.stringify(site.logs().at(-1))).toContain('is no field of its entity')
})

test('a link to a route that needs a value is left out of the menu', async () => {
  await slip(provider(`this.addAdminLink({ label: 'Needy', route: 'blog.show', icon: 'book' })`))
  expect(await site.get('/admin')).toMatchObject({
    status: 200,
    text: expect.not.stringContaining('Needy'),
  })
})

test('a dependency in the wrong place is shown its place', async () => {
  await site.write(moduleFiles('slip', {}, { dependencies: { admin: '^1.0.0' } }))
  expect((await stateOf(site, 'slip')).problem.message).toContain('"modules": { "admin"')
})

test('a form with no token is told from one with an old token', async () => {
  const sent = async (form) => (await site.post('/demo', { form, csrf: false })).text
  expect(await sent({ a: 1 })).toContain('lacks @csrf')
  expect(await sent({ _token: 'old' })).toContain('reload the page')
})

test("a field's label is translated, and a missing plural form stays in its language", async () => {
  expect((await site.visitor().get('/demo?lang=ru')).text).toMatch(/>Имя<.*лайков/s)
})

test.each([
  ['pages.index', '"demo::pages.index"'],
  ['blog::show', '"blog::pages.show"'],
])('the missing view %s is taken for %s', async (name, meant) => {
  expect((await failureOf(site.render(view(name)))).hint).toContain(meant)
})

test("an error is placed in a module that came from npm, and not in a library's source", async () => {
  await site.write({ 'node_modules/@a/shop/module.json': {} })
  const files = ['driver/src/parser.ts', '@a/shop/provider.ts'].map(
    (name) => `${site.root}/node_modules/${name}`,
  )
  const stack = `Error: x\n${files.map((file) => `    at f (${file}:1:1)`).join('\n')}`
  expect(describeError(Object.assign(new Error('x'), { stack })).file).toBe(files[1])
})

test('development warns of a misspelt section or list, and of a removal that is not saved', async () => {
  const page = `@extends('layouts.app') @section('aside', '') @section('contents') @foreach(entires as each) @endforeach @endsection`
  const routing = `router.get('/page', () => view('demo::page', { entries: [] }))
    router.post('/remove', async () => { inject(EntityManager).remove(await rep(Role).findOne({ key: 'admin' })) })`
  const site = await siteFor(
    demo(
      { 'views/page.edge': page, 'routes.ts': routes(routing) },
      { env: { NODE_ENV: 'development' } },
    ),
  )
  await site.get('/page')
  await site.post('/remove')
  expect(site.logs().flatMap(({ level, message }) => (level === 'warn' ? message : []))).toEqual([
    expect.stringMatching(/"entires" is not defined.*Did you mean "entries"/),
    'No layout prints the section "contents". Did you mean "content"?',
    expect.stringContaining('did not save that'),
  ])
})

test.each([
  ['<x-pager :paginator="later" />', 'Put await before'],
  ['<x-pager paginator="later" />', 'write :paginator='],
])('%s is told what it got', async (source, hint) => {
  const site = await siteFor({})
  const rendering = site.render(renderString(source, { later: Promise.resolve() }))
  expect(describeError(await failureOf(rendering)).hint).toContain(hint)
})

test('development warns of a forgotten return, a misspelt setting and a field under another name', async () => {
  const routing = `router.get('/lost', () => {})
    router.get('/setting', () => [config('app.timezone'), config('app.logo'), config('shop.currency', 'EUR')])
    router.post('/rules', () => validate({ email: 'required', 'tags.*': 'string' }))
    router.post('/schema', () => validate(z.object({ email: z.string(), tags: z.any() })))
    router.post('/piped', () => validate(z.object({ email: z.string(), tags: z.any() }).transform(String)))`
  const warnings = async (NODE_ENV) => {
    const site = await siteFor(demo({ 'routes.ts': routes(routing) }, { env: { NODE_ENV } }))
    await site.get('/lost')
    await site.get('/lost', { headers: { accept: 'text/html' } })
    await site.get('/setting')
    await site.post('/piped', { form: { tags: ['a'] } })
    for (const path of ['/rules', '/schema']) {
      await site.post(path, { form: { tags: ['a'], _token: '' } })
      await site.post(path, { form: { tags: ['a'], mail: 'a@example.com' } })
    }
    return site.logs().flatMap(({ level, message }) => (level === 'warn' ? message : []))
  }
  const unsent = expect.stringMatching(/^"email" is required.*: \["mail"\]/)
  expect(await warnings('development')).toEqual([
    expect.stringContaining('lack a return'),
    'There is no setting "app.timezone". Did you mean "app.timeZone"?',
    unsent,
    unsent,
  ])
  expect(await warnings('production')).toEqual([])
})
