import { records } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible } from '../../support/browser.ts'
import { canvas, openEditor } from '../../support/editor.ts'
import { adminSite, HOSTILE, openAsAdmin } from '../../support/panel.ts'
import { SCHOOL } from '../../support/school.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite(SCHOOL, sharedSite)
const create = (name, input) => site.run(() => records(name).create(input))
const read = (name, id) => site.run(() => records(name).read(id))
const ids = {}
for (const name of ['Brass', 'Breathing', '東京', HOSTILE])
  ids[name] = (await create('demo.tags', { name })).id
const option = (page, name) => page.getByRole('option', { name, exact: true })
const save = (page) => page.getByRole('button', { name: 'Save', exact: true }).click()

browserTest(
  'a relation is chosen by keyboard, by touch and through an input method',
  async (open) => {
    const { id } = await create('demo.courses', { title: 'Horn', lessons: [{ title: 'One' }] })
    const page = await openAsAdmin(open, site, `/admin/courses/${id}`, { hasTouch: true })
    const [tags, topic] = ['Tags', 'Topic'].map((name) => page.getByRole('combobox', { name }))

    await tags.pressSequentially('br')
    await page.locator('.is-active', { hasText: 'Brass' }).waitFor()
    await tags.press('ArrowDown')
    await expectAccessible(page)
    await tags.press('Enter')
    await page.getByRole('button', { name: 'Remove Breathing' }).waitFor()

    const keys = await page.context().newCDPSession(page)
    await keys.send('Input.imeSetComposition', { text: 'とう', selectionStart: 2, selectionEnd: 2 })
    await keys.send('Input.insertText', { text: '東' })
    await option(page, '東京').tap()

    await topic.tap()
    await option(page, HOSTILE).tap()
    await topic.fill('nothing')
    await page.locator('.relation__note', { hasText: 'Nothing matches.' }).waitFor()
    await topic.press('Escape')
    expect(await topic.inputValue()).toBe(HOSTILE)

    await page.getByLabel('Price').pressSequentially('12,5')
    await save(page)
    await expect
      .poll(() => read('demo.courses', id))
      .toMatchObject({
        price: 12.5,
        tags: [`${ids.Breathing}`, `${ids.東京}`],
        lessons: [{ tag: ids[HOSTILE] }],
      })
    await page.getByRole('button', { name: 'Remove Breathing' }).click()
    await page.getByRole('button', { name: 'Clear the choice' }).click()
    await save(page)
    await expect
      .poll(() => read('demo.courses', id))
      .toMatchObject({ tags: [`${ids.東京}`], lessons: [{ tag: '' }] })
  },
)

browserTest('a date with no hour is refused, and stays as it was typed', async (open) => {
  const { id } = await create('blog.articles', { title: 'Later' })
  const page = await openAsAdmin(open, site, `/admin/articles/${id}`, { locale: 'en-US' })
  const time = page.locator('[type=datetime-local]')
  await page.locator('[name="values.status"]').selectOption('published')
  await time.pressSequentially('12312099')
  await save(page)
  await page.getByText('needs both a whole date and a time').waitFor()
  expect((await read('blog.articles', id)).status).toBe('draft')
  expect(await time.evaluate(({ validity }) => validity.badInput)).toBe(true)

  await time.fill('2099-12-31T10:00')
  await save(page)
  await expect
    .poll(() => read('blog.articles', id))
    .toMatchObject({ publishedAt: new Date('2099-12-31T10:00Z') })
})

browserTest(
  "the theme's field reads a number in the page's language, and holds back half a date",
  async (open) => {
    const page = await open({ locale: 'en-US' })
    await page.goto(`${site.url}/order?lang=de`)
    const [weight, day, send] = [
      page.getByLabel('Weight'),
      page.getByLabel('Day'),
      page.getByRole('button', { name: 'Send' }),
    ]
    await weight.pressSequentially('1.234')
    await send.click()
    expect(await weight.evaluate((input) => input.validationMessage)).toContain(
      'no mark between thousands',
    )
    await weight.fill('1.234,5')
    await day.pressSequentially('12')
    await send.click()
    expect(await day.evaluate((input) => input === document.activeElement)).toBe(true)
    await day.fill('2099-12-31')
    await send.click()
    await page.waitForURL(/kg=1234\.5&on=2099-12-31/)
  },
)

browserTest("a widget's relation is chosen in the page editor", async (open) => {
  const page = await openEditor(open, site, '/')
  const cards = canvas(page).locator('.blog-card')
  await expect.poll(() => cards.count()).toBe(4)
  await canvas(page)
    .getByRole('button', { name: /^Recent articles/ })
    .first()
    .click()
  await page.getByRole('combobox', { name: 'Category' }).pressSequentially('develop')
  await option(page, 'For developers').click()
  await expect.poll(() => cards.count()).toBe(2)
})
