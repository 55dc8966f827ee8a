import { users } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, textOf } from '../../support/browser.ts'
import { openAsAdmin } from '../../support/panel.ts'
import { siteFor } from '../../support/sites.ts'

browserTest('a token is made and revoked, and the activity log shows both', async (open) => {
  const site = await siteFor({ modules: ['account'] })
  const account = { email: 'ada@example.com', password: 'long enough' }
  await site.run(() => users().create({ ...account, roles: ['admin'] }))
  await site.signIn(account)
  const page = await openAsAdmin(open, site, '/profile')

  await page.getByRole('link', { name: 'New token' }).click()
  await page.getByLabel('Name', { exact: true }).fill('Deploy')
  await page.getByLabel('Read the activity log').check()
  await page.locator('[name=password]').fill(account.password)
  await expectAccessible(page)
  await page.keyboard.press('Enter')
  expect(await page.getByLabel('Deploy').inputValue()).toMatch(/^flute_pat_/)
  await expectAccessible(page)
  const token = await page.getByLabel('Deploy').inputValue()
  await page.getByRole('button', { name: 'Copy' }).click()
  await page.getByRole('button', { name: 'Copied' }).waitFor()
  await page.getByRole('link', { name: 'Done' }).click()
  await page.getByRole('button', { name: 'Revoke' }).waitFor()
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Revoke' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click()
  await page.getByText('The token is revoked.').waitFor()

  await page.goto(`${site.url}/admin/activity`)
  await expectAccessible(page)
  await page.getByRole('searchbox').press('ControlOrMeta+v')
  expect(await page.getByRole('searchbox').inputValue()).toBe(token)
  await page.setViewportSize({ width: 1100, height: 500 })
  await page.goto(`${site.url}/admin/activity`)
  const [menu, current] = [page.locator('.menu'), page.locator('.menu [aria-current]')]
  const bottomOf = (part) => part.evaluate((element) => element.getBoundingClientRect().bottom)
  expect(await bottomOf(current)).toBeLessThanOrEqual((await bottomOf(menu)) + 1)
  await page.getByLabel('Kind of activity').selectOption('Accounts')
  await textOf(page, 'tbody th').toMatch(/^Created the account [^|]*$/)
  await page.getByLabel('Kind of activity').selectOption('All kinds')
  await page.locator('tbody a').first().click()
  await textOf(page, 'tbody th').toMatch(/^Revoked the API token[^|]*\|Made the API token[^|]*$/)
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Show everyone' }).click()
  await textOf(page, 'tbody th').toContain('Created the account')
})
