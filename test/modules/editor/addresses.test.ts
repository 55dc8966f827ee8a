import { pages, records } from 'flute-cms'
import { expect, test } from 'vitest'
import { headingsOf, placeTexts, settingsIn } from '../../support/editor.ts'
import { adminSite, save } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const [ann, guest] = [site, site.visitor()]

const PUBLISHED = 'Published. Visitors see it now.'
const editorOf = (visitor, path) => visitor.live(`/admin/editor?page=${path}`, 'page-editor')
const makePage = (title, more) => site.run(() => pages().save({ title, published: true, ...more }))
const timesAt = async (path, title) =>
  headingsOf(await guest.get(path)).filter((each) => each === title).length
const said = async (answer) => (await answer).messages[0]

test('an editor of the home page stays with its page when another becomes the home page', async () => {
  const themed = await editorOf(ann, '/')
  await placeTexts(site, 'path:/', 'main', ['Welcome'])
  const form = await settingsIn(themed, ann, 'Welcome')
  await makePage('First', { home: true })
  expect((await form.set({ 'values.title.en': 'Typed late' })).status).toBe(200)
  expect((await themed.call('refresh')).html).toContain('The home page has changed')
  const standard = '/?preview-layout=draft&preview-home=standard'
  expect(headingsOf(await ann.get(standard))).toContain('Typed late')
  expect((await guest.get(standard)).text).toContain('<title>First')
  expect(await said(themed.call('publish'))).toContain('visitors cannot see this page')
  const editor = await editorOf(ann, '/')
  await editor.call('add', 'text')
  const second = await makePage('Second', { home: true })
  await editor.call('publish')
  expect([await timesAt('/first', 'Your heading'), await timesAt('/', 'Your heading')]).toEqual([
    1, 0,
  ])
  await site.run(() => pages().remove(second))
  expect(await timesAt('/', 'Typed late')).toBe(1)
})

const KINDS = [
  ['editor.pages', '/', (name) => ({ title: name, path: name }), (path) => ({ path })],
  ['blog.articles', '/blog/', (title) => ({ title, status: 'published' }), (slug) => ({ slug })],
  ['blog.categories', '/blog/category/', (name) => ({ name }), (slug) => ({ slug })],
]

test.each(KINDS)(
  'in %s, widgets and exceptions move with a record and end with it',
  async (resource, prefix, values, address) => {
    const create = () =>
      site.run(async () => {
        const record = await records(resource).create(values('early'))
        return resource === 'editor.pages'
          ? records(resource).update(record.id, { published: true })
          : record
      })
    const { id } = await create()
    const except = [`${prefix}early`]
    await placeTexts(site, 'site', 'footer', [resource], {
      id: resource.replace('.', '-'),
      visibility: { except },
    })
    const editor = await editorOf(ann, `${prefix}early`)
    await editor.call('add', 'text')
    await site.run(() => records(resource).update(id, address('late')))
    expect(await said(editor.call('publish'))).toBe(PUBLISHED)
    expect([
      await timesAt(`${prefix}late`, 'Your heading'),
      await timesAt(`${prefix}late`, resource),
    ]).toEqual([1, 0])

    await site.run(() => records(resource).update(id, address('early')))
    await editor.call('add', 'text')
    await site.run(() => records(resource).delete(id))
    expect((await editorOf(ann, `${prefix}early`)).html).toContain('This page is no longer here')
    await create()
    expect(await said(editor.call('publish'))).toContain('Nothing is saved or published')
    expect((await editor.call('add', 'text')).status).toBe(410)
    expect([
      await timesAt(`${prefix}early`, 'Your heading'),
      await timesAt(`${prefix}early`, resource),
    ]).toEqual([0, 1])
  },
)

test('what was left at an address does not show on a page or an article that an admin makes there', async () => {
  for (const [form, path, values] of [
    ['/admin/pages/new', '/heir', { title: 'Heir' }],
    ['/admin/articles/new', '/blog/heir', { title: 'Heir' }],
  ]) {
    await placeTexts(site, `path:${path}`, 'main', ['Leftover'])
    await save(ann, form, values)
    const page = await ann.get(path)
    expect([page.status, headingsOf(page).includes('Leftover')]).toEqual([200, false])
  }
})

test('a widget stays off a page that becomes the home page', async () => {
  const page = await makePage('Plain')
  await placeTexts(site, 'site', 'footer', ['Banner'], { visibility: { except: ['/plain'] } })
  await save(ann, `/admin/pages/${page.id}`, { home: true })
  expect([await timesAt('/', 'Banner'), await timesAt('/blog', 'Banner')]).toEqual([0, 1])
  await save(ann, `/admin/pages/${page.id}`, { home: false })
})

test('a page that is renamed while hidden has its redirect once it is shown, and not before', async () => {
  const { id } = await makePage('Shy')
  for (const values of [{ published: false }, { path: '/bold' }])
    await save(ann, `/admin/pages/${id}`, values)
  expect((await guest.get('/shy')).status).toBe(404)
  await save(ann, `/admin/pages/${id}`, { published: true })
  expect((await guest.get('/shy')).location).toBe('/bold')
})
