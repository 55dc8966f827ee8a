import { expect, test, vi } from 'vitest'
import { demo, routes, sharedSite } from '../../support/sites.ts'

const REPLIES = {
  stream: `new Blob(['ab']).stream()`,
  blob: `new Blob(['ab'], { type: 'image/png' })`,
  buffer: `new Uint8Array([97, 98]).buffer`,
  view: `new DataView(new Uint8Array([0, 97, 98]).buffer, 1)`,
  generator: `(async function* () { yield 'a'; yield 'b' })()`,
  fetched: `new globalThis.Response('ab', { status: 201, headers: [['content-type', 'text/x-own'], ['set-cookie', 'a=1'], ['set-cookie', 'b=2']] })`,
  moved: `globalThis.Response.redirect('https://example.com/', 307)`,
  packed: `response((await import('node:zlib')).gzipSync('ab'.repeat(99))).header('Content-Encoding', 'gzip')`,
  relayed: `fetch(request().get('from'))`,
  endless: `new ReadableStream({ start: (out) => out.enqueue('a'), log: logs('demo'), cancel() { this.log.info('Cancelled') } })`,
  pdf: `response(Buffer.from('ab')).download('invoice.PDF')`,
  csv: `response('ab').download('a.csv')`,
  odd: `response('ab').download('a.unheard-of')`,
  chosen: `response('ab').header('Content-Type', 'text/x-own').download('a.csv')`,
  named: `response(new Blob(['ab'], { type: 'image/png' })).download('a.csv')`,
  cookie: `response().cookie('c', 'a+b c&%41', { seconds: Number(request().get('seconds')) })`,
  read: `[request().cookie('c')]`,
  fields: `request().all()`,
  files: `request().files('docs').map(({ name }) => name)`,
  rules: `validate(JSON.parse(request().get('rules')))`,
  listed: `[request().get('tags', []), request().get('tags')]`,
  refused: `redirect('/old').withInput()`,
  old: `(await import('flute-cms')).view('demo::old')`,
  either: `validate(z.object({ a: z.union([z.string(), z.array(z.string())]), b: z.tuple([z.string()]) }))`,
  coded: `response('ab').header('Content-Encoding', 'compress').header('Connection', 'X-Hop').header('X-Hop', '1')`,
  schema: `validate(z.object({ rows: z.array(z.object({ tags: z.array(z.string()) })) }))`,
  data: `[data, (await import('./data.json', { with: { type: 'json' } })).default]`,
}

const site = await sharedSite(
  demo({
    'data.json': { a: 1 },
    'views/old.edge': `{{ old('tags', []).join() }} {{ old('tags.2') }} {{ old('rows', [])[2].a }}`,
    'routes.ts': `import data from './data.json' with { type: 'json' }
      ${routes(`
      ${Object.entries(REPLIES)
        .map(([name, code]) => `router.any('/${name}', async () => ${code})`)
        .join('\n')}
      router.get('/guarded', () => 'no').middleware(() => new globalThis.Response('ab', { status: 403 }))
      router.get('/monthly', () => 'ok').middleware('throttle:1,2592000')`)}`,
  }),
)
const origin = site.url

test.each([
  ['stream', 200, 'application/octet-stream'],
  ['blob', 200, 'image/png'],
  ['buffer', 200, 'application/octet-stream'],
  ['view', 200, 'application/octet-stream'],
  ['generator', 200, 'application/octet-stream'],
  ['fetched', 201, 'text/x-own'],
  ['guarded', 403, 'text/plain;charset=UTF-8'],
  ['pdf', 200, 'application/pdf'],
  ['csv', 200, 'text/csv; charset=utf-8'],
  ['odd', 200, 'text/plain; charset=utf-8'],
  ['chosen', 200, 'text/x-own'],
  ['named', 200, 'image/png'],
])('/%s is sent as it is, as a %i of %s', async (name, expected, type) => {
  const { status, headers, text } = await site.get(`/${name}`)
  expect([status, headers.get('content-type'), text]).toEqual([expected, type, 'ab'])
})

test('a fetch Response keeps its cookies and its redirect, and is relayed unpacked', async () => {
  expect((await site.get('/fetched')).headers.getSetCookie()).toEqual(['a=1', 'b=2'])
  expect(await site.get('/moved')).toMatchObject({ status: 307, location: 'https://example.com/' })
  expect((await site.get(`/relayed?from=${origin}/packed`)).text).toBe('ab'.repeat(99))
})

test('a relayed Response keeps an encoding that fetch left, and no header of its connection', async () => {
  const { headers } = await site.get(`/relayed?from=${origin}/coded`)
  expect([headers.get('content-encoding'), headers.get('x-hop')]).toEqual(['compress', null])
})

test('a web stream is cancelled when the visitor leaves', async () => {
  await (await fetch(`${origin}/endless`)).body.cancel()
  await expect.poll(() => site.logs().map(({ message }) => message)).toContain('Cancelled')
})

test.each([
  ['ab+c/d==&e', 'ab+c/d==&e'],
  ['100%', '100%'],
  ['a%20b%2Bc%D1%8F', 'a b+cя'],
])('the cookie %s is read as %s', async (sent, read) => {
  const answer = await fetch(`${origin}/read`, { headers: { cookie: `c=${sent}` } })
  expect(await answer.json()).toEqual([read])
})

test('a cookie comes back as it was set, until it is given 0 seconds', async () => {
  const visitor = site.visitor()
  for (const [seconds, read] of [
    [60, 'a+b c&%41'],
    [0, null],
    [Infinity, 'a+b c&%41'],
  ]) {
    await visitor.get(`/cookie?seconds=${seconds}`)
    expect((await visitor.get('/read')).json).toEqual([read])
  }
})

test.each([
  ['qty[17]=2&qty[42]=1', { qty: { 17: '2', 42: '1' } }],
  ['qty[1]=2', { qty: { 1: '2' } }],
  ['qty[0]=2&qty[5000]=1', { qty: { 0: '2', 5000: '1' } }],
  ['a[7][b][]=x&a[7][c][3]=y', { a: { 7: { b: ['x'], c: { 3: 'y' } } } }],
  ['tags[]=a&tags[]=b', { tags: ['a', 'b'] }],
  ['rows[1][a]=y&rows[0][a]=x', { rows: [{ a: 'x' }, { a: 'y' }] }],
])('the fields %s keep their keys', async (query, fields) => {
  expect((await site.get(`/fields?${query}`)).json).toEqual(fields)
})

const checkedBy = (rules, query = '') =>
  `/rules?rules=${encodeURIComponent(JSON.stringify(rules))}&${query}`

test.each([
  [{ v: 'array' }, 'v[1]=a&v[3]=b', ['a', 'b']],
  [{ v: 'array|in:1,2', 'v.*': 'integer' }, 'v[0]=2&v[2]=1', [2, 1]],
  [{ v: 'required', 'v.*': 'integer' }, 'v[0]=2&v[1]=&v[3]=1', [2, 1]],
  [{ v: 'array', 'v.*.a': 'string' }, 'v[0][a]=x&v[2][a]=y', [{ a: 'x' }, { a: 'y' }]],
  [{ v: 'array', 'v.*': 'array', 'v.*.*': 'integer' }, 'v[1][4]=7', [[7]]],
  [{ 'v.*': 'integer' }, 'v[17]=2&v[42]=1', { 17: 2, 42: 1 }],
  [{ 'v.*.n': 'integer' }, 'v[17][n]=2', { 17: { n: 2 } }],
  [{ v: 'required', 'v.17': 'integer' }, 'v[17]=2', { 17: 2 }],
  [{ v: 'required|object|max:2', 'v.*': 'integer' }, 'v[17]=2&v[42]=1', { 17: 2, 42: 1 }],
  [{ v: 'object', 'v.*': 'integer' }, 'v[0]=2', { 0: 2 }],
  [{ v: 'object' }, 'v[17]=2', { 17: '2' }],
  [{ v: 'array', 'v.*': 'integer' }, 'v[5000]=2', { 5000: 2 }],
])('the rules %j read %s as %j', async (rules, query, v) => {
  expect((await site.get(checkedBy(rules, query))).json).toEqual({ v })
})

test('an object in JSON keeps its keys, and text is no object', async () => {
  const json = { v: { 17: 2 } }
  expect((await site.post(checkedBy({ v: 'array', 'v.*': 'integer' }), { json })).json).toEqual(
    json,
  )
  expect((await site.post(checkedBy({ v: 'object' }), { json: { v: 'a' } })).status).toBe(422)
})

test('an error in a list with gaps has the name that the form gave the field', async () => {
  const errorsAt = async (path) =>
    Object.keys((await site.get(path, { headers: { accept: 'application/json' } })).json.errors)
  expect(await errorsAt(checkedBy({ v: 'array', 'v.*': 'integer' }, 'v[2]=x'))).toEqual(['v.2'])
  expect(await errorsAt('/schema?rows[2][tags][5][x]=a')).toEqual(['rows.2.tags.5'])
})

test('numbered fields with gaps are still a list to whoever asks for one', async () => {
  const tags = 'tags[0]=a&tags[2]=b'
  expect((await site.get(`/listed?${tags}`)).json).toEqual([['a', 'b'], { 0: 'a', 2: 'b' }])
  const { text } = await site.visitor().get(`/refused?${tags}&rows[2][a]=x`, { follow: true })
  expect(text).toBe('a,b b x')
  expect((await site.get('/either?a[1]=x&b[1]=y')).json).toEqual({ a: ['x'], b: ['y'] })
  expect((await site.get('/schema?rows[0][tags][2]=a&rows[2][tags][]=b')).json).toEqual({
    rows: [{ tags: ['a'] }, { tags: ['b'] }],
  })
  const form = { 'docs[2]': new File(['x'], 'a.txt') }
  expect((await site.post('/files', { form })).json).toEqual(['a.txt'])
})

test('a throttle of 30 days lasts 30 days', async () => {
  const statusOnDay = async (day) => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + day * 86_400_000 })
    return (await site.get('/monthly').finally(() => vi.useRealTimers())).status
  }
  const statuses = []
  for (const day of [0, 0, 0, 29, 31]) statuses.push(await statusOnDay(day))
  expect(statuses).toEqual([200, 429, 429, 429, 200])
})

test('an import keeps its attributes', async () => {
  expect((await site.get('/data')).json).toEqual([{ a: 1 }, { a: 1 }])
})
