import { followLinks, pages, records } from 'flute-cms'
import { expect, test } from 'vitest'
import { addRow, adminSite, errorsIn, submit } from '../../support/panel.ts'
import { demo, migration, provider, routes, siteFor } from '../../support/sites.ts'

test('a new menu adds to the header, and takes addresses as people write them', async () => {
  const site = await adminSite()
  const menu = await site.live('/admin/menus/new')
  const values = { name: 'Main' }
  for (const url of ['rosa@example.com', '+44 (1234) 567-890', ' example.com/a@b.cd', '/@rosa']) {
    const row = await addRow(menu, 'items')
    Object.assign(values, { [`${row}.label.en`]: 'Link', [`${row}.url`]: url })
  }
  expect(errorsIn(await submit(menu, values))).toEqual([])

  const [header] = /<nav class="site-nav".*?<\/nav>/s.exec((await site.visitor().get('/')).text)
  expect([...header.matchAll(/href="([^"]*)"/g)].map(([, address]) => address)).toEqual([
    '/',
    '/blog',
    'mailto:rosa@example.com',
    'tel:+441234567890',
    'https://example.com/a@b.cd',
    '/@rosa',
  ])
})

const link = (label, url, children = []) => ({ label, url, children })
const headerOf = async (visitor) => {
  const [header] = /<nav class="site-nav".*?<\/nav>/s.exec((await visitor.get('/blog')).text)
  return [...header.matchAll(/href="([^"]*)"/g)].map(([, address]) => address)
}

test('links follow pages and records, and those that a visitor may not see are left out', async () => {
  const site = await adminSite()
  const guest = site.visitor()
  const change = (path, values) =>
    site.run(async () => void (await pages().save(values, await pages().at(path))))
  const changeArticle = (values) => site.run(() => records('blog.articles').update(id, values))
  const id = await site.run(async () => {
    await pages().save({ title: 'About', published: true })
    await pages().save({ title: 'Older', published: true })
    await pages().save({ path: '/newer' }, await pages().at('/older'))
    const child = { label: 'News', url: '/blog/news' }
    const items = [link('About', '/about/#team'), link('More', '', [child]), link('Old', '/older')]
    items.push(link('Panel', '/admin'), link('File', '/terms.pdf'))
    await records('menus').create({ name: 'Main', place: 'header', items })
    const article = { title: 'News', slug: 'news', body: 'Text', status: 'published' }
    return (await records('blog.articles').create(article)).id
  })
  expect(await headerOf(guest)).toEqual([
    '/about/#team',
    '/blog/news',
    '/newer',
    '/admin',
    '/terms.pdf',
  ])

  await change('/about', { path: '/us' })
  await site.run(() => pages().save({ title: 'Another', path: '/about', published: true }))
  await changeArticle({ slug: 'fresh' })
  await change('/newer', { home: true })
  expect(await headerOf(guest)).toEqual(['/us#team', '/blog/fresh', '/', '/admin', '/terms.pdf'])

  await change('/us', { published: false })
  await changeArticle({ status: 'draft' })
  expect(await headerOf(site)).toEqual(['/us#team', '/blog/fresh', '/', '/admin', '/terms.pdf'])
  expect(await headerOf(guest)).toEqual(['/', '/admin', '/terms.pdf'])
  expect((await guest.get('/blog')).text).not.toContain('submenu')

  const second = await site.live('/admin/menus/new')
  const row = await addRow(second, 'items')
  expect(errorsIn(await submit(second, { name: 'Second', [`${row}.label.en`]: 'Bare' }))).toEqual([
    'Give it an address, or add a link under it.',
    expect.stringContaining('Only one menu fits there, and that is “Main”'),
  ])
})

test('a link follows a record that keeps no former addresses, and the page is still stored', async () => {
  const files = {
    'entities/dish.ts': `export const Dish = defineEntity({ name: 'Dish', tableName: 'dishes',
      properties: (p) => ({ id: p.integer().primary(), code: p.string() }) })`,
    'migrations/0001-dishes.ts': migration(
      `await this.table('dishes').addColumn('id', 'primary').addColumn('code', 'string').create()`,
    ),
    'routes.ts': routes(`router.get('/dishes/{code}', () => 'Dish')`),
    'provider.ts': `import { Dish } from './entities/dish.ts'; ${provider(
      `this.addPermission('demo.cook', 'Cook')
      this.addResource(defineResource({ name: 'dishes', path: '/admin/dishes', entity: Dish, icon: 'soup',
        permission: 'demo.cook', label: 'Dishes', create: 'New', columns: { code: { label: 'Code' } },
        fields: { code: { type: 'text', label: 'Code' } }, url: ({ code }) => '/dishes/' + code }))`,
    )}`,
  }
  const site = await siteFor(demo(files, { modules: ['menus', 'blog'] }))
  await site.run(async () => {
    const { id } = await records('dishes').create({ code: 'soup' })
    const items = [link('Soup', '/dishes/soup'), link('Away', 'https://example.com/dishes/soup')]
    await records('menus').create({ name: 'Main', place: 'header', items })
    await records('dishes').update(id, { code: 'stew' })
  })
  expect(await headerOf(site)).toEqual(['/dishes/stew', 'https://example.com/dishes/soup'])
  expect((await site.get('/blog')).headers.get('x-flute-cache')).toBe('hit')
  expect(await site.run(() => followLinks(['/100%', '#top']))).toEqual(['/100%', '#top'])
})
