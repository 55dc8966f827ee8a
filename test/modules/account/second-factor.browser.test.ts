import { expect } from 'vitest'
import { browserTest, expectAccessible } from '../../support/browser.ts'
import { codeAt, keyIn, member, nextCode, PASSWORD } from '../../support/second-factor.ts'
import { siteFor } from '../../support/sites.ts'

const press = (page, name) => page.getByRole('button', { name, exact: true }).click()

async function enter(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text)
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')])
}

browserTest(
  'a member turns a second factor on, signs in with it, and ends a session',
  async (open) => {
    const site = await siteFor({ modules: ['account'] })
    const { email } = await member(site)
    const [laptop, phone] = [
      await open(),
      await open({ colorScheme: 'dark', viewport: { width: 360, height: 740 } }),
    ]
    async function givePassword(page) {
      await page.goto(`${site.url}/profile`)
      await page.getByLabel('Email').fill(email)
      await enter(page, 'Password', PASSWORD)
    }

    await givePassword(laptop)
    await laptop.getByRole('link', { name: 'Set up a second factor' }).click()
    await laptop.waitForURL('**/second-factor')
    await enter(laptop, 'Your password', PASSWORD)
    await expectAccessible(laptop)
    const key = keyIn(await laptop.locator('code').textContent())
    await enter(laptop, 'Code', codeAt(key))
    await expectAccessible(laptop)
    const [download] = await Promise.all([
      laptop.waitForEvent('download'),
      laptop.getByRole('link', { name: 'Download' }).click(),
    ])
    const saved = Buffer.concat(await (await download.createReadStream()).toArray()).toString()
    expect(saved.trim()).toBe(await laptop.locator('pre').textContent())

    await givePassword(phone)
    await expectAccessible(phone)
    await enter(phone, 'Code', nextCode(key))
    await expectAccessible(phone)
    await press(phone, 'Sign out of all other sessions')
    await phone.getByText('Your other sessions have ended.').waitFor()
    await laptop.getByRole('link', { name: 'I have saved them' }).click()
    await laptop.waitForURL('**/login?*')
  },
)
