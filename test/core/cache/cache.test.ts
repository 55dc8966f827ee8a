import {
  EntityManager,
  inject,
  invalidate,
  remember,
  renderString,
  rep,
  settings,
  transaction,
} from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, failureOf, provider, routes, sharedSite, siteFor, sql } from '../../support/sites.ts'

const COUNTING = `export const runs = (name) => ((globalThis.cacheRuns ??= {})[name] = (cacheRuns[name] ?? 0) + 1)`
const widget = (name, body) => ({
  [`widgets/${name}.ts`]: `import { runs } from '../runs.ts'; export default defineWidget({ name: '${name}', cache: true, async render() { ${body} } })`,
})
const title = `(await rep('BlogArticle').findOne(1)).title`

const site = await sharedSite(
  demo(
    {
      'runs.ts': COUNTING,
      ...widget('title', `return ${title}`),
      ...widget(
        'whoami',
        `return 'I am ' + (user()?.name ?? 'a guest') + (can('x') ? ' who can' : '')`,
      ),
      ...widget('flaky', `if (runs('flaky') === 1) throw new Error('Once'); return 'Fine'`),
      ...widget(
        'ids',
        `runs('ids'); return renderString('<p id="{{ uid() }}"></p> @push("scripts") <i>{{ uid() }}</i> @endpush @css b {} @endcss')`,
      ),
      'components/tag.ts': `import { runs } from '../runs.ts'; export default class extends Component { static cache = true; label = ''; run = 0
        cacheKey() { return globalThis.cacheExtra }
        mount() { this.run = runs('tag') } }`,
      'views/components/tag.edge': '[{{ label }} {{ slot }} {{ run }}]',
      'views/components/plain.edge': `({{ text }} {{ count() }})`,
      'provider.ts': `import { runs } from './runs.ts'; ${provider(`this.addHelper('count', () => runs('helper'))`)}`,
      'routes.ts': `import { runs } from './runs.ts'; ${routes(`
        const page = (path, handler, lifetime) => router.get(path, handler).cache(lifetime)
        page('/title', async () => ${title})
        page('/query', () => String(request().get('a')))
        page('/cookie', () => request().cookie('taste') + ' ' + request().header('x-mood'))
        page('/token', () => session().token)
        page('/sets', () => response('x').cookie('a', 'b'))
        page('/raw', () => request().context.get('x-mood'))
        page('/flash', () => renderString('{{ flash("note") }}'))
        page('/brief', () => String(runs('brief')), 0.3)
        page('/tagged', () => { cacheTags('rates'); return String(runs('tagged')) })
        page('/slow', async () => { const value = ${title}; runs('slow'); await globalThis.cacheGate; return value })
        page('/big/{n}', () => 'x'.repeat(100_000))
        page('/huge/{size}', ({ size }) => 'x'.repeat(Number(size)))
        page('/guarded', () => 'Inside').middleware((context, next) => context.get('x-key') ? next() : new HttpError(403))
        page('/flaky', () => widget('flaky'))
        page('/nested', () => renderString('@cache <b>{{ widget("whoami") }}</b> @endcache'))
        router.get('/loaded', async () => { await rep('BlogArticle').findOne(1); return widget('title') })
        router.get('/tell', () => redirect('/flash').with('note', 'Once'))`)}`,
    },
    {
      modules: ['blog'],
      config: { app: { cacheMegabytes: 1 }, views: { cachedComponents: { 'demo::plain': true } } },
    },
  ),
)
const guest = site.visitor()
const seen = async (path, headers, visitor = guest) => {
  const { text, headers: sent } = await visitor.get(path, { headers })
  return `${sent.get('x-flute-cache')} ${text}`
}
const retitle = (text) => site.run(() => rep('BlogArticle').nativeUpdate(1, { title: text }))
const render = (source, data) => site.render(renderString(source, data))

test.each([
  [
    'the unit of work',
    (text) => transaction(async () => void ((await rep('BlogArticle').findOne(1)).title = text)),
  ],
  ['a native update', (text) => rep('BlogArticle').nativeUpdate(1, { title: text })],
  [
    'the query builder',
    (text) =>
      rep('BlogArticle').createQueryBuilder().update({ title: text }).where({ id: 1 }).execute(),
  ],
  [
    'raw SQL',
    (text) =>
      inject(EntityManager).execute('/* why */ UPDATE "blog_articles" set title = ? where id = 1', [
        text,
      ]),
  ],
])('a write through %s drops what read the table', async (name, write) => {
  for (const path of ['/title', '/loaded']) await guest.get(path)
  expect(await seen('/title')).toMatch(/^hit/)
  await site.run(() => write(name))
  expect([await seen('/title'), await seen('/title'), await seen('/loaded')]).toEqual([
    `miss ${name}`,
    `hit ${name}`,
    `bypass ${name}`,
  ])
})

test('a write that is rolled back, or is to another table, drops nothing', async () => {
  await guest.get('/title')
  await failureOf(
    site.run(() =>
      transaction(() =>
        rep('BlogArticle')
          .nativeUpdate(1, { title: 'Never' })
          .then(() => Promise.reject(new Error('No'))),
      ),
    ),
  )
  await site.run(() => settings().set('demo.other', 1))
  expect(await seen('/title')).toMatch(/^hit/)
})

test('a delete that the database cascades drops what read the other table', async () => {
  const category = () =>
    site.run(() =>
      remember(
        'category',
        async () =>
          (
            await inject(EntityManager).execute(
              'select category_id from blog_articles where id = 1',
            )
          )[0].category_id,
      ),
    )
  expect(await category()).toBe(1)
  await sql(site, 'delete from blog_categories where id = 1')
  expect(await category()).toBeNull()
})

test('a hundred misses render once, and a render that overlaps a write is not stored', async () => {
  let open
  globalThis.cacheGate = new Promise((resolve) => (open = resolve))
  await retitle('Before')
  const first = seen('/slow')
  await expect.poll(() => globalThis.cacheRuns?.slow).toBe(1)
  await retitle('After')
  const others = Array.from({ length: 100 }, () => seen('/slow'))
  open()
  expect(await first).toBe('bypass Before')
  expect(new Set((await Promise.all(others)).map((each) => each.split(' ')[1]))).toEqual(
    new Set(['After']),
  )
  expect(globalThis.cacheRuns.slow).toBe(2)
})

test('a page varies by the parameters, cookies and headers that it read, and by no others', async () => {
  expect([
    await seen('/query?a=1'),
    await seen('/query?utm_source=x&a=1'),
    await seen('/query?a=2'),
  ]).toEqual(['miss 1', 'hit 1', 'miss 2'])
  const ask = (taste, mood) =>
    seen('/cookie', { cookie: `other=${Math.random()}; taste=${taste}`, 'x-mood': mood })
  expect([
    await ask('a', 'x'),
    await ask('a', 'x'),
    await ask('b', 'x'),
    await ask('a', 'y'),
  ]).toEqual(['miss a x', 'hit a x', 'miss b x', 'miss a y'])
  for (const path of ['/', '/blog', '/blog/your-site-is-up']) {
    await guest.get(`${path}?utm_source=first`)
    expect(await seen(`${path}?anything=else`)).toMatch(/^hit (?!.*utm_source)/s)
  }
  expect(guest.cookies.size).toBe(0)
})

test('what is one visitor’s alone is not stored', async () => {
  const visitor = site.visitor()
  for (const path of ['/token', '/sets', '/raw'])
    for (const each of [visitor, site.visitor()])
      expect(await seen(path, {}, each)).toMatch(/^bypass/)
  expect(await seen('/flash', {}, visitor)).toBe('miss ')
  await visitor.get('/tell')
  expect([await seen('/flash', {}, visitor), await seen('/flash', {}, visitor)]).toEqual([
    'bypass Once',
    'hit ',
  ])
})

test('Alice, Bob and a guest each see their own, through every level of cache', async () => {
  const [alice, bob] = [site.visitor(), site.visitor()]
  await alice.signIn({ email: 'alice@example.com', permissions: ['x'] })
  await bob.signIn({ email: 'bob@example.com' })
  const all = () =>
    Promise.all(
      [alice, bob, guest].map(
        async (visitor) => /I am ([^<]*)/.exec((await visitor.get('/nested')).text)[1],
      ),
    )
  for (let round = 0; round < 2; round++)
    expect(await all()).toEqual(['alice who can', 'bob', 'a guest'])
  await sql(site, "update users set name = 'robert' where name = 'bob'")
  await sql(site, 'delete from user_roles')
  expect(await all()).toEqual(['alice', 'robert', 'a guest'])
})

test('middleware runs for a stored page too', async () => {
  expect([
    await seen('/guarded', { 'x-key': '1' }),
    await seen('/guarded', { 'x-key': '1' }),
  ]).toEqual(['miss Inside', 'hit Inside'])
  expect((await guest.get('/guarded')).status).toBe(403)
})

test('a page on which a widget failed is not stored', async () => {
  expect([await seen('/flaky'), await seen('/flaky')]).toEqual(['bypass ', 'miss Fine'])
})

test('a lifetime, a tag and a scheduled article each end an entry', async () => {
  await guest.get('/brief')
  await expect.poll(() => seen('/brief')).toBe('miss 2')
  await guest.get('/tagged')
  await site.run(() => transaction(() => invalidate('rates')))
  expect(await seen('/tagged')).toBe('miss 2')

  const time = Date.now() + 1500
  await site.run(() =>
    rep('BlogArticle').nativeUpdate(2, { title: 'On time', publishedAt: new Date(time) }),
  )
  for (let asked = Date.now(), due = false; !due; asked = Date.now()) {
    const shown = (await guest.get('/blog')).text.includes('On time')
    due = asked >= time
    if (due || Date.now() < time) expect(shown).toBe(due)
  }
})

test('a stored fragment replays its pushes, and its ids do not collide', async () => {
  const html = await render(
    `{{ widget('ids') }} {{ widget('ids') }} @stack('scripts', { siteWide: false }) @stack('styles', { siteWide: false })`,
  )
  const ids = [...html.matchAll(/id="([^"]+)"/g)].map(([, id]) => id)
  expect([globalThis.cacheRuns.ids, new Set(ids).size, html.match(/<style>/g).length]).toEqual([
    1, 2, 1,
  ])
  for (const id of ids) expect(html).toContain(`<i>${id}</i>`)
})

test('components are keyed by props, slots and cacheKey(), and blocks by the variables that they use', async () => {
  const tags =
    '<x-demo::tag label="a">1</x-demo::tag><x-demo::tag label="a">1</x-demo::tag><x-demo::tag label="a">2</x-demo::tag><x-demo::tag label="b">1</x-demo::tag>'
  expect(await render(tags)).toBe('[a 1 1][a 1 1][a 2 2][b 1 3]')
  globalThis.cacheExtra = 'other'
  expect(await render('<x-demo::tag label="a">1</x-demo::tag>')).toBe('[a 1 4]')
  expect(await render('<x-plain text="a" /><x-plain text="b" /><x-plain text="a" />')).toBe(
    '(a 1)(b 2)(a 1)',
  )
  const block =
    '@foreach(items as item)@cache(60){{ item.name + end }}{{ count() }} @endcache@endforeach'
  expect(
    await render(block, {
      items: [{ name: 'a' }, { name: 'b' }, { name: 'a' }],
      end: '.',
      unused: 1,
    }),
  ).toBe('a.3 b.4 a.3 ')
  expect(await render(block, { items: [{ name: 'a' }], end: '.', unused: 2 })).toBe('a.3 ')
  expect(await render(block, { items: [{ name: 'a' }], end: '!' })).toBe('a!5 ')
})

test('a stored page is compressed, has an ETag, and answers 304', async () => {
  const first = await guest.get('/blog', { headers: { 'accept-encoding': 'identity' } })
  for (const [accepted, sent] of [
    ['gzip, br', 'br'],
    ['br;q=0, gzip', 'gzip'],
  ]) {
    const { headers, text } = await guest.get('/blog', { headers: { 'accept-encoding': accepted } })
    expect([headers.get('content-encoding'), headers.get('vary'), text]).toEqual([
      sent,
      'Accept-Language, Cookie, Accept-Encoding',
      first.text,
    ])
  }
  const revalidate = async () =>
    (await guest.get('/blog', { headers: { 'if-none-match': first.headers.get('etag') } })).status
  expect(await revalidate()).toBe(304)
  await retitle('Changed')
  expect(await revalidate()).toBe(200)
})

test('memory is bounded: old pages make room for new ones', async () => {
  for (let n = 0; n < 15; n++) await guest.get(`/big/${n}`)
  expect([await seen('/big/14'), await seen('/big/0')].map((each) => each.slice(0, 4))).toEqual([
    'hit ',
    'miss',
  ])
})

test('a page may take half of the cache, and the log says once that a larger one is not stored', async () => {
  const stateOf = async (path) => (await seen(path)).split(' ')[0]
  expect([await stateOf('/huge/400000'), await seen('/huge/400000')]).toEqual([
    'miss',
    `hit ${'x'.repeat(400_000)}`,
  ])
  expect([await stateOf('/huge/600000'), await seen('/huge/600000')]).toEqual([
    'bypass',
    `bypass ${'x'.repeat(600_000)}`,
  ])
  expect(site.logs().filter(({ message }) => message.includes('/huge/'))).toMatchObject([
    { level: 'warn', message: expect.stringContaining('Raise "app.cacheMegabytes" to 2 or more') },
  ])
})

test('in development a header says why', async () => {
  const own = await siteFor({ modules: ['account', 'blog'], env: { NODE_ENV: 'development' } })
  const reasonOf = async (path) => (await own.get(path)).headers.get('x-flute-cache-reason')
  expect(await reasonOf('/blog')).toMatch(/^it varies by .*field q/)
  expect(await reasonOf('/login')).toBe('the route has no cache option')
})
