import { symlinkSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { demo, routes, sharedSite } from '../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      'controllers/replies.ts': `class SoldOut extends Error { status = 409 }
      export default class extends BaseController {
        @Get('/success') a() { return request().get('data') ? this.success({ id: 1 }, 201) : this.success('Done') }
        @Get('/error') b() { return this.error('No <such> thing', 404) }
        @Get('/own-error') c() { throw new SoldOut('Sold out') }
        @Get('/crash') d() { throw new Error('the secret') }
        @Get('/flash') e() { this.flash('<Saved>'); this.toast('Hi', 'info'); return redirect('/go').with('answer', 42) }
        @Post('/token', { csrf: false }) f() { return this.json(this.isCsrfValid()) }
        @Get('/careful') async g() { await this.throttle('careful', 1, 60); return 'ok' }
        @Post('/caught') async h() { await this.validate({ a: 'required' }).catch(() => {}); return this.errors().all() }
      }`,
      'routes.ts': routes(`
      router.any('/echo/{p?}', () => { const r = request(); return { all: r.all(), city: r.get('home.city'), text: r.get('q', 'none'), n: r.get('n', 1),
        params: r.params, header: r.header('X-Thing'), cookie: r.cookie('c'), post: r.isMethod('post'), raw: r.rawBody, json: r.expectsJson() } })
      router.post('/upload', () => request().files('docs').map((file) => [file.name, file.content.toString(), request().get('title')]))
      router.get('/text', () => '<b>'); router.get('/nothing', () => {}); router.get('/null', () => json(null))
      router.get('/download', () => response(Buffer.from('x'), 202).download('отчёт.csv').cookie('c', 'a; b+c=я'))
      router.redirect('/go', '/'); router.get('/answer', () => renderString('[{{ flash("answer") }}]'))
      router.get('/back', () => redirect().back('/fallback'))
      router.get('/to', () => redirect('/' + request().get('to', '')))
      router.get('/count', () => { session().set('n', session().get('n', 0) + 1); return session().get('n') })
      router.get('/log', () => logs('demo').info('Paid %s', { order: 7, password: 'p' }))`),
    },
    { files: { 'public/a b.txt': 'public', 'public/.hidden': 'x', 'secret.txt': 'x' } },
  ),
)

test('query, form and JSON fields are read, the body before the query', async () => {
  const headers = { 'x-thing': 't' }
  const form = await site.post('/echo/one?q=query&a=1&n=5', {
    form: { q: 'form', home: { city: 'Тверь' }, tags: ['x'] },
    headers,
  })
  expect(form.json).toMatchObject({
    all: { q: 'form', a: '1', tags: ['x'] },
    city: 'Тверь',
    text: 'form',
    n: 5,
    params: { p: 'one' },
    header: 't',
    post: true,
    json: false,
  })
  expect((await site.post('/echo', { json: { home: { city: 'Oslo' } } })).json).toMatchObject({
    city: 'Oslo',
    raw: '{"home":{"city":"Oslo"}}',
    json: true,
  })
  expect((await site.get('/echo?q[]=1&n=abc&__proto__[x]=1')).json).toMatchObject({
    text: 'none',
    n: 1,
    post: false,
  })
  expect((await site.get(`/echo?${'t[]=1&'.repeat(50)}`)).json.all.t).toHaveLength(50)
})

test('files are read with their names, and an empty file input is no file', async () => {
  const form = new FormData()
  form.append('title', 'Тема')
  form.append('docs[]', new File(['one'], 'отчёт 1.txt'))
  form.append('docs[]', new File([], ''))
  form.append('docs[]', new File(['two'], '../b.txt'))
  expect((await site.post('/upload', { form })).json).toEqual([
    ['отчёт 1.txt', 'one', 'Тема'],
    ['b.txt', 'two', 'Тема'],
  ])
})

const typed = (type, body) => ({
  body,
  headers: { 'content-type': type, accept: 'application/json' },
})

test.each([
  ['broken JSON', '/echo', typed('application/json', '{"a":'), 400, 'not valid JSON'],
  [
    'deep JSON',
    '/echo',
    typed('application/json', '['.repeat(100) + ']'.repeat(100)),
    400,
    'too deeply',
  ],
  ['a NUL', '/echo', { json: { a: 'x\0' } }, 400, 'NUL'],
  ['a NUL in the query', '/echo?a=%00', { json: {} }, 400, 'NUL'],
  ['a bad escape', '/echo/%E0%A4%A', { json: {} }, 400, 'percent escape'],
  [
    'too many fields',
    '/echo',
    typed('application/x-www-form-urlencoded', 'a[]=1&'.repeat(3000)),
    400,
    'too many fields',
  ],
  ['too much', '/echo', { json: { a: 'x'.repeat(2_200_000) } }, 413, '2 MB'],
  ['multipart with no boundary', '/echo', typed('multipart/form-data', 'x'), 400, 'malformed'],
  [
    'multipart cut short',
    '/echo',
    typed(
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\n\r\nabc',
    ),
    400,
    'malformed',
  ],
])('%s is refused with the cause', async (_, path, options, status, cause) => {
  expect(await site.post(path, options)).toMatchObject({
    status,
    json: { message: expect.stringContaining(cause) },
  })
})

describe('replies', () => {
  test('a string is text, and nothing is a 204', async () => {
    expect((await site.get('/text')).headers.get('content-type')).toMatch(/^text\/plain/)
    expect((await site.get('/nothing')).status).toBe(204)
    expect(await site.get('/null')).toMatchObject({ status: 200, text: 'null' })
  })

  test('a file name and a cookie may hold any text', async () => {
    const { status, headers } = await site.get('/download')
    expect([status, headers.get('content-disposition')]).toEqual([
      202,
      expect.stringContaining(encodeURIComponent('отчёт.csv')),
    ])
    expect((await site.get('/echo')).json.cookie).toBe('a; b+c=я')
  })

  test("the controller's helpers answer as documented", async () => {
    expect((await site.get('/success')).json).toEqual({ success: true, message: 'Done' })
    expect(await site.get('/success?data=1')).toMatchObject({
      status: 201,
      json: { data: { id: 1 } },
    })
    expect([
      (await site.post('/token')).json,
      (await site.post('/token', { csrf: false })).json,
    ]).toEqual([true, false])
    expect([(await site.get('/careful')).status, (await site.get('/careful')).status]).toEqual([
      200, 429,
    ])
    expect((await site.post('/caught')).json).toEqual(['The a field is required.'])
  })

  test.each([
    ['/error', 404, 'No <such> thing'],
    ['/own-error', 409, 'Sold out'],
    ['/crash', 500, 'The fault is ours, and it has been logged. Please try again later.'],
  ])("%s is the theme's page or JSON, as asked", async (path, status, message) => {
    const page = await site.get(path)
    expect(page.status).toBe(status)
    expect(page.text).toContain(`<p>${message.replace('<such>', '&lt;such&gt;')}</p>`)
    expect(await site.get(path, { headers: { accept: 'application/json' } })).toMatchObject({
      status,
      json: { success: false, message },
    })
  })

  test('back() stays on this site, and a header cannot be split', async () => {
    const back = async (referer) =>
      (await site.visitor().get('/back', { headers: { referer } })).location
    expect(await back(`${site.url}/form?a=1`)).toBe('/form?a=1')
    for (const referer of [
      'https://other.example/x',
      '//other.example',
      '/\\other.example',
      `${site.url}//other.example`,
      'javascript:x',
      '',
    ]) {
      expect(await back(referer), referer).toBe('/fallback')
    }
    expect((await site.get('/to?to=a%0d%0aX:%201')).location).toBe('/a%0D%0AX:%201')
  })
})

describe('sessions', () => {
  test('a guest has no cookie until something is stored, and a stale one is ignored', async () => {
    const visitor = site.visitor()
    await visitor.get('/')
    expect(visitor.cookies.size).toBe(0)
    visitor.cookies.set('flute_session', 'stale')
    expect([(await visitor.get('/count')).text, (await visitor.get('/count')).text]).toEqual([
      '1',
      '2',
    ])
    expect(visitor.cookies.get('flute_session')).not.toBe('stale')
  })

  test('a flash outlasts redirects, JSON and missing icons, and is shown once', async () => {
    const visitor = site.visitor()
    for (const path of ['/flash', '/go', '/success', '/favicon.ico']) await visitor.get(path)
    const { text } = await visitor.get('/')
    expect(text).toMatch(/alert--success.*&lt;Saved&gt;.*flute-toast--info.*Hi/s)
    expect((await visitor.get('/')).text).not.toContain('Saved')
    await visitor.get('/flash')
    expect([(await visitor.get('/answer')).text, (await visitor.get('/answer')).text]).toEqual([
      '[42]',
      '[]',
    ])
  })
})

test('only what lies openly in public/ can be fetched', async () => {
  expect((await site.get('/a%20b.txt')).text).toBe('public')
  symlinkSync(`${site.root}/secret.txt`, `${site.root}/public/link.txt`)
  for (const path of [
    '/link.txt',
    '/.hidden',
    '/..%2fsecret.txt',
    '/%2e%2e%5csecret.txt',
    '/secret.txt',
    '/storage/app.key',
    `/${'a'.repeat(500)}.txt`,
  ]) {
    expect((await site.get(path)).status, path).toBe(404)
  }
})

test('logs are structured, by channel, and hold no password', async () => {
  await site.get('/log')
  expect(site.logs().at(-1)).toMatchObject({
    level: 'info',
    channel: 'demo',
    message: 'Paid %s',
    order: 7,
    password: '[Redacted]',
  })
})
