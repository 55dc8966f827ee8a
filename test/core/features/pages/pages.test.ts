import { pages } from 'flute-cms'
import { expect, test } from 'vitest'
import { headingsOf, placeTexts } from '../../../support/editor.ts'
import { adminSite, save } from '../../../support/panel.ts'
import { failureOf, sharedSite } from '../../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const guest = site.visitor()
const makePage = (title, more) => site.run(() => pages().save({ title, published: true, ...more }))
await makePage('Old')

test.each([
  '/blog',
  '/blog/anything',
  '/logout',
  '/admin/x',
  '/up',
  '/',
  '/a&b',
  '/a/../b',
  '/old',
])('a page cannot have the path %s', async (path) => {
  expect(Object.keys((await failureOf(makePage('Page', { path }))).errors.toJSON())).toEqual([
    'path',
  ])
})

test('a moved page keeps its widgets and leaves redirects, which never loop', async () => {
  const { id } = await makePage('О нас', { path: '/о-нас' })
  await placeTexts(site, 'path:/о-нас', 'main', ['Kept'])
  for (const path of ['/second', '/third']) await save(site, `/admin/pages/${id}`, { path })
  expect(await guest.get(encodeURI('/о-нас?a=1'))).toMatchObject({
    status: 301,
    location: '/third?a=1',
  })
  await save(site, `/admin/pages/${id}`, { path: 'second/' })
  expect(headingsOf(await guest.get('/third', { follow: true }))).toContain('Kept')
  expect((await guest.get('/sitemap.xml')).text).toContain('/second<')
})

test('a new page is unseen until it is published, and can be the home page', async () => {
  expect(
    (
      await save(site, '/admin/pages/new', {
        title: 'Landing',
        home: true,
        description: 'For engines',
      })
    ).redirect,
  ).toBe('/admin/editor?page=%2Flanding')
  const editor = await site.live('/admin/editor?page=/landing', 'page-editor')
  await editor.call('add', 'text')
  expect((await guest.get('/landing')).status).toBe(404)
  expect(headingsOf(await guest.get('/'))).not.toContain('Your heading')
  await editor.call('publish')
  expect((await guest.get('/landing')).location).toBe('/')
  const home = await guest.get('/')
  expect(headingsOf(home)).toEqual(['Your heading'])
  expect(home.text).toMatch(/<title>Landing.*content="For engines"/s)
  expect(home.text).not.toMatch(/editor|Edit page|<script|<aside/)
})

test('an admin who hides the home page is told what visitors get', async () => {
  const { id } = await makePage('Start', { home: true })
  expect((await save(site, `/admin/pages/${id}`, { published: false })).messages).toEqual([
    expect.stringContaining('visitors get the standard home page'),
  ])
})
