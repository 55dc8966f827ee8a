import { route } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import {
  demo,
  failureOf,
  provider,
  routes,
  sharedSite,
  siteFor,
  warningsOf,
} from '../../support/sites.ts'

const controller = (name, body, decorators = '') =>
  `${decorators} export default class ${name} extends BaseController { ${body} }`
const mark = (name) =>
  `async (context, next) => { (context.state.trail ??= []).push('${name}'); await next() }`

const site = await sharedSite(
  demo(
    {
      'provider.ts':
        provider(`this.addMiddleware('needs', (_, next, name) => request().get(name) ? next() : response('lacks ' + name, 400))
      await this.loadRoutesFrom('more/extra.ts')`),
      'controllers/items.ts': controller(
        'Items',
        `
      @Get('/items/{id}', { name: 'item', where: { id: '[0-9]+|zero' } }) byId({ id }) { return 'id ' + id }
      @Get('/items/{slug}') bySlug({ slug }) { return 'slug ' + slug }
      @Get('/items/new') fixed() { return 'fixed' }
      @Put('/items/{id}') put() { return 'put' }
      @Patch('/items/{id}') patch() { return 'patch' }
      @Delete('/items/{id}') remove() { return redirect('/items/1') }
      @Get('/list/{category?}', { name: 'list', defaults: { category: 'all' }, data: { area: 'shop' } })
      list({ category }) { return renderString('{{ category }} {{ routeData.area }}', { category }) }
      @Get('/files/{path*}', { name: 'file' }) file({ path }) { return path }
      @Get('/книги/(all)') unicode() { return 'книги' }
      @Route('/both', { methods: ['GET', 'POST'] }) both() { return request().method }`,
      ),
      'http/controllers/base.ts': `@Middleware(${mark('base')}) export class Base extends BaseController {}`,
      'http/controllers/ordered.ts': `import { Base } from './base'
      @Route('/ordered', { name: 'ordered.' }) @Middleware(${mark('class')}) export class Ordered extends Base {
        @Middleware(${mark('first')}) @Get('/', { name: 'index' }) @Middleware(${mark('second')}) index() { return request().context.state.trail } }`,
      'submodules/extra/controllers/deep.ts': controller(
        'Deep',
        `@Get('/deep') deep() { return 'deep' } plain() { return 'plain' }`,
      ),
      'more/extra.ts': routes(`router.get('/extra', () => 'extra')`),
      'components/hello.ts': `export default class extends Component { name = ''; render() { return h('p', null, 'Hello ', this.name) } }`,
      'views/plain.edge': '{{ id }} {{ more }}',
      'routes.ts': `import Deep from './submodules/extra/controllers/deep.js'; import Hello from './components/hello.ts'; ${routes(`
      router.group({ prefix: '/a', name: 'a.', middleware: 'needs:x' }, (router) => {
        router.group({ prefix: 'b/{n}', name: 'b.', middleware: ['needs:y'] }, (inner) => inner.get('/c', ({ n }) => n).where({ n: /\\d/ }).name('c'))
        router.get('/after', () => 'after')
      })
      router.view('/view/{id}', 'demo::plain', { more: 'm' })
      router.redirect('/old/{id}', '/items/{id}', 301)
      router.component('/hello/{name}', 'hello')
      router.get('/class/{name}', Hello)
      router.get('/pair', [Deep, 'plain'])
      router.any('/any', () => request().method)
      router.match(['post'], '/hook', () => 'hook').withoutCsrf()
      router.post('/api/me', () => ({ id: user()?.id ?? null })).middleware('api')
      router.post('/api/strict', () => 'ok').middleware('api', 'csrf')
      router.get('/cors', () => 'body').middleware(async (context, next) => { await next(); context.set('X-Koa', context.method) })
      router.get('/hasty', async () => { await new Promise(setImmediate); return 'late' }).middleware((_, next) => { next() })
      router.get('/members', () => 'in').middleware('auth')
      router.get('/strangers', () => 'in').middleware('guest')
      router.get('/editors', () => 'in').middleware('can:demo.edit')
      router.get('/limited', () => 'in').middleware('throttle:2,60')`)}`,
    },
    { modules: ['account'] },
  ),
)

test.each([
  ['/items/7', 'id 7'],
  ['/items/7/', 'id 7'],
  ['/items/7x', 'slug 7x'],
  ['/items/zeros', 'slug zeros'],
  ['/items/a%2Fb%20%D1%8F', 'slug a/b я'],
  ['/items/new', 'fixed'],
  ['/list', 'all shop'],
  ['/list/toys', 'toys shop'],
  ['/files/a/b.txt', 'a/b.txt'],
  ['/книги/(all)', 'книги'],
  ['/ordered', '["base","class","first","second"]'],
  ['/deep', 'deep'],
  ['/hasty', 'late'],
  ['/extra', 'extra'],
  ['/pair', 'plain'],
  ['/view/<', '&lt; m'],
  ['/a/b/1/c?x=1&y=1', '1'],
  ['/a/b/1/c?y=1', 'lacks x'],
  ['/a/b/1/c?x=1', 'lacks y'],
  ['/a/after?x=1', 'after'],
])('%s answers %s', async (path, text) => {
  expect((await site.get(path)).text).toBe(text)
})

test('a component gets the parameters as props, inside the layout', async () => {
  for (const path of ['/hello/%3Cb%3E', '/class/%3Cb%3E'])
    expect((await site.get(path)).text).toMatch(/<!doctype.*<p>Hello &lt;b&gt;<\/p>/s)
})

test('a redirect route repeats its parameters', async () => {
  expect(await site.get('/old/a%20b?c=1')).toMatchObject({
    status: 301,
    location: '/items/a%20b?c=1',
  })
})

test('route() fills a path, and names what is missing', async () => {
  const links = await site.run(() => [
    route('item', { id: 'a/b', q: 'x y', none: null }),
    route('list'),
    route('file', { path: 'a/b c' }),
    route('ordered.index'),
    route('a.b.c', { n: 1 }, { absolute: true }),
  ])
  expect(links).toEqual([
    '/items/a%2Fb?q=x%20y',
    '/list',
    '/files/a/b%20c',
    '/ordered',
    `${site.url}/a/b/1/c`,
  ])
  expect((await failureOf(site.run(() => route('item')))).message).toContain(
    'needs a value for {id}',
  )
})

test('HEAD, 405, OPTIONS and _method work', async () => {
  const head = await site.request('HEAD', '/items/7')
  expect([head.status, head.text, head.headers.get('content-length')]).toEqual([200, '', '4'])
  const refused = await site.post('/items/7')
  expect([refused.status, refused.headers.get('allow')]).toEqual([
    405,
    'GET, HEAD, PUT, PATCH, DELETE',
  ])
  const preflight = await site.request('OPTIONS', '/cors')
  expect([preflight.status, preflight.text, preflight.headers.get('x-koa')]).toEqual([
    204,
    '',
    'OPTIONS',
  ])
  expect((await site.post('/items/7', { form: { _method: 'patch' } })).text).toBe('patch')
  expect((await site.post('/both', { form: { _method: 'GET' } })).text).toBe('POST')
  expect((await site.get('/any?_method=DELETE')).text).toBe('GET')
  expect((await site.request('DELETE', '/items/7')).status).toBe(303)
})

describe('forgery', () => {
  test.each(['POST', 'PUT', 'PATCH', 'DELETE'])('%s needs the token', async (method) => {
    expect((await site.request(method, '/any')).text).toBe(method)
    expect((await site.request(method, '/any', { csrf: false })).status).toBe(419)
    expect(
      (await site.request(method, '/any', { csrf: false, form: { _token: ['x'] } })).status,
    ).toBe(419)
    expect(
      (await site.visitor().request(method, '/any', { csrf: false, form: { _token: '' } })).status,
    ).toBe(419)
  })

  test('a form with no token is told from one with an old token', async () => {
    const visitor = site.visitor()
    await visitor.signIn()
    const sent = async (form) => (await visitor.post('/any', { form, csrf: false })).text
    expect(await sent({ a: 1 })).toContain('lacks @csrf')
    expect(await sent({ _token: 'old' })).toContain('reload the page')
  })

  test('a route can opt out', async () => {
    expect((await site.post('/hook', { csrf: false })).text).toBe('hook')
  })

  test('without the token, an api route sees a guest, and the session survives', async () => {
    const visitor = site.visitor()
    const { id } = await visitor.signIn()
    expect((await visitor.post('/api/me', { csrf: false })).json).toEqual({ id: null })
    expect((await visitor.post('/api/me')).json).toEqual({ id })
    expect(await visitor.post('/api/strict', { csrf: false })).toMatchObject({
      status: 419,
      json: { success: false },
    })
  })
})

test('auth, guest and can admit whom they should', async () => {
  const [guest, member, editor, admin] = [
    site.visitor(),
    site.visitor(),
    site.visitor(),
    site.visitor(),
  ]
  await member.signIn()
  await editor.signIn({ permissions: ['demo.edit'] })
  await admin.signIn({ roles: ['admin'] })
  const statuses = (path) =>
    Promise.all([guest, member, editor, admin].map(async (each) => (await each.get(path)).status))
  expect(await statuses('/members')).toEqual([302, 200, 200, 200])
  expect(await statuses('/strangers')).toEqual([200, 302, 302, 302])
  expect(await statuses('/editors')).toEqual([302, 403, 200, 200])
  expect((await guest.get('/members?a=1')).location).toBe('/login?next=%2Fmembers%3Fa%3D1')
  expect((await guest.get('/members', { headers: { accept: 'application/json' } })).status).toBe(
    401,
  )
})

test('throttle refuses past its limit, for each visitor apart', async () => {
  const answers = [
    await site.get('/limited'),
    await site.get('/limited'),
    await site.get('/limited'),
  ]
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 429])
  expect(Number(answers[2].headers.get('retry-after'))).toBeGreaterThan(0)
  const member = site.visitor()
  await member.signIn()
  expect((await member.get('/limited')).status).toBe(200)
})

test('a module can take the home page', async () => {
  const own = await siteFor(demo({ 'routes.ts': routes(`router.get('/', () => route('home'))`) }))
  expect((await own.get('/')).text).toBe('/')
})

test('under a prefix, routes, assets, redirects and cookies all follow it', async () => {
  const files = { 'routes.ts': routes(`router.redirect('/go', '/blog')`) }
  const env = { APP_URL: 'https://example.com/my/site/' }
  const prefixed = await siteFor(
    demo(files, { env, modules: ['account', 'widgets', 'blog'], files: { 'public/a.txt': 'a' } }),
  )
  expect((await prefixed.get('/blog')).status).toBe(404)
  expect((await prefixed.get('/my/site-blog')).status).toBe(404)
  expect((await prefixed.get('/my/site/a.txt')).text).toBe('a')
  expect((await prefixed.get('/my/site/go')).location).toBe('/my/site/blog')
  expect((await prefixed.get('/my/site/admin')).location).toBe(
    '/my/site/login?next=%2Fmy%2Fsite%2Fadmin',
  )
  expect((await prefixed.get('/my/site/login')).headers.get('set-cookie')).toMatch(
    /path=\/my\/site;.*samesite=lax; secure; httponly/,
  )
  expect((await prefixed.post('/my/site/login')).location).toBe('/my/site/login')

  await prefixed.signIn({ roles: ['admin'] })
  for (const path of ['', '/blog/your-site-is-up', '/admin/articles']) {
    const links = [
      ...(await prefixed.get(`/my/site${path}`)).text.matchAll(/href="([^#"]+)"/g),
    ].map(([, link]) => link.replaceAll('&amp;', '&').replace('https://example.com', ''))
    expect(links.length).toBeGreaterThan(5)
    for (const link of links) expect((await prefixed.get(link)).status, link).toBe(200)
  }
})

test('a redirect gets the prefix once, even when its path starts like the prefix', async () => {
  const files = {
    'routes.ts': routes(
      `router.get('/typed', () => redirect('/blog/your-site-is-up')); router.get('/named', () => redirect(route('blog.index')))`,
    ),
  }
  const prefixed = await siteFor(
    demo(files, { env: { APP_URL: 'http://example.com/blog' }, modules: ['blog'] }),
  )
  expect((await prefixed.get('/blog/typed')).location).toBe('/blog/blog/your-site-is-up')
  expect((await prefixed.get('/blog/named')).location).toBe('/blog/blog')
})

test('development warns of a handler that forgets to return', async () => {
  const files = { 'routes.ts': routes(`router.get('/lost', () => {})`) }
  const warnings = async (NODE_ENV) => {
    const own = await siteFor(demo(files, { env: { NODE_ENV } }))
    await own.get('/lost')
    await own.get('/lost', { headers: { accept: 'text/html' } })
    return warningsOf(own)
  }
  expect(await warnings('development')).toEqual([expect.stringContaining('lack a return')])
  expect(await warnings('production')).toEqual([])
})
