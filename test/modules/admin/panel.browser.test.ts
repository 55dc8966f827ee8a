import { expect } from 'vitest'
import { browserTest, textOf } from '../../support/browser.ts'
import { adminSite, openAsAdmin, picture } from '../../support/panel.ts'

const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const go = (page, name) =>
  page.getByRole('navigation').getByRole('link', { name, exact: true }).click()

browserTest('an admin sets the site up: settings, theme, menu and modules', async (open) => {
  const site = await adminSite()
  const page = await openAsAdmin(open, site, '/admin')
  await go(page, 'Settings')
  await page.getByLabel('Site name').fill('Reeds')
  await press(page, 'Save')
  await textOf(page, '.logo').toContain('Reeds')
  await press(page, 'Clear the caches')
  await page.getByText('The caches are cleared.').waitFor()

  await go(page, 'Menus')
  await page.getByRole('link', { name: 'New menu' }).click()
  await page.getByLabel('Name', { exact: true }).fill('Main')
  await page.getByLabel('Text', { exact: true }).nth(0).fill('Stories')
  await page.getByLabel('Address').nth(0).fill('/blog')
  await page.getByLabel('Text', { exact: true }).nth(1).fill('Start')
  await page.getByLabel('Address').nth(1).fill('/')
  await page.getByRole('button', { name: 'Move up' }).last().click()
  await expect.poll(() => page.getByLabel('Address').first().inputValue()).toBe('/')
  await page.getByText('Other languages').first().click()
  await page.getByLabel('Text (Русский)').first().fill('Начало')
  await press(page, 'Create')
  await page.getByText('Created.').waitFor()

  await go(page, 'Themes')
  const aurora = page.getByRole('region', { name: 'Aurora' })
  await aurora.getByRole('link', { name: 'Preview' }).click()
  await page.getByText('Only you see the Aurora theme.').waitFor()
  await page.goBack()
  await aurora.getByRole('button', { name: 'Activate' }).click()
  await aurora.getByRole('link', { name: 'Settings' }).click()
  await page.getByLabel('Light or dark').selectOption('dark')
  await press(page, 'Save')
  await page.getByText('Saved.').waitFor()

  await go(page, 'Modules')
  await page
    .getByRole('listitem')
    .filter({ hasText: 'Media' })
    .getByRole('button', { name: 'Disable' })
    .click()
  await page.getByText('Media is disabled.').waitFor()
  await page.getByRole('link', { name: 'Media', exact: true }).click()
  await press(page, 'Uninstall')
  await page.getByRole('dialog').getByRole('button', { name: 'Uninstall' }).click()
  await page
    .getByRole('listitem')
    .filter({ hasText: 'Media' })
    .getByRole('button', { name: 'Install' })
    .click()
  await page.getByText('Media is installed.').waitFor()

  const guest = await open({ viewport: { width: 360, height: 700 } })
  await guest.goto(site.url)
  expect(await guest.evaluate('getComputedStyle(document.body).colorScheme')).toBe('dark')
  await press(guest, 'Menu')
  await guest.locator('.languages summary').click()
  await guest.getByRole('link', { name: 'Русский' }).click()
  await textOf(guest, '.site-nav a').toBe('Начало|Stories')
})

browserTest(
  'a new user gets a role, signs in on a phone, and changes their password',
  async (open) => {
    const site = await adminSite()
    const page = await openAsAdmin(open, site, '/admin/roles/new')
    await page.getByLabel('Name').fill('Writer')
    await page.getByLabel('Open the admin panel').check()
    await page.getByLabel('Write and publish articles').check()
    await press(page, 'Create')
    await page.getByText('Created.').waitFor()
    await page.goto(`${site.url}/admin/users/new`)
    await page.getByLabel('Name').fill('Ann')
    await page.getByLabel('Email').fill('Ann@Example.com')
    await page.getByLabel('Password').fill('the first one')
    await page.getByLabel('Writer').check()
    await press(page, 'Create')
    await page.getByText('Created.').waitFor()

    const ann = await open({ viewport: { width: 360, height: 700 } })
    await ann.goto(`${site.url}/admin`)
    await ann.getByLabel('Email').fill('ann@example.com')
    await ann.getByLabel('Password').fill('the first one')
    await press(ann, 'Sign in')
    await press(ann, 'Menu')
    expect((await ann.locator('.menu a').allInnerTexts()).map((text) => text.trim())).toEqual([
      'Dashboard',
      'Articles',
      'Categories',
      'View the site',
    ])
    await ann.getByRole('link', { name: 'Ann' }).click()
    await ann.getByLabel('Current password').fill('the first one')
    await ann.getByLabel('New password').fill('the second one')
    await press(ann, 'Change the password')
    await ann.getByText('Your password is changed').waitFor()
    await press(ann, 'Menu')
    await ann.getByTitle('Sign out').click()
    await ann.waitForURL(`${site.url}/`)
    expect((await ann.goto(`${site.url}/profile`)).url()).toContain('/login')
  },
)

browserTest('an image is uploaded, described, found and deleted', async (open) => {
  const page = await openAsAdmin(open, await adminSite(), '/admin/media')
  await page.locator('main [type=file]').setInputFiles({
    name: 'one.png',
    mimeType: 'image/png',
    buffer: await picture().png().toBuffer(),
  })
  await page.getByRole('link', { name: 'one.png' }).click()
  await page.getByLabel('Alt text').fill('Красное поле')
  await page.keyboard.press('Control+s')
  await page.getByText('Saved.').waitFor()
  await go(page, 'Media')
  await page.getByRole('searchbox').fill('синее')
  await page.getByText('Nothing matches').waitFor()
  await page.getByRole('searchbox').fill('красное')
  await page.getByRole('link', { name: 'one.png' }).click()
  await press(page, 'Delete')
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click()
  await page.getByText('No images yet').waitFor()
})
