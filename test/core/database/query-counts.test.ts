import { EntityManager, inject, layouts, pages, rep, Role, transaction, User } from 'flute-cms'
import { expect, test } from 'vitest'
import { Changes, EVERYTHING } from '../../../core/cache/changes.ts'
import { adminSite } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const PUBLIC = [
  '/',
  '/blog',
  '/blog?q=reed',
  '/blog/category/for-admins',
  '/blog/your-site-is-up',
  '/reed-1',
  '/gallery',
  '/blog/feed.xml',
  '/sitemap.xml',
  '/api/blog/articles',
]
const PANEL = ['articles', 'categories', 'pages', 'menus', 'media', 'users', 'roles'].map(
  (list) => `/admin/${list}`,
)

/** What a server does by the clock, whichever request happens to be under way. */
const BY_THE_CLOCK = /flute_changes|flute\.revision|^(update|delete from) .flute_sessions/

const site = await adminSite(
  { env: { FLUTE_CACHE: 'off' }, config: { blog: { perPage: 30 } } },
  sharedSite,
)
const guest = site.visitor()
const statements = []
/** Images with no captions, which are described by the library's texts. */
const gallery = []
await site.run(async () => {
  inject(EntityManager)
    .getKnex()
    .on('query', ({ sql }) => BY_THE_CLOCK.test(sql) || statements.push(sql))
  await pages().save({ title: 'Gallery', path: '/gallery', published: true })
  await layouts().publish('site', (layout) => {
    layout.add('sidebar', { widget: 'recent-articles', settings: { limit: 20, style: 'cards' } })
    layout.add('sidebar', { widget: 'blog-categories' })
  })
})

/** Adds a record of every kind. Each has relations of its own, so none is found already loaded. */
async function addRow(number) {
  const [name, slug] = [`Reed ${number}`, `reed-${number}`]
  const file = `${String(number).padStart(24, '0')}-40x20.webp`
  const cover = `/media/${file}`
  const article = {
    title: name,
    cover,
    excerpt: '',
    opening: '',
    body: `![](${cover})`,
    status: 'published',
    publishedAt: new Date('2020-01-01'),
  }
  await transaction(async () => {
    const category = rep('BlogCategory').create({ name, slug, description: '' })
    const shared = await rep('BlogCategory').findOneOrFail({ slug: 'for-admins' })
    rep('BlogArticle').create({ ...article, slug, category })
    rep('BlogArticle').create({ ...article, slug: `${slug}-too`, category: shared })
    rep('MediaImage').create({ file, name, alt: name, bytes: 1 })
    rep('MenusMenu').create({ name, place: null, items: [{ label: name, url: `/${slug}` }] })
    const role = rep(Role).create({ key: slug, name, permissions: [] })
    rep(User).create({ email: `${slug}@example.com`, name, passwordHash: '', roles: [role] })
  })
  gallery.push({ image: cover })
  await layouts().publish('path:/gallery', (layout) => {
    for (const { id } of layout.all()) layout.remove(id)
    layout.add('main', { widget: 'gallery', settings: { images: gallery } })
  })
  await pages().save({ title: name, path: `/${slug}`, published: true })
  await layouts().publish(`path:/${slug}`, (layout) => layout.add('main', { widget: 'spacer' }))
}

/** How many rows a page shows, and the queries that it takes with nothing cached. */
async function measure(path) {
  const visitor = PANEL.includes(path) ? site : guest
  // The first request also stores the page's assets.
  await visitor.get(path)
  await site.run(() => inject(Changes).apply([EVERYTHING]))
  statements.length = 0
  const { status, text } = await visitor.get(path)
  return {
    status,
    rows: new Set(text.match(/(?<=\breed[ -])\d+/gi)).size,
    queries: [...statements],
  }
}

async function measureWith(numbers) {
  for (const number of numbers) await site.run(() => addRow(number))
  const results = {}
  for (const path of [...PUBLIC, ...PANEL]) results[path] = await measure(path)
  return results
}

const few = await measureWith([1, 2])
const many = await measureWith([3, 4, 5, 6, 7, 8])

test.each([...PUBLIC, ...PANEL])('the queries of %s do not grow with the rows shown', (path) => {
  expect([few[path], many[path]]).toMatchObject([
    { status: 200, rows: 2 },
    { status: 200, rows: 8 },
  ])
  expect(few[path].queries).not.toEqual([])
  expect(many[path].queries.length, many[path].queries.join('\n')).toBe(few[path].queries.length)
})
