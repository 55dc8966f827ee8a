import { pages, rep } from 'flute-cms'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { DATABASE } from '../../../support/databases.ts'
import {
  demo,
  migration,
  provider,
  routes,
  sharedSite,
  siteFor,
  withViews,
} from '../../../support/sites.ts'

const NOTES = {
  'entities/note.ts': `export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({
    id: p.string().primary(), kind: p.string(), status: p.string(),
    publishedAt: p.datetime().nullable(), updatedAt: p.datetime().nullable() }) })`,
  'migrations/0001-notes.ts': migration(`await this.table('notes')
    .addColumn('id', 'string').addPrimaryKey(['id']).addColumn('kind', 'string').addColumn('status', 'string')
    .addColumn('published_at', 'datetime', { nullable: true })
    .addColumn('updated_at', 'datetime', { nullable: true }).create()`),
  'routes.ts': routes(`router.get('/notes/{id}', () => 'note').name('note')
    router.get('/members/{id}', () => 'note').name('members').middleware('auth')`),
  'provider.ts': `import { Note } from './entities/note.ts'\n${provider(`
    for (const kind of ['note', 'members'])
      this.addResource({ name: 'demo.' + kind, path: '/admin/' + kind, entity: Note, scope: { kind },
        permission: 'admin.access', label: 'Notes', create: 'New', icon: 'file', columns: { id: { label: 'Id' } },
        fields: {}, publishing: true, url: ({ id }) => route(kind, { id }), sitemap: true })
    this.listen('sitemap.building', ({ entries }) => {
      const kept = entries.filter(({ address }) => !address.endsWith('removed'))
      const changed = kept.map((each) => ({ ...each, address: each.address.replace('before', 'after') }))
      entries.splice(0, Infinity, ...changed, ...['/site/a b?x=1&y=[é]', '/site/faq#1', '/site/faq#2', '/outside',
        'https://other.example/site/x', 'https://example.com/site/whole', '/site/' + 'x'.repeat(2048)]
        .map((address) => ({ address, updatedAt: new Date(NaN) })))
    })`)}`,
}
const ROOT = 'https://example.com/site'
const GENERAL = ['/', '/a%20b?x=1&amp;y=%5B%C3%A9%5D', '/faq', '/whole']

const site = await sharedSite(demo(NOTES, { modules: ['admin'], env: { APP_URL: ROOT } }))
const guest = site.visitor()
const add = (...notes) =>
  site.run(() =>
    rep('Note').insertMany(
      notes.map((note) => ({
        kind: 'note',
        status: 'published',
        publishedAt: new Date('2020-01-01'),
        ...note,
      })),
    ),
  )
const pathsIn = ({ text }) =>
  [...text.matchAll(/<loc>(.*?)<\/loc>/g)].map(([, address]) => address.replace(ROOT, ''))
beforeEach(() =>
  site.run(() => Promise.all(['Note', 'FlutePage'].map((name) => rep(name).nativeDelete({})))),
)

test('it lists what a guest may see, as listeners leave it and as the protocol spells it', async () => {
  await add(
    { id: 'ёж', updatedAt: new Date('2021-02-03T04:05:06Z') },
    { id: 'before' },
    { id: 'removed' },
    { id: 'draft', status: 'draft' },
    { id: 'private', kind: 'members' },
  )
  await site.run(async () => {
    await pages().save({ title: 'About', published: true })
    await pages().save({ title: 'Thanks', published: true, indexed: false })
    await pages().save({ title: 'Unfinished' })
  })
  await site.signIn({ roles: ['admin'] })
  for (const visitor of [site, guest]) {
    const sitemap = await visitor.get('/site/sitemap.xml')
    expect(sitemap.headers.get('content-type')).toBe('application/xml; charset=utf-8')
    expect(sitemap.text).toMatch(/^<\?xml .*\?>\s*<urlset xmlns="http:\/\/www.sitemaps.org\//)
    expect(pathsIn(sitemap).sort()).toEqual(
      [...GENERAL, '/about', '/notes/after', '/notes/%D1%91%D0%B6'].sort(),
    )
    expect(sitemap.text.match(/<lastmod>.*?</g)).toEqual(['<lastmod>2021-02-03T04:05:06.000Z<'])
  }
})

test('a home page that is hidden from search engines is left out', async () => {
  await site.run(() => pages().save({ title: 'Home', published: true, home: true, indexed: false }))
  expect(pathsIn(await guest.get('/site/sitemap.xml'))).toEqual(GENERAL.slice(1))
})

test('a stored sitemap gains a scheduled record on time', async () => {
  const due = Date.now() + 60_000
  await add({ id: 'soon', publishedAt: new Date(due) })
  await guest.get('/site/sitemap.xml')
  const stored = await guest.get('/site/sitemap.xml')
  expect([stored.headers.get('x-flute-cache'), pathsIn(stored)]).toEqual(['hit', GENERAL])
  vi.useFakeTimers({ toFake: ['Date'], now: due + 1000 })
  onTestFinished(() => vi.useRealTimers())
  expect(pathsIn(await guest.get('/site/sitemap.xml'))).toContain('/notes/soon')
})

test('a large one is an index of stored parts, which have each address once', async () => {
  const ids = Array.from({ length: 5200 }, (_, index) => `n${index}`)
  for (let done = 0; done < ids.length; done += 400)
    await add(...ids.slice(done, done + 400).map((id) => ({ id })))
  await add({ id: 'z-before' }, { id: 'z-removed' })

  const index = await guest.get('/site/sitemap.xml')
  expect(index.text).toContain('<sitemapindex xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">')
  const parts = ['/sitemap-site-1.xml', '/sitemap-demo.note-1.xml', '/sitemap-demo.note-2.xml']
  expect(pathsIn(index)).toEqual(parts)
  const all = []
  for (const part of parts) all.push(...pathsIn(await guest.get(`/site${part}`)))
  expect(all.sort()).toEqual(
    [...GENERAL, ...[...ids, 'z-after'].map((id) => `/notes/${id}`)].sort(),
  )
  expect((await guest.get(`/site${parts[1]}`)).headers.get('x-flute-cache')).toBe('hit')
  for (const part of ['demo.note-3', 'demo.note-0', 'site-2', 'other-1'])
    expect((await guest.get(`/site/sitemap-${part}.xml`)).status).toBe(404)
})

describe.runIf(DATABASE === 'sqlite')('on a site with parts of its own', () => {
  test("a theme's override of the blog's view renders it, and a route for any path does not", async () => {
    const views = {
      'modules/blog/feeds/sitemap':
        "{{ route('blog.sitemap') }} {{ origin + entries[1].address }} @include('parent::feeds.sitemap')",
    }
    const anyPath = { 'routes.ts': routes(`router.get('/{slug}', () => 'any')`) }
    const own = await siteFor(withViews(views, demo(anyPath, { modules: ['blog'] })))
    const { text } = await own.get('/sitemap.xml')
    expect(text).toContain(`/sitemap.xml ${own.url}/blog <?xml`)
    expect(text).toContain('/blog/category/for-admins</loc>')
  })

  test("a module's route wins and can ask for the pages, and a file in public/ wins over both", async () => {
    const own = await siteFor(
      demo({
        'routes.ts': routes(`router.get('/sitemap.xml', async () => {
          const entries = []
          await emit('sitemap.building', { entries })
          return entries
        })`),
      }),
    )
    await own.run(() => pages().save({ title: 'About', published: true }))
    expect((await own.get('/sitemap.xml')).json).toEqual([{ address: '/about' }])
    await own.write({ 'public/sitemap.xml': '<mine/>' })
    expect((await own.get('/sitemap.xml')).text).toBe('<mine/>')
  })
})
