import { readdirSync } from 'node:fs'
import { layouts, records, users } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest } from '../../support/browser.ts'
import { adminSite, openAsAdmin, picture, upload } from '../../support/panel.ts'
import { sharedSite, sql, tablesLike } from '../../support/sites.ts'

// Each action of the panel that deletes or publishes: what is stored afterwards, and what a guest sees.

const site = await adminSite({}, sharedSite)
const asGuest = (path) => site.visitor().get(path)
const create = (resource, values) => site.run(() => records(resource).create(values))
const find = (resource, id) => site.run(() => records(resource).find(id))
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const confirm = (page, name) =>
  page.getByRole('dialog').getByRole('button', { name, exact: true }).click()

async function deleteRow(page, list, name) {
  await page.goto(site.url + list)
  await press(page, `Delete “${name}”?`)
  await confirm(page, 'Delete')
  await page.getByText('Deleted.').waitFor()
}

browserTest(
  'an article is published, withdrawn and deleted, and so is its category',
  async (open) => {
    const category = await create('blog.categories', { name: 'Loaves' })
    const { id } = await create('blog.articles', {
      title: 'Rye bread',
      category: String(category.id),
    })
    const page = await openAsAdmin(open, site, `/admin/articles/${id}`)
    for (const [status, answer] of [
      ['published', 200],
      ['draft', 404],
      ['published', 200],
    ]) {
      await page.reload()
      await page.getByLabel('Status').selectOption(status)
      await press(page, 'Save')
      await page.locator('.flute-toast--success').waitFor()
      expect((await find('blog.articles', id)).status).toBe(status)
      expect((await asGuest('/blog/rye-bread')).status).toBe(answer)
      expect((await asGuest('/blog')).text.includes('Rye bread')).toBe(answer === 200)
    }

    expect((await asGuest('/blog/rye-bread')).text).toContain('Loaves')
    await deleteRow(page, '/admin/categories', 'Loaves')
    expect(await find('blog.categories', category.id)).toBeNull()
    const { status, text } = await asGuest('/blog/rye-bread')
    expect([status, text.includes('Loaves')]).toEqual([200, false])

    await deleteRow(page, '/admin/articles', 'Rye bread')
    expect(await find('blog.articles', id)).toBeNull()
    expect((await asGuest('/blog/rye-bread')).status).toBe(404)
    expect((await asGuest('/blog')).text).not.toContain('Rye bread')
  },
)

browserTest('a menu goes live, loses a link, and is deleted', async (open) => {
  const page = await openAsAdmin(open, site, '/admin/menus/new')
  const texts = page.getByLabel('Text', { exact: true })
  const stored = () =>
    site.run(async () => [...(await records('menus').list())].map(({ items }) => items.length))
  await page.getByLabel('Name', { exact: true }).fill('Main')
  await texts.nth(0).fill('Front door')
  await texts.nth(1).fill('Tall tales')
  await press(page, 'Create')
  await page.getByText('Created.').waitFor()
  expect(await stored()).toEqual([2])
  expect((await asGuest('/')).text).toMatch(/Front door.*Tall tales/s)

  await page.getByRole('button', { name: 'Remove', exact: true }).last().click()
  await expect.poll(() => texts.count()).toBe(1)
  await press(page, 'Save')
  await page.getByText('Saved.', { exact: true }).waitFor()
  expect(await stored()).toEqual([1])
  expect((await asGuest('/')).text).not.toContain('Tall tales')

  await deleteRow(page, '/admin/menus', 'Main')
  expect(await stored()).toEqual([])
  expect((await asGuest('/')).text).not.toContain('Front door')
})

browserTest('a role is deleted, and then its user', async (open) => {
  const { id, key } = await create('account.roles', { name: 'Tasters' })
  await site.run(async () => {
    await users().create({
      name: 'Tom',
      email: 'tom@example.com',
      password: 'long enough',
      roles: [key],
    })
    await layouts().publish('site', (layout) =>
      layout.add('footer', {
        widget: 'text',
        settings: { text: 'Tasting notes' },
        visibility: { roles: [key] },
      }),
    )
  })
  const tom = site.visitor()
  await tom.signIn({ email: 'tom@example.com' })
  expect((await tom.get('/')).text).toContain('Tasting notes')

  const page = await openAsAdmin(open, site, '/admin')
  await deleteRow(page, '/admin/roles', 'Tasters')
  expect(await find('account.roles', id)).toBeNull()
  for (const visitor of [tom, site.visitor()])
    expect((await visitor.get('/')).text).not.toContain('Tasting notes')

  await deleteRow(page, '/admin/users', 'Tom')
  expect(await site.run(() => users().find('tom@example.com'))).toBeNull()
  expect((await tom.get('/profile')).location).toContain('/login')
})

browserTest('an image is deleted with its file', async (open) => {
  const { id, address } = (await upload(site, await picture().png().toBuffer())).json
  expect((await asGuest(address)).status).toBe(200)
  const page = await openAsAdmin(open, site, `/admin/media/${id}`)
  await press(page, 'Delete')
  await confirm(page, 'Delete')
  await page.getByText('Deleted.').waitFor()
  expect(await sql(site, 'select id from media_images where id = ?', [id])).toEqual([])
  expect((await asGuest(address)).status).toBe(404)
})

browserTest('a module is uninstalled with its data, or loses that later', async (open) => {
  const own = await adminSite()
  await upload(own, await picture().png().toBuffer())
  const files = () =>
    readdirSync(`${own.root}/storage/uploads`, { recursive: true }).filter((name) =>
      name.endsWith('.webp'),
    )
  const page = await openAsAdmin(open, own, '/admin/modules/blog')
  await press(page, 'Uninstall')
  await page.getByLabel('Delete its data too').check()
  await confirm(page, 'Uninstall')
  await page.getByText('is uninstalled, and its data is deleted.').waitFor()
  expect(await tablesLike(own, /^blog_/)).toEqual([])
  expect((await own.visitor().get('/blog')).status).toBe(404)
  expect(await page.getByText('Data kept').count()).toBe(0)

  await page.getByRole('link', { name: 'Media', exact: true }).last().click()
  await press(page, 'Uninstall')
  await confirm(page, 'Uninstall')
  await page.getByText('Media is uninstalled. Its data is kept.').waitFor()
  expect(await sql(own, 'select id from media_images')).toHaveLength(1)
  expect(files()).not.toEqual([])

  await page.getByRole('link', { name: 'Media', exact: true }).click()
  await press(page, 'Delete its data')
  await confirm(page, 'Delete its data')
  await page.getByText('The data of Media is deleted.').waitFor()
  expect([await tablesLike(own, /^media_/), files()]).toEqual([[], []])
  expect(await page.getByText('Data kept').count()).toBe(0)
  const inRussian = await own.get('/admin/modules/blog', { headers: { 'accept-language': 'ru' } })
  expect(inRussian.text).toContain('<title>Блог')
})

browserTest('Back shows a form as it is stored now, and keeps what was not saved', async (open) => {
  const { id } = await create('editor.pages', { title: 'Scones' })
  const page = await openAsAdmin(open, site, `/admin/pages/${id}`)
  const [title, shown] = [page.getByLabel('Title'), page.getByLabel('Visitors can see it')]
  const change = (values) => site.run(() => records('editor.pages').update(id, values))
  await title.fill('Fresh scones')
  await shown.check()
  await press(page, 'Save')
  await page.getByText('Saved. Visitors see it now.').waitFor()
  await page.goto(`${site.url}/admin`)
  await change({ title: 'Old scones', published: false })
  await page.goBack()
  expect([await title.inputValue(), await shown.isChecked()]).toEqual(['Old scones', false])

  // A browser under test has no back/forward cache, so this is the event that one would send.
  const comeBack = () =>
    page.evaluate(() => dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true })))
  await change({ title: 'No scones' })
  await Promise.all([page.waitForEvent('load'), comeBack()])
  expect(await title.inputValue()).toBe('No scones')
  await title.fill('Typed')
  await comeBack()
  await press(page, 'Save')
  await expect.poll(async () => (await find('editor.pages', id)).title).toBe('Typed')
})
