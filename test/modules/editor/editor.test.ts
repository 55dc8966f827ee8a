import { expect, test } from 'vitest'
import { adminSite, save } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)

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
