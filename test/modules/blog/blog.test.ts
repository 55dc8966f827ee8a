import { expect, test } from 'vitest'
import { headingsOf, placeTexts } from '../../support/editor.ts'
import { addressOf, adminSite, errorsIn, save, submit } from '../../support/panel.ts'
import { sharedSite, siteFor, sql } from '../../support/sites.ts'

const site = await adminSite({ config: { blog: { perPage: 3 } } }, sharedSite)
const guest = site.visitor()
/** A site that no test writes to. */
const samples = await sharedSite({ modules: ['blog'], config: { blog: { perPage: 3 } } })
const titles = (html) =>
  [...html.matchAll(/blog-card__title">\s*<a[^>]*>([^<]+)/g)].map(([, title]) => title)

async function write(values) {
  const created = await save(site, '/admin/articles/new', {
    status: 'published',
    publishedAt: '2001-01-01T00:00',
    ...values,
  })
  return (
    await sql(site, 'select id, slug from blog_articles where id = ?', [
      Number(addressOf(created).split('/').at(-1)),
    ])
  )[0]
}

test('the list is paged, newest first, and has a page for each category', async () => {
  expect(titles((await samples.get('/blog')).text)).toEqual([
    'Your site is up',
    'Arrange a page with widgets',
    'A module in a minute',
  ])
  expect(titles((await samples.get('/blog?page=2')).text)).toEqual([
    'Change one file, inherit the rest',
  ])
  expect(titles((await samples.get('/blog?category=for-admins&sort=oldest')).text)).toEqual([
    'Arrange a page with widgets',
    'Your site is up',
  ])
  expect(titles((await samples.get('/blog/category/for-developers')).text)).toHaveLength(2)
})

test('an id leads to the slug, and what is no article is a 404', async () => {
  expect(await samples.get('/blog/1')).toMatchObject({
    status: 301,
    location: '/blog/your-site-is-up',
  })
  for (const path of [
    '/blog/99',
    '/blog/x',
    `/blog/${'9'.repeat(30)}`,
    '/blog?page=3',
    '/blog/category/x',
  ])
    expect((await samples.get(path)).status).toBe(404)
})

test.each([
  [{ title: 'Привет, мир! 🎉' }, 'privet-mir'],
  [{ title: 'Your site is up!' }, 'your-site-is-up-2'],
  [{ title: '你好世界' }, 'ni-hao-shi-jie'],
  [{ title: "Größe & l'été" }, 'grosse-lete'],
  [{ title: '1984' }, 'n-1984'],
  [{ title: '?!' }, 'untitled'],
  [{ title: 'Typed', slug: ' Своё/Имя? ' }, 'своё-имя'],
])('%j gets the slug %s, which can be opened', async (values, slug) => {
  const article = await write(values)
  expect(article.slug).toBe(slug)
  expect((await guest.get(`/blog/${article.id}`, { follow: true })).status).toBe(200)
})

test('a slug that was typed is refused if it is taken', async () => {
  expect(
    errorsIn(await save(site, '/admin/articles/new', { title: 'A', slug: 'Your site is up' })),
  ).toEqual(['Another record already has this in the Slug field.'])
})

test('drafts and scheduled articles are for writers alone', async () => {
  const hidden = [
    await write({ title: 'Secret draft', status: 'draft' }),
    await write({ title: 'Secret plan', publishedAt: '2999-01-01T00:00' }),
  ]
  for (const path of [
    '/',
    '/blog',
    '/blog?q=secret',
    '/blog/feed.xml',
    '/sitemap.xml',
    '/api/blog/articles',
  ]) {
    expect((await guest.get(path)).text).not.toMatch(/secret.(draft|plan)/i)
  }
  for (const { id, slug } of hidden) {
    for (const path of [`/blog/${id}`, `/blog/${slug}`, `/api/blog/articles/${slug}`])
      expect((await guest.get(path)).status).toBe(404)
    expect((await site.get(`/blog/${slug}`)).text).toContain('Visitors cannot see it')
  }
})

test('search ignores case in any script, and takes wildcards as text', async () => {
  await write({ title: 'Ёжик ΟΔΟΣ Éclair', body: 'Only 100% here' })
  for (const text of ['ёЖИК', 'οδος', 'éCLAIR', 'e\u0301clair', '100%', 'here ёжик']) {
    expect(titles((await guest.get(`/blog?q=${encodeURIComponent(text)}`)).text), text).toEqual([
      'Ёжик ΟΔΟΣ Éclair',
    ])
  }
  expect(titles((await guest.get('/blog?q=_%25')).text)).toEqual([])
})

test('Markdown cannot carry script', async () => {
  const body = [
    '**Bold** <script>alert(1)</script>',
    '[a](javascript:alert(1)) [b](JaVaScRiPt&colon;alert(1)) <javascript:alert(1)>',
    '![c](data:text/html,x) ![d](x" onerror="alert(1))',
    '```"><script>\nx\n```',
  ].join('\n\n')
  const { html } = (
    await guest.get(`/api/blog/articles/${(await write({ title: 'Marked', body })).slug}`)
  ).json.data
  expect(html).toContain('<strong>Bold</strong> &lt;script&gt;')
  expect(html).not.toMatch(/<script|<a |<img /)
})

test('the feed, the sitemap, the meta tags and the API give whole addresses', async () => {
  await write({
    title: 'Bell \u0007 & <co>',
    body: 'First words.',
    cover: '/cover.png',
    publishedAt: '',
  })
  const feed = await guest.get('/blog/feed.xml')
  expect(feed.headers.get('content-type')).toContain('application/atom+xml')
  expect(feed.text).toMatch(
    /^<\?xml.*<title>Bell {2}&amp; &lt;co&gt;<\/title>.*&lt;p&gt;First words/s,
  )
  expect((await guest.get('/sitemap.xml')).text).toContain(`<loc>${site.url}/blog/bell-co</loc>`)
  const { text } = await guest.get('/blog/bell-co')
  expect(text).toContain(`<meta property="og:image" content="${site.url}/cover.png">`)
  expect(text).toContain('<meta name="description" content="First words.">')
  expect((await guest.get('/api/blog/articles?perPage=1')).json).toMatchObject({
    page: 1,
    perPage: 1,
    data: [{ url: `${site.url}/blog/bell-co`, category: null }],
  })
})

test('a deleted category leaves its articles', async () => {
  await (await site.live('/admin/categories')).call('remove', 1)
  expect((await guest.get('/api/blog/articles/your-site-is-up')).json.data.category).toBeNull()
})

test('the widget shows as many as it is told to', async () => {
  expect(
    titles(await site.renderWidget('recent-articles', { limit: 2, style: 'cards' })),
  ).toHaveLength(2)
})

test('a Russian site starts with Russian samples', async () => {
  const russian = await siteFor({ modules: ['blog', 'widgets'], config: { app: { locale: 'ru' } } })
  expect((await russian.get('/')).text).toMatch(/Ваш сайт работает.*Об этом сайте/s)
})

test("an article's own widgets follow it to a new slug", async () => {
  const { id, slug } = await write({ title: 'Moving' })
  await placeTexts(site, `path:/blog/${slug}`, 'footer', ['Mine'])
  await save(site, `/admin/articles/${id}`, { slug: 'moved' })
  expect(headingsOf(await guest.get('/blog/moved'))).toContain('Mine')
})

test('an old slug leads to the present one, until it is used again or the article is gone', async () => {
  const change = (id, values) => save(site, `/admin/articles/${id}`, values)
  const visit = (...slugs) =>
    Promise.all(
      slugs.map(async (slug) => {
        const { status, location } = await guest.get(`/blog/${slug}`)
        return status === 301 ? decodeURI(location) : status
      }),
    )
  const { id } = await write({ title: 'First' })
  for (const slug of ['второй', 'third']) await change(id, { slug })
  expect(await visit('first', 'второй', 'third')).toEqual(['/blog/third', '/blog/third', 200])
  await change(id, { slug: 'first' })
  expect(await visit('first', 'third', 'category/third')).toEqual([200, '/blog/first', 404])

  const other = await write({ title: 'Third', slug: 'third' })
  expect(errorsIn(await change(id, { slug: 'third' }))).toEqual([
    'Another record already has this in the Slug field.',
  ])
  expect(await visit('third')).toEqual([200])
  await change(other.id, { slug: 'fourth' })
  expect(await visit('third')).toEqual(['/blog/fourth'])
  await change(other.id, { status: 'draft' })
  await sql(site, 'delete from blog_articles where id = ?', [id])
  expect(await visit('third', 'второй')).toEqual([404, 404])
})

test("a category's old slug leads to the present one", async () => {
  const created = await save(site, '/admin/categories/new', { name: 'Winds' })
  await save(site, addressOf(created), { slug: 'woodwinds' })
  expect(await guest.get('/blog/category/winds')).toMatchObject({
    status: 301,
    location: '/blog/category/woodwinds',
  })
  expect((await guest.get('/blog/winds')).status).toBe(404)
})

test('saving an article says whether visitors see it', async () => {
  const form = await site.live('/admin/articles/new')
  const said = async (values) => (await submit(form, values)).messages.join()
  expect(await said({ title: 'Rye' })).toContain('Visitors cannot see it')
  expect(await said({ status: 'published' })).toContain('Visitors see it now')
  expect(await said({ publishedAt: '2999-01-01T00:00' })).toContain('at its publication time')
})

test("an article's form names the site's time zone", async () => {
  const own = await adminSite({ config: { app: { timeZone: 'Europe/Berlin' } } })
  expect((await own.get('/admin/articles/new')).text).toContain('time zone is Europe/Berlin')
})

test('an article that would grow out of proportion is refused, and a stored one breaks nothing', async () => {
  const body = `[a]: /${'x'.repeat(50_000)}\n\n${'[a] '.repeat(12_000)}`
  const { id, slug } = await write({
    title: 'Swollen',
    body: 'Slim',
    publishedAt: '2025-01-01T00:00',
  })
  const form = await site.live(`/admin/articles/${id}`)
  await submit(form, { body })
  expect(errorsIn(form).join()).toContain('far larger or slower')

  await sql(site, 'update blog_articles set body = ? where id = ?', [body, id])
  for (const path of ['/blog/feed.xml', `/blog/${slug}`, `/api/blog/articles/${slug}`]) {
    const { status, text } = await guest.get(path)
    expect([path, status, text.includes('[a] [a]')]).toEqual([path, 200, true])
    expect(text.length).toBeLessThan(500_000)
  }
  await sql(site, 'delete from blog_articles where id = ?', [id])
})
