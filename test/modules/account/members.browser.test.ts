import { themes } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, shareCookies } from '../../support/browser.ts'
import { freshEmail, linkFor, member, PASSWORD, siteWithMail } from '../../support/members.ts'
import { press as submit } from '../../support/panel.ts'
import { themeFiles } from '../../support/sites.ts'

const BARE_LAYOUT = `<!doctype html><html lang="en"><head><meta name="viewport" content="width=device-width">
  <title>@yield('title')</title><link rel="icon" href="data:,">@stack('styles')</head>
  <body><main>@yield('content')</main>@stack('scripts')</body></html>`

const site = await siteWithMail({
  files: themeFiles('bare', { 'views/layouts/app.edge': BARE_LAYOUT }),
})
const admin = await member(site, { roles: ['admin'] })
await submit(admin.visitor, '/admin/settings', 'Save', { 'Allow registration': true })

const press = (page, name) => page.getByRole('button', { name, exact: true }).click()

/** Checks a page, fills in its fields by their labels, and presses a button. */
async function send(page, values, button) {
  await page.getByRole('button', { name: button, exact: true }).waitFor()
  await expectAccessible(page)
  for (const [label, value] of Object.entries(values))
    await page.getByLabel(label, { exact: true }).fill(value)
  await press(page, button)
}

browserTest(
  'a visitor registers, forgets the password, changes the email and leaves',
  async (open) => {
    await site.run(() => themes().activate('standard'))
    const [page, email, next] = [await open(), freshEmail(), freshEmail()]
    const followMail = async (sign, to) => {
      await page.getByText(sign).first().waitFor()
      await page.goto(site.url + (await linkFor(site, to)))
    }
    await page.goto(`${site.url}/login`)
    await page.getByRole('link', { name: 'Create an account' }).click()
    await send(page, { 'Your name': 'Ann', Email: email }, 'Register')
    await followMail(`on its way to ${email}`, email)
    await send(page, { Password: 'soon forgotten' }, 'Create the account')
    await page.getByText('Your account is ready.').waitFor()
    expect(await page.getByText('Welcome back').count()).toBe(0)

    await page.getByRole('link', { name: 'Forgot your password?' }).click()
    await send(page, { Email: email }, 'Send the link')
    await followMail('on its way', email)
    await send(page, { 'New password': 'short' }, 'Change the password')
    await page.locator('.control__error').waitFor()
    await send(page, { 'New password': PASSWORD }, 'Change the password')
    await send(page, { Password: PASSWORD }, 'Sign in')

    await page.getByRole('link', { name: 'Ann' }).click()
    await send(page, { Email: next, 'Your password': PASSWORD }, 'Save')
    await followMail('once you open the link', next)
    await send(page, {}, 'Confirm the email')
    await page.getByText('Delete my account…').click()
    await send(page, { 'Confirm with the password': PASSWORD }, 'Delete my account for good')
    await page.getByText('Your account is deleted.').waitFor()
  },
)

browserTest(
  'an invited member joins, and signs out after a new password under a bare layout',
  async (open) => {
    await site.run(() => themes().activate('bare'))
    const [panel, page, email] = [await open(), await open(), freshEmail()]
    await shareCookies(site, panel, admin.visitor)
    await panel.goto(`${site.url}/admin/users`)
    await panel.getByRole('link', { name: 'Invite' }).click()
    await send(panel, { Email: email }, 'Send the invitation')
    await panel.getByText('Not joined yet').waitFor()
    await expectAccessible(panel)

    await page.goto(site.url + (await linkFor(site, email)))
    await send(page, { Password: PASSWORD }, 'Join')
    await send(page, { Password: PASSWORD }, 'Sign in')
    await page.waitForURL(`${site.url}/`)
    await page.goto(`${site.url}/profile`)
    const token = page.locator('[name="_token"]').first()
    const before = await token.inputValue()
    await send(
      page,
      { 'Current password': PASSWORD, 'New password': 'the second one' },
      'Change the password',
    )
    await expect.poll(() => token.inputValue()).not.toBe(before)
    await press(page.locator('.account-page__heading'), 'Sign out')
    await page.waitForURL(`${site.url}/`)
  },
)
