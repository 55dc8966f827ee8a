import { users } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, shareCookies, textOf } from '../../support/browser.ts'
import { canvas, openEditor, placeTexts } from '../../support/editor.ts'
import { adminSite } from '../../support/panel.ts'
import { demo, pagesWith, sharedSite } from '../../support/sites.ts'

const PASSWORD = 'the first one'
const site = await adminSite(
  demo(pagesWith({ pin: '<form><x-field name="pin" label="PIN" type="password" /></form>' })),
  sharedSite,
)
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()

async function openAs(open, email, path) {
  const { id } = await site.run(() =>
    users().create({ email, password: PASSWORD, roles: ['admin'] }),
  )
  const [visitor, page] = [site.visitor(), await open()]
  await visitor.signIn({ email })
  await shareCookies(site, page, visitor)
  await page.goto(site.url + path.replace('{id}', id))
  return page
}

browserTest(
  'changing the password keeps a new email that is typed, and says it is not saved',
  async (open) => {
    const page = await openAs(open, 'ann@example.com', '/profile')
    await page.getByLabel('Email').fill('anna@example.com')
    await page.getByLabel('Current password').fill(PASSWORD)
    await page.getByLabel('New password').fill('the second one')
    await page.getByRole('button', { name: 'Show the password' }).last().click()
    await press(page, 'Change the password')
    await page.getByText('Your password is changed').waitFor()
    await textOf(page, '[data-unsaved-note]:visible').toBe('Your changes here are not saved yet.')
    expect(await page.getByLabel('New password').inputValue()).toBe('')

    await page.getByLabel('Your name').fill('Anna')
    await page.getByLabel('Your password').fill('the second one')
    await press(page, 'Save')
    await textOf(page, '.person__name').toBe('Anna')
    expect(
      await site.run(() => users().verify('anna@example.com', 'the second one')),
    ).not.toBeNull()
    await page.getByTitle('Sign out').click()
    await page.waitForURL(`${site.url}/`)
  },
)

browserTest('the menu follows a name that is changed in the list of users', async (open) => {
  const page = await openAs(open, 'bob@example.com', '/admin/users/{id}')
  await page.getByLabel('Name').fill('Robert')
  await press(page, 'Save')
  await textOf(page, '.person__name').toBe('Robert')
})

browserTest(
  "a form that leaves the page asks first if another's typing would be lost",
  async (open) => {
    const page = await openAs(open, 'cat@example.com', '/admin/settings')
    await page.getByLabel('Site name').fill('Half typed')
    const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss())
    await page.getByRole('button', { name: 'Clear the caches' }).click({ noWaitAfter: true })
    await asked
    expect(await page.getByLabel('Site name').inputValue()).toBe('Half typed')
  },
)

browserTest('a password can be shown, and stays so through a live update', async (open) => {
  const guest = await open()
  for (const [path, label] of [
    ['/login', 'Password'],
    ['/pin', 'PIN'],
  ]) {
    await guest.goto(site.url + path)
    for (const type of ['text', 'password']) {
      await guest.getByRole('button', { name: 'Show' }).click()
      expect(await guest.getByLabel(label).getAttribute('type')).toBe(type)
    }
  }

  const page = await openAs(open, 'dan@example.com', '/admin/users/new')
  const field = page.getByLabel('Password')
  await field.fill('short')
  await press(page, 'Show the password')
  await page.getByText('at least 8 characters').and(page.locator('.control__error')).waitFor()
  expect([await field.getAttribute('type'), await field.inputValue()]).toEqual(['text', 'short'])
  await expectAccessible(page)
})

browserTest('the editor shows that a widget is still limited to a deleted role', async (open) => {
  await placeTexts(site, 'path:/', 'main', ['Limited'], { visibility: { roles: ['gone'] } })
  const page = await openEditor(open, site, '/')
  await canvas(page).getByRole('heading', { name: 'Limited' }).click({ force: true })
  expect(await page.getByLabel('A deleted role (gone)').isChecked()).toBe(true)
})
