import { markdown, pages, renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { addRow, adminSite, errorsIn, save, submit } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const guest = site.visitor()

test('a page says that its draft waits, and that it was published with sample text', async () => {
  const made = await save(site, '/admin/pages/new', { title: 'Bread', path: 'Fresh Bread' })
  expect(made.redirect).toBe('/admin/editor?page=%2Ffresh-bread')
  expect((await site.get('/fresh-bread')).text).not.toContain('not published yet')

  const editor = await site.live(made.redirect, 'page-editor')
  await editor.call('add', 'text')
  await editor.call('add', 'spacer')
  expect((await site.get('/fresh-bread')).text).toContain('your changes are not published yet')
  expect((await site.get('/')).text).not.toContain('not published yet')

  expect((await editor.call('publish')).messages).toEqual([
    'Published. Visitors see it now.',
    'Sample text is still showing in: Text.',
  ])
  expect((await site.get('/fresh-bread')).text).not.toContain('not published yet')
  expect((await editor.set({ tab: 'history' })).html.match(/This page #\d/g)).toEqual([
    'This page #2',
  ])
  expect((await site.get('/admin/menus/new')).text).toContain('<option value="/fresh-bread">Bread')
})

test.each([
  ['columns', 'cards'],
  ['photo', 'image'],
  ['picture', 'gallery'],
])('searching the widgets for "%s" finds %s', async (search, name) => {
  const editor = await site.live('/admin/editor', 'page-editor')
  expect((await editor.set({ search })).html).toContain(`data-adds="${name}"`)
})

test('a new menu adds to the header, and takes addresses as people write them', async () => {
  const menu = await site.live('/admin/menus/new')
  const values = { name: 'Main' }
  for (const url of ['rosa@example.com', '+44 (1234) 567-890', ' example.com/a@b.cd', '/@rosa']) {
    const row = await addRow(menu, 'items')
    Object.assign(values, { [`${row}.label.en`]: 'Link', [`${row}.url`]: url })
  }
  expect(errorsIn(await submit(menu, values))).toEqual([])

  const [header] = /<nav class="site-nav".*?<\/nav>/s.exec((await guest.get('/')).text)
  expect([...header.matchAll(/href="([^"]*)"/g)].map(([, address]) => address)).toEqual([
    '/',
    '/blog',
    'mailto:rosa@example.com',
    'tel:+441234567890',
    'https://example.com/a@b.cd',
    '/@rosa',
  ])
})

test('saving an article says whether visitors see it', async () => {
  const form = await site.live('/admin/articles/new')
  const said = async (values) => (await submit(form, values)).messages.join()
  expect(await said({ title: 'Rye' })).toContain('Visitors cannot see it')
  expect(await said({ status: 'published' })).toContain('Visitors see it now')
  expect(await said({ publishedAt: '2999-01-01T00:00' })).toContain('at its publication time')
})

test('lines that were typed apart stay apart', async () => {
  expect(await site.run(() => markdown('Monday\nSaturday').toHtml())).toBe(
    '<p>Monday<br>\nSaturday</p>\n',
  )
})

test('a link that starts with www. leads off the site', async () => {
  expect(
    await site.run(() => markdown('[Map](www.example.com/map) [Here](/www.txt)').toHtml()),
  ).toMatch(/href="https:\/\/www.example.com\/map".*href="\/www.txt"/)
})

test('an admin is told of a role without the panel, a hidden home page and the time zone', async () => {
  const site = await adminSite({ config: { app: { timeZone: 'Europe/Berlin' } } })
  const role = await save(site, '/admin/roles/new', {
    name: 'Writer',
    permissions: ['blog.manage'],
  })
  expect(role.messages).toEqual([expect.stringContaining('cannot reach any of its screens')])
  const { id } = await site.run(() => pages().save({ title: 'Start', home: true, published: true }))
  expect((await save(site, `/admin/pages/${id}`, { published: false })).messages).toEqual([
    expect.stringContaining('visitors get the standard home page'),
  ])
  expect((await site.get('/admin/articles/new')).text).toContain('time zone is Europe/Berlin')
})

test("a text's heading can be the page's main one", async () => {
  const text = (main) =>
    site.render(renderString(`{{ widget('text', { title: 'Us', main }) }}`, { main }))
  expect(await text(true)).toMatch(/<h1.*>Us<\/h1>/)
  expect(await text(undefined)).toMatch(/<h2.*>Us<\/h2>/)
})
