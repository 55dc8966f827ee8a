import { settings, themes } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, textOf } from '../../support/browser.ts'
import { adminSite, openAsAdmin } from '../../support/panel.ts'
import { themeFiles } from '../../support/sites.ts'

const PHONE = { viewport: { width: 360, height: 640 } }
const LONG_NAME = 'The Northern Society of Makers and Menders of Reed and Brass Instruments, '
  .repeat(2)
  .trim()
const stored = (site, key) => site.run(() => settings().get(key))
const guestsHome = async (site) => (await site.visitor().get('/')).text

browserTest(
  'a theme is activated unless it is broken, and Standard always can be',
  async (open) => {
    const broken = { 'views/layouts/app.edge': '\n{{ site.owner.name }}' }
    const working = { 'views/layouts/app.edge': `@extends('parent::layouts.app')` }
    const site = await adminSite({ files: themeFiles('broken', broken) })
    const page = await openAsAdmin(open, site, '/admin/themes')
    const activate = (name) =>
      page
        .getByRole('region', { name: new RegExp(`^${name}`) })
        .getByRole('button', { name: 'Activate' })
        .click()

    await activate('broken')
    await page.getByText(/is refused.*app\.edge:2/).waitFor()
    expect(await stored(site, 'flute.theme')).toBeUndefined()

    for (const damage of [themeFiles('mine', broken), { 'themes/mine': null }]) {
      await site.write(themeFiles('mine', working, { extends: 'aurora' }))
      await page.reload()
      await activate('mine')
      await page.getByText('The site now has the mine theme.').waitFor()
      expect(await stored(site, 'flute.theme')).toBe('mine')
      expect(await guestsHome(site)).toContain('aurora-sky')

      await site.write(damage)
      await page.reload()
      await page.getByText('Chosen, but not shown').waitFor()
      const regions = await site.run(() => themes().regions())
      expect(regions.map(({ name }) => name)).toContain('sidebar')
      await activate('Standard')
      await page.getByText('The site now has the Standard theme.').waitFor()
      expect(await stored(site, 'flute.theme')).toBe('standard')
      expect(await guestsHome(site)).not.toContain('aurora-sky')
    }
  },
)

browserTest('settings are saved on a phone during a preview, and guests see them', async (open) => {
  const site = await adminSite()
  const page = await openAsAdmin(open, site, '/admin/settings?preview-theme=aurora', PHONE)
  await page.getByLabel('Site name').fill(LONG_NAME)
  await page.getByLabel('Description').fill('We mend oboes.')
  await page.getByLabel('Time zone').pressSequentially('Kolk')
  await page.getByRole('button', { name: 'Save', exact: true }).click()
  await textOf(page, '.logo').toContain('Northern')
  expect(await stored(site, 'flute.settings')).toEqual({
    name: LONG_NAME,
    description: 'We mend oboes.',
    timeZone: 'Asia/Kolkata',
  })
  expect(await guestsHome(site)).toMatch(/<title>The Northern.*w-hero__lead">We mend oboes\./s)

  await page.goto(`${site.url}/blog?page=1&tag=a+b`)
  expect((await page.locator('.site-header').boundingBox()).height).toBeLessThan(80)
  await page.getByRole('link', { name: 'Edit page' }).click({ trial: true })
  await page.getByRole('link', { name: 'End the preview' }).click()
  await page.waitForURL(/\/blog\?page=1&tag=a\+b&preview-theme=$/)
  expect(await page.locator('.aurora-sky').count()).toBe(0)
})
