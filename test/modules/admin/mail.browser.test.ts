import { mail, view } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, shareCookies } from '../../support/browser.ts'
import { siteFor } from '../../support/sites.ts'
import { PASSWORD, smtpServer } from '../../support/smtp.ts'

browserTest('an admin follows a link in the outbox, sets a server and tests it', async (open) => {
  const [site, smtp] = [await siteFor({ modules: ['admin'] }), await smtpServer()]
  await site.signIn({ roles: ['admin'] })
  const body = view('mail.test-message')
  await site.run(() => mail({ to: 'bo@example.com', subject: 'Welcome', body }))
  const page = await open()
  await shareCookies(site, page)
  await page.goto(`${site.url}/admin`)
  await page.getByRole('link', { name: 'Set up mail' }).click()
  await page.getByRole('link', { name: 'Welcome' }).click()
  const opened = page.context().waitForEvent('page')
  await page.frameLocator('iframe').getByRole('link', { name: 'Open the site' }).click()
  await (await opened).waitForURL(`${site.url}/`)

  await page.goBack()
  const typed = { Host: '127.0.0.1', Port: smtp.port, 'User name': 'ann', Password: PASSWORD }
  for (const [label, value] of Object.entries({ ...typed, Sender: 'shop@example.com' }))
    await page.getByLabel(label, { exact: true }).fill(String(value))
  await page.keyboard.press('Enter')
  await page.getByRole('button', { name: 'Send a test message' }).click()
  await page.getByText('The server has accepted').waitFor()
  expect(smtp.received).toHaveLength(1)
  await expectAccessible(page)
})
