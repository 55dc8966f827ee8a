import { modules } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, shareCookies, textOf } from '../../../support/browser.ts'
import { LIVE_SITE, openStrictly, whileUnanswered } from '../../../support/live-site.ts'
import { sharedSite, siteFor, sql } from '../../../support/sites.ts'

const site = await sharedSite(LIVE_SITE)

browserTest('text being typed, the focus and the caret survive an earlier answer', async (open) => {
  const page = await openStrictly(open, site, '/editor')
  const title = page.getByLabel('Title')
  const answered = page.waitForResponse('**/live')
  await whileUnanswered(page, async () => {
    await Promise.all([page.waitForRequest('**/live'), title.pressSequentially('helo')])
    await page.keyboard.type(' world')
    for (let step = 0; step < 7; step++) await page.keyboard.press('ArrowLeft')
  })
  await answered
  await textOf(page, '#seen').toMatch(/^helo/)
  await page.keyboard.type('l')
  await textOf(page, '#seen').toBe('hello world')
  expect(
    await title.evaluate((input) => [
      input.value,
      input === document.activeElement,
      input.selectionStart,
    ]),
  ).toEqual(['hello world', true, 4])

  await page.fill('#price', '1.')
  await textOf(page, '#cost').toBe('1')
  await page.keyboard.type('5')
  await textOf(page, '#cost').toBe('1.5')
  await page.click('#reset')
  await expect.poll(() => title.inputValue()).toBe('')
})

browserTest(
  'Save within the debounce time saves the new value, with loading states meanwhile',
  async (open) => {
    const page = await openStrictly(open, site, '/editor')
    const look = () =>
      page.evaluate(() => [
        ...['during', 'until', 'slow'].map((id) => document.getElementById(id).checkVisibility()),
        document.getElementById('classes').className,
        document.getElementById('save').disabled,
      ])
    expect(await look()).toEqual([false, true, false, 'idle', false])
    await page.getByLabel('Title').focus()
    await whileUnanswered(page, async () => {
      await page.evaluate(() => {
        document.activeElement.value = 'Quick'
        document.activeElement.dispatchEvent(new Event('keyup'))
        document.getElementById('save').click()
        window.slowAtOnce = document.getElementById('slow').checkVisibility()
      })
      await expect.poll(look).toEqual([true, false, true, 'busy', true])
      expect(await page.evaluate('slowAtOnce')).toBe(false)
    })
    await textOf(page, '#saved').toBe('Quick')
    await expect.poll(look).toEqual([false, true, false, 'idle', false])
    await whileUnanswered(page, async () => {
      await Promise.all([page.waitForRequest('**/live'), page.click('#a')])
      expect((await look())[4]).toBe(false)
    })
  },
)

browserTest('ten quick clicks count ten, in their order, and each is a POST', async (open) => {
  const page = await openStrictly(open, site, '/editor')
  const methods = new Set()
  // The browser asks for the page's icon whenever it likes.
  page.on(
    'request',
    (request) => request.resourceType() === 'fetch' && methods.add(request.method()),
  )
  await whileUnanswered(page, async () => {
    for (const letter of 'abbabaaabb')
      await page.evaluate(
        (id) => [id, 'tally'].forEach((each) => document.getElementById(each).click()),
        letter,
      )
  })
  await textOf(page, '#log').toBe('abbabaaabb')
  await textOf(page, '#tally').toBe('10')
  await textOf(page, '#ignored').toBe('0')
  expect([...methods]).toEqual(['POST'])
})

browserTest(
  'a component that an update reveals gets its styles and scripts, once',
  async (open) => {
    const page = await openStrictly(open, site, '/editor')
    for (const count of [1, 0, 1]) {
      await page.click('#toggle')
      await expect.poll(() => page.locator('.late').count()).toBe(count)
    }
    expect(
      await page.evaluate(
        `[getComputedStyle(document.querySelector('.late')).color, lateFile, lateInline, document.querySelectorAll('[href*=late], [src*=late]').length]`,
      ),
    ).toEqual(['rgb(1, 2, 3)', 1, 1, 2])
  },
)

browserTest('each failure is explained, and what was typed is kept', async (open) => {
  const own = await siteFor(LIVE_SITE)
  await own.signIn({ email: 'ann@example.com' })
  const page = await openStrictly(open, own, '/editor')
  const title = page.getByLabel('Title')
  const fails = async (button, message) => {
    await page.click(button)
    await expect
      .poll(() => page.getByRole('alert').allTextContents())
      .toEqual([expect.stringMatching(message)])
    expect(await title.inputValue()).toBe('Precious')
  }
  await title.fill('Precious')
  await fails('#fail', /^The fault is ours/)

  await page.route('**/live', (route) => route.abort(), { times: 1 })
  await fails('#save', /cannot be reached/)

  await sql(own, 'delete from flute_sessions')
  await fails('#save', /session has ended/)
  await own.signIn({ email: 'ann@example.com' })
  await shareCookies(own, page)

  await own.run(() => modules().disable('demo'))
  await fails('#save', /switched off/)
  await own.run(() => modules().enable('demo'))

  await page.click('#save')
  await textOf(page, '#saved').toBe('Precious')
  expect(await page.getByRole('alert').count()).toBe(0)
})

browserTest(
  "a press of the button counts, though the field's own update would move or disable it",
  async (open) => {
    const page = await openStrictly(open, site, '/list')
    await page.getByLabel('Text').fill('no')
    await page.keyboard.press('Enter')
    await page.getByText('at least 3').waitFor()
    await page.getByLabel('Text').fill('milk')
    await page.getByRole('button', { name: 'Add' }).click({ delay: 400 })
    await textOf(page, 'output').toBe('milk')
  },
)

browserTest(
  'entries typed one after another stay apart, though the field is emptied late',
  async (open) => {
    const page = await openStrictly(open, site, '/list')
    await page.evaluate(() =>
      document.querySelector('main button').removeAttribute('yoyo:spinning.attr'),
    )
    await page.getByLabel('Text').focus()
    await whileUnanswered(page, () => page.keyboard.type('milk\neggs\ntea\nja'))
    await textOf(page, 'output').toBe('milk,eggs,tea')
    expect(await page.getByLabel('Text').inputValue()).toBe('ja')
  },
)
