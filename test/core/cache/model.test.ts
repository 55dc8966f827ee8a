import fc from 'fast-check'
import {
  hasRoute,
  inject,
  layouts,
  modules,
  pages,
  rep,
  Role,
  siteSettings,
  themes,
  transaction,
  User,
} from 'flute-cms'
import { expect, onTestFinished, test } from 'vitest'
import { Changes, EVERYTHING } from '../../../core/cache/changes.ts'
import { Application } from '../../../core/app/application.ts'
import { serve } from '../../../core/server/server.ts'
import { TestVisitor } from '../../../core/testing/test-visitor.ts'
import { emptyDatabase } from '../../support/databases.ts'
import { BUNDLED } from '../../support/panel.ts'
import { demo, siteFor } from '../../support/sites.ts'

const APP_URL = 'http://example.com'
const PATHS = [
  '/',
  '/?utm_source=x',
  '/blog',
  '/blog?sort=oldest',
  '/blog?q=one',
  '/blog/your-site-is-up',
  '/blog/category/for-admins',
  '/about',
  '/blog/feed.xml',
  '/api/blog/articles',
]
const small = fc.nat(3)
const word = fc.constantFrom('one', 'two', 'three')
const hasBlog = () => hasRoute('blog.index')

const WRITES = {
  retitle: (n, title) => hasBlog() && rep('BlogArticle').nativeUpdate(n + 1, { title }),
  hide: (n, text) =>
    hasBlog() &&
    transaction(
      async () =>
        void ((await rep('BlogArticle').findOne(n + 1)).status =
          text === 'one' ? 'draft' : 'published'),
    ),
  category: (n, name) => hasBlog() && rep('BlogCategory').nativeUpdate((n % 2) + 1, { name }),
  place: (n, title) =>
    layouts().publish(['site', 'path:/', 'route:blog.show', 'path:/about'][n], (layout) => {
      const visibility = { one: { audience: 'users' }, two: { locales: ['ru'] } }[title]
      layout.add('sidebar', {
        widget: ['text', 'recent-articles', 'blog-categories', 'hello'][layout.all().length % 4],
        settings: { title },
        visibility,
      })
    }),
  page: async (n, title) =>
    pages().save(
      { title, path: '/about', published: n > 0, home: n > 2 },
      (await pages().at('/about')) ?? undefined,
    ),
  menu: (_, label) =>
    rep('MenusMenu').upsert({
      id: 1,
      name: 'Main',
      place: 'header',
      items: [{ label, url: '/blog' }],
    }),
  rename: (n, name) => rep(User).nativeUpdate((n % 2) + 1, { name }),
  role: (n) =>
    rep(Role).nativeUpdate(2, { permissions: n % 2 ? ['blog.manage', 'admin.access'] : [] }),
  setting: (_, name) => siteSettings().configure('app', { name }),
  theme: (n) => themes().activate(n % 2 ? 'aurora' : 'standard'),
  module: (n) => modules()[n === 0 ? 'disable' : 'enable']('blog'),
}

test('under any mix of writes, switches and visitors, every response is the one that no cache would give', async () => {
  const database = await emptyDatabase()
  const hello = `export default defineWidget({ name: 'hello', cache: true, render: () => 'Hello, ' + (user()?.name ?? 'guest') + can('blog.manage') })`
  const site = await siteFor(
    demo({ 'widgets/hello.ts': hello }, { modules: BUNDLED, env: { APP_URL, ...database } }),
  )
  const visitors = [site.visitor(), site.visitor(), site.visitor(), site.visitor()]
  await visitors[0].signIn({ roles: ['admin'] })
  await visitors[1].signIn({ permissions: [] })

  // A second server on the same site, with the output caches off and its other one emptied before each request.
  const oracle = await Application.open({
    root: site.root,
    variables: { ...database, APP_URL, PORT: '0', FLUTE_CACHE: 'off' },
  })
  const server = await serve(oracle)
  onTestFinished(() => server.close().then(() => oracle.close()))

  const read = fc.tuple(small, fc.constantFrom(...PATHS), fc.constantFrom('en', 'ru'))
  const step = fc.tuple(
    fc.constantFrom(...Object.keys(WRITES), 'place', 'place', 'retitle'),
    small,
    word,
    fc.array(read, { minLength: 3, maxLength: 3 }),
  )
  const states = []
  let earlier = []
  for (const [write, n, text, reads] of fc.sample(step, { seed: 9, numRuns: 45 })) {
    await site.run(() => WRITES[write](n, text))
    await oracle.refresh()
    for (const [who, path, language] of [...earlier, ...reads, ...reads]) {
      const headers = {
        'accept-language': language,
        cookie: [...visitors[who].cookies].map((pair) => pair.join('=')).join('; '),
      }
      await oracle.run(() => inject(Changes).apply([EVERYTHING]))
      const [cached, fresh] = [
        await visitors[who].get(path, { headers }),
        await new TestVisitor(oracle).get(path, { headers }),
      ]
      expect(
        [cached.status, cached.text],
        `${path} for ${who} in ${language}, after ${write}`,
      ).toEqual([fresh.status, fresh.text])
      states.push(cached.headers.get('x-flute-cache'))
    }
    earlier = reads
  }
  expect(states.filter((state) => state === 'hit').length).toBeGreaterThan(40)
})
