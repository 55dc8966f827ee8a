import { layouts, Page, pages, rep } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible } from '../../support/browser.ts'
import { canvas, headingsIn, headingsOf, openEditor, placeTexts } from '../../support/editor.ts'
import { adminSite, openAsAdmin } from '../../support/panel.ts'
import { sharedSite, sql } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const [bob, guest] = [site.visitor(), site.visitor()]
await bob.signIn({ email: 'bob@example.com', roles: ['admin'] })

const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const seenAt = async (path) => headingsOf(await guest.get(path))
const storedIn = async (target) =>
  (await site.run(() => layouts().get(target)))
    .all()
    .map(({ settings }) => settings.title.en ?? settings.title)
const isPublic = async (path) => (await site.run(() => pages().at(path))).published

async function makePage(title, titles, published = true) {
  const page = await site.run(() => pages().save({ title, published }))
  await placeTexts(site, `path:${page.path}`, 'main', titles)
  return page
}

const markOf = (page, title) =>
  canvas(page).getByRole('button', { name: `Text: ${title}`, exact: true })

async function retitle(page, from, to) {
  await markOf(page, from).press('Enter')
  const heading = page.getByLabel('Heading', { exact: true })
  await expect.poll(() => heading.inputValue()).toBe(from)
  await heading.fill(to)
  await markOf(page, to).waitFor()
}

async function publish(page) {
  await press(page, 'Publish')
  await page.getByText('Visitors see it now').last().waitFor()
}

browserTest(
  'a shared footer is published from a hidden page, which stays hidden until it is ticked',
  async (open) => {
    await makePage('Secret', ['Plans'], false)
    await placeTexts(site, 'site', 'footer', ['Foot'])
    const page = await openEditor(open, site, '/secret')
    await retitle(page, 'Plans', 'Big plans')
    await retitle(page, 'Foot', 'Footer')
    await press(page, 'Publish')
    await page.getByRole('checkbox', { name: /Big plans/ }).uncheck()
    await expectAccessible(page)
    await press(page, 'Publish what is ticked')
    await page.getByText('Published on the other pages').waitFor()
    expect([await storedIn('path:/secret'), await isPublic('/secret')]).toEqual([['Plans'], false])
    expect(await seenAt('/')).toContain('Footer')
    expect((await guest.get('/secret')).status).toBe(404)

    await publish(page)
    expect([await storedIn('path:/secret'), await isPublic('/secret')]).toEqual([
      ['Big plans'],
      true,
    ])
    expect(await seenAt('/secret')).toContain('Big plans')
  },
)

browserTest(
  'a clash is shown with both versions, and the chosen one is published',
  async (open) => {
    await makePage('Hours', ['Open'])
    const [first, second] = [
      await openEditor(open, site, '/hours'),
      await openEditor(open, site, '/hours', {}, bob),
    ]
    await retitle(first, 'Open', 'Open from seven')
    await retitle(second, 'Open', 'Open from eight')
    await publish(second)
    await press(first, 'Publish')
    await press(first, 'Combine with my draft')
    await first
      .getByRole('region', { name: /Heading/ })
      .getByText('Open from eight')
      .waitFor()
    await expectAccessible(first)
    await press(first, 'Keep mine')
    await publish(first)
    expect(await first.getByText('Nothing is published yet').count()).toBe(0)
    expect(await storedIn('path:/hours')).toEqual(['Open from seven'])
    expect(await seenAt('/hours')).toContain('Open from seven')

    await second.getByLabel('Heading', { exact: true }).fill('Open from nine')
    await second.getByRole('alert').getByText('Open from seven').waitFor()
    await press(second, 'Save mine over it')
    await markOf(second, 'Open from nine').waitFor()
    await publish(second)
    await expect.poll(() => seenAt('/hours')).toContain('Open from nine')
  },
)

browserTest('after a change of address, Back and Publish publish the page', async (open) => {
  await makePage('Team', ['Bakers'])
  const page = await openEditor(open, site, '/team')
  await retitle(page, 'Bakers', 'Five bakers')
  await page.getByRole('link', { name: 'Page settings' }).click()
  await page.getByLabel('Address', { exact: true }).fill('/people')
  await press(page, 'Save')
  await page.getByText('Saved.').waitFor()
  await page.goBack()
  await markOf(page, 'Five bakers').waitFor()
  await page.getByText('Draft saved, not published').waitFor()
  await publish(page)
  expect([await storedIn('path:/people'), await storedIn('path:/team')]).toEqual([
    ['Five bakers'],
    [],
  ])
  expect(headingsOf(await guest.get('/team', { follow: true }))).toContain('Five bakers')
})

browserTest(
  'deleting a widget is published, discarding is not, and History brings it back',
  async (open) => {
    await makePage('Cakes', ['Carrot', 'Lemon'])
    const page = await openEditor(open, site, '/cakes')
    await markOf(page, 'Carrot').press('Delete')
    await headingsIn(canvas(page), 'main').toEqual(['Lemon'])
    await publish(page)
    await markOf(page, 'Lemon').press('Delete')
    await press(page, 'Discard')
    await page.getByRole('dialog').getByRole('button', { name: 'Discard' }).click()
    await page.getByRole('button', { name: 'Discard' }).waitFor({ state: 'detached' })
    await expect
      .poll(() => sql(site, 'select id from flute_layout_drafts where changed'))
      .toEqual([])
    expect(await storedIn('path:/cakes')).toEqual(['Lemon'])
    expect((await seenAt('/cakes')).slice(0, 2)).toEqual(['Lemon', 'About this site'])

    await press(page, 'History')
    await page.getByRole('group', { name: 'This page 1' }).getByText('Restore').click()
    await headingsIn(canvas(page), 'main').toEqual(['Carrot', 'Lemon'])
    await press(page, 'Publish')
    await expect.poll(() => storedIn('path:/cakes')).toEqual(['Carrot', 'Lemon'])
    expect(await seenAt('/cakes')).toContain('Carrot')
  },
)

browserTest(
  'a page is hidden, shown and deleted, and an editor that was open says so',
  async (open) => {
    const { id } = await makePage('Sale', ['Half price'])
    const editor = await openEditor(open, site, '/sale', {}, bob)
    await retitle(editor, 'Half price', 'Free')
    const page = await openAsAdmin(open, site, `/admin/pages/${id}`)
    for (const [shown, status] of [
      [false, 404],
      [true, 200],
    ]) {
      await page.getByLabel('Visitors can see it').setChecked(shown)
      await press(page, 'Save')
      await expect.poll(() => isPublic('/sale')).toBe(shown)
      expect((await guest.get('/sale')).status).toBe(status)
    }
    await page.goto(`${site.url}/admin/pages`)
    await page
      .getByRole('row', { name: /Sale/ })
      .getByRole('button', { name: /Delete/ })
      .click()
    await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click()
    await page.getByRole('row', { name: /Sale/ }).waitFor({ state: 'detached' })

    await press(editor, 'Publish')
    await editor.getByText('This page is no longer here', { exact: true }).waitFor()
    await expectAccessible(editor)
    expect(await site.run(() => rep(Page).count({ id }))).toBe(0)
    expect(await sql(site, "select id from flute_layouts where target = 'path:/sale'")).toEqual([])
    expect((await guest.get('/sale')).status).toBe(404)
  },
)

browserTest(
  'on a phone, the title and the state of a draft can be read in Russian',
  async (open) => {
    await makePage('Pastries', ['Eclair'])
    await (await site.live('/admin/editor?page=/pastries', 'page-editor')).call('add', 'text')
    const phone = { viewport: { width: 375, height: 700 }, locale: 'ru' }
    const page = await openEditor(open, site, '/pastries', phone)
    await page.getByText('Черновик сохранён').waitFor()
    const cut = await page
      .locator('.editor__page :is(h1, p)')
      .evaluateAll((all) => all.map((each) => each.scrollWidth > each.clientWidth))
    expect(cut).toEqual([false, false])
  },
)
