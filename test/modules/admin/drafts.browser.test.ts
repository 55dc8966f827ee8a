import { records, rep } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest } from '../../support/browser.ts'
import { adminSite, openAsAdmin } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const articles = (work) => site.run(() => work(records('blog.articles')))
const publish = async (title, more = {}) =>
  (await articles((all) => all.create({ title, status: 'published', ...more }))).id
const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click()
const field = (page, name) => page.locator(`[name="values.${name}"]`)
const autosaved = () =>
  site.run(async () => (await rep('FluteAutosave').findAll()).map(({ content }) => content).join())

async function tabBeside(page, path) {
  const tab = await page.context().newPage()
  await tab.goto(site.url + path)
  await tab.waitForFunction('window.Yoyo?.on')
  return tab
}

/** Types, and closes the tab before the pause is over. It agrees to leave once `isReady`. */
async function typeAndClose(tab, name, text, isReady = async () => {}) {
  await field(tab, name).click()
  await tab.keyboard.press('Control+End')
  await tab.keyboard.type(text)
  tab.once('dialog', (dialog) => isReady().then(() => dialog.accept()))
  await Promise.all([tab.waitForEvent('close'), tab.close({ runBeforeUnload: true })])
  await expect.poll(autosaved).toContain(text)
}

browserTest('what two closed tabs held is offered back, in a long article too', async (open) => {
  const body = 'Долгий текст о тростях.\n\n'.repeat(2000)
  const id = await publish('Cane', { body })
  const page = await openAsAdmin(open, site, '/admin')
  const path = `/admin/articles/${id}`
  const [first, second] = [await tabBeside(page, path), await tabBeside(page, path)]
  await typeAndClose(first, 'title', ' cut')
  await typeAndClose(second, 'body', 'Finis')

  await page.goto(site.url + path)
  for (const left of [1, 0]) {
    await press(page, 'Bring them back')
    await expect.poll(() => page.getByText('Bring them back').count()).toBe(left)
  }
  await press(page, 'Save')
  await expect
    .poll(() => articles((all) => all.read(id)))
    .toMatchObject({ title: 'Cane cut', body: expect.stringMatching(/^Долгий[^]*Finis$/) })
  expect(await autosaved()).toBe('')
})

browserTest('a new page is offered back until it is created, and is scheduled', async (open) => {
  const page = await openAsAdmin(open, site, '/admin')
  await typeAndClose(await tabBeside(page, '/admin/pages/new'), 'title', 'Recital')
  await page.goto(`${site.url}/admin/pages/new`)
  await press(page, 'Bring them back')
  await expect.poll(() => field(page, 'title').inputValue()).toBe('Recital')
  await page.getByLabel('Visitors can see it').check()
  await field(page, 'publishedAt').fill('2099-05-01T18:00')
  await press(page, 'Create')
  await page.waitForURL(/editor/)

  await page.goto(`${site.url}/admin/pages`)
  await page.getByRole('row', { name: /Recital.*Scheduled/ }).waitFor()
  expect((await site.visitor().get('/recital')).status).toBe(404)
  expect(await autosaved()).toBe('')
})

browserTest('keys keep a draft, and buttons schedule, discard and publish it', async (open) => {
  const id = await publish('Live')
  const draft = () => articles((all) => all.drafts.read(id))
  const live = async () => (await articles((all) => all.read(id))).title
  await articles((all) => all.drafts.save(id, { excerpt: 'By another' }))
  const page = await openAsAdmin(open, site, `/admin/articles/${id}`)
  const title = field(page, 'title')
  for (const key of ['Enter', 'Control+s']) {
    await title.fill(key)
    await title.press(key)
    await expect.poll(draft).toMatchObject({ changes: { title: key, excerpt: 'By another' } })
  }
  expect(await live()).toBe('Live')

  await press(page, 'Schedule')
  await page.locator('[name=draftTime][aria-invalid=true]').waitFor()
  await page.getByLabel('Publish the draft at').fill('2099-05-01T18:00')
  await press(page, 'Schedule')
  await page.getByText(/It goes live by itself: May 1, 2099/).waitFor()
  await press(page, 'Call it off')
  await expect.poll(draft).toMatchObject({ publishAt: null })

  await title.fill('Typed since')
  await page
    .getByRole('button', { name: /^Discard/ })
    .first()
    .click()
  await page.getByRole('dialog').getByRole('button', { name: 'Discard draft' }).click()
  await page.getByText('The draft is discarded.').waitFor()
  expect([await draft(), await title.inputValue()]).toEqual([null, 'Live'])

  await title.fill('Final')
  await press(page, 'Keep as draft')
  await press(page, 'Publish changes')
  await expect.poll(live).toBe('Final')
  await page.getByRole('button', { name: 'Save', exact: true }).waitFor()
})

// Intercepting a request would turn off the HTTP cache, from which Back takes a page.
browserTest('after a save, Back shows the new title and finds no conflict', async (open) => {
  const id = await publish('Before')
  const page = await openAsAdmin(open, site, `/admin/articles/${id}`)
  await field(page, 'title').fill('After')
  await press(page, 'Save')
  await page.getByRole('heading', { name: 'After' }).waitFor()
  await page.locator('.back').click()
  await page.waitForURL('**/admin/articles')
  await page.goBack()
  expect(await field(page, 'title').inputValue()).toBe('After')
  await field(page, 'title').fill('Again')
  await press(page, 'Save')
  await page.getByRole('heading', { name: 'Again' }).waitFor()
})
