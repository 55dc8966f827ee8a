import { records, settings } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible } from '../../support/browser.ts'
import { adminSite, openAsAdmin } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

// What is typed is never lost: not to a save under way, not to another's save, not to Back.

const files = {
  'modules/memo/module.json': JSON.stringify({ key: 'memo', name: 'Memo', version: '1.0.0' }),
  'modules/memo/controllers/memo-controller.ts': `
    import { BaseController, Get, renderString } from 'flute-cms'
    export default class extends BaseController {
      @Get('/memo') show() {
        return renderString('<!doctype html><html><head>@stack("styles")</head><body><x-memo::pad />@stack("scripts")</body></html>')
      }
    }`,
  'modules/memo/components/pad.ts': `
    import { Action, LiveComponent, Prop, redirect, settings } from 'flute-cms'
    export default class extends LiveComponent {
      @Prop({ writable: true }) text = ''
      async mount() { this.text = (await settings().get('memo.text')) ?? '' }
      @Action() async save() {
        await settings().set('memo.text', this.text)
        if (this.text === 'Bye') return redirect('/')
        this.toast('Noted')
      }
    }`,
  'modules/memo/views/components/pad.edge':
    '<form yoyo:post="save" autocomplete="off"><input name="text" aria-label="Memo"><button>Save</button></form>',
}
const site = await adminSite({ modules: ['memo'], files }, sharedSite)
const create = (resource, values) => site.run(() => records(resource).create(values))
const read = (resource, id) => site.run(() => records(resource).read(id))
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const asksBeforeLeaving = (page) =>
  page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })))

/** Presses a button, and holds the answer back until `meanwhile` is done. */
async function whileSaving(page, button, meanwhile) {
  let hold
  const held = new Promise((done) => (hold = done))
  await page.route('**/_flute/live', (route) =>
    route.request().postData().includes('"call":"save') ? hold(route) : route.continue(),
  )
  await press(page, button)
  const route = await held
  const response = await route.fetch()
  await meanwhile()
  await route.fulfill({ response })
  await page.unroute('**/_flute/live')
}

browserTest(
  'typing during a save stays unsaved, and undoes nobody’s merged words',
  async (open) => {
    const { id } = await create('blog.articles', { title: 'Rye', body: 'One.\n\nTwo.\n\nThree.' })
    const page = await openAsAdmin(open, site, `/admin/articles/${id}`)
    const body = page.locator('[name="values.body"]')
    await site.run(() => records('blog.articles').update(id, { body: 'One.\n\nTwo.\n\nTheirs.' }))
    await body.fill('Mine.\n\nTwo.\n\nThree.')
    await whileSaving(page, 'Save', () => body.fill('Mine, and more.\n\nTwo.\n\nThree.'))
    await page.locator('.flute-toast--success').waitFor()
    expect(await asksBeforeLeaving(page)).toBe(true)
    await press(page, 'Save')
    await expect.poll(() => body.inputValue()).toBe('Mine, and more.\n\nTwo.\n\nTheirs.')
    await expect.poll(() => asksBeforeLeaving(page)).toBe(false)
    expect((await read('blog.articles', id)).body).toBe('Mine, and more.\n\nTwo.\n\nTheirs.')
  },
)

browserTest('a new row and a select keep what they get during a save', async (open) => {
  const { id } = await create('menus', { name: 'Main', place: 'header', items: [] })
  const page = await openAsAdmin(open, site, `/admin/menus/${id}`)
  await page.locator('[id$="items-add"]').click()
  const label = page.locator('[name$=".label.en"]')
  await label.fill('Shop')
  await page.locator('[name$=".url"]').fill('www.example.com')
  await whileSaving(page, 'Save', async () => {
    await page.locator('[name="values.place"]').selectOption('footer')
    await label.fill('Our shop')
  })
  await page.locator('.flute-toast--success').waitFor()
  expect(await label.inputValue()).toBe('Our shop')
  await press(page, 'Save')
  await expect
    .poll(() => read('menus', id))
    .toMatchObject({ place: 'footer', items: [{ label: { en: 'Our shop' } }] })
})

browserTest('a form that would move on after creating stays for what was typed', async (open) => {
  const page = await openAsAdmin(open, site, '/admin/pages/new')
  const title = page.locator('[name="values.title"]')
  await title.fill('Hours')
  await whileSaving(page, 'Create', async () => {
    await page.locator('[name="values.indexed"][type=checkbox]').uncheck()
    await title.fill('Opening hours')
  })
  await page.getByText('What you entered meanwhile').waitFor()
  await press(page, 'Save')
  const id = page.url().split('/').at(-1)
  await expect
    .poll(() => read('editor.pages', id))
    .toMatchObject({ title: 'Opening hours', path: '/hours', indexed: false })
})

browserTest('any live component is fresh on Back, and asks before a redirect', async (open) => {
  const page = await open()
  await page.goto(`${site.url}/memo`)
  const memo = page.getByLabel('Memo')
  await memo.fill('Milk')
  await press(page, 'Save')
  await page.getByText('Noted').waitFor()
  await page.goto(`${site.url}/login`)
  await page.goBack()
  await page.locator('[value="Milk"]').waitFor()

  await memo.fill('Bye')
  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss())
  await whileSaving(page, 'Save', () => memo.fill('Bye for now'))
  await asked
  expect(await memo.inputValue()).toBe('Bye for now')
  expect(await site.run(() => settings().get('memo.text'))).toBe('Bye')
})

browserTest('shortcuts follow the letter, or its place on a layout with no Latin', async (open) => {
  const { id } = await create('blog.articles', { title: 'Keys' })
  const page = await openAsAdmin(open, site, `/admin/articles/${id}`)
  const isTaken = (key, code, more) =>
    page
      .locator('[name="values.body"]')
      .evaluate((area, init) => !area.dispatchEvent(new KeyboardEvent('keydown', init)), {
        key,
        code,
        ctrlKey: true,
        bubbles: true,
        cancelable: true,
        ...more,
      })
  const cases = {
    'Russian bold': [true, 'и', 'KeyB'],
    'Russian save': [true, 'ы', 'KeyS'],
    'Greek save': [true, 'σ', 'KeyS'],
    'Caps Lock': [true, 'S', 'KeyS'],
    'Dvorak save': [true, 's', 'Semicolon'],
    'Dvorak open': [false, 'o', 'KeyS'],
    'Polish ś': [false, 'ś', 'KeyS', { altKey: true }],
  }
  for (const [name, [taken, ...event]] of Object.entries(cases))
    expect(await isTaken(...event), name).toBe(taken)
  await expect.poll(async () => (await read('blog.articles', id)).body).toContain('**')
})

browserTest('a conflict and the history can be read by anyone, and restored', async (open) => {
  const { id } = await create('blog.articles', { title: 'Oats', body: 'Boil the oats in milk.' })
  const viewport = { width: 360, height: 700 }
  const page = await openAsAdmin(open, site, `/admin/articles/${id}`, { viewport })
  await site.run(() => records('blog.articles').update(id, { body: 'Boil the oats in water.' }))
  await page.locator('[name="values.body"]').fill('Boil the oats in cream.')
  await press(page, 'Save')
  await page.locator('ins', { hasText: 'cream' }).waitFor()
  await expectAccessible(page)
  await press(page, 'Save mine over it')
  await page.locator('.flute-toast--success').waitFor()

  await page.getByRole('link', { name: 'History' }).click()
  await page.locator('.versions a').nth(1).click()
  await page.locator('ins', { hasText: 'water' }).waitFor()
  await expectAccessible(page)
  await press(page, 'Restore this version')
  await page.waitForURL(`**/admin/articles/${id}`)
  expect(await page.locator('[name="values.body"]').inputValue()).toBe('Boil the oats in water.')
})
