import { expect } from 'vitest'
import { browserTest, expectAccessible } from '../../support/browser.ts'
import { siteFolder } from '../../support/cli.ts'

browserTest(
  'from the first start, an admin is made and places a widget that a guest sees',
  async (open) => {
    const folder = siteFolder()
    const first = await folder.serve()
    const link = /http\S+\/setup\/\S+/.exec(first.output)[0]

    const guest = await open()
    await guest.goto(first.url)
    expect(await guest.locator('main .blog-card').count()).toBe(4)
    expect(await guest.locator('aside [data-widget=recent-articles]').count()).toBe(0)

    const admin = await open()
    await admin.goto(link)
    await expectAccessible(admin)
    await admin.getByLabel('Email').fill('admin@example.com')
    await admin.getByLabel('Password').fill('short')
    await admin.getByRole('button', { name: 'Create the account' }).click()
    await admin.getByText('at least 8 characters.', { exact: false }).last().waitFor()
    expect(await admin.getByLabel('Email').inputValue()).toBe('admin@example.com')
    await admin.getByLabel('Password').fill('long enough')
    await admin.getByRole('button', { name: 'Create the account' }).click()

    await admin.getByRole('main').getByRole('link', { name: 'View the site' }).click()
    await admin.getByRole('link', { name: 'Edit page' }).click()
    await admin.getByRole('button', { name: 'Recent articles' }).click()
    await admin.getByLabel('Region').selectOption('sidebar')
    await admin.getByLabel('Heading', { exact: true }).fill('"><script>Fresh')
    await admin.getByLabel('Number of articles').fill('2')
    await admin.getByLabel('Show dates').uncheck()
    await admin.getByRole('button', { name: 'Publish' }).click()
    await admin.getByText('Visitors see it now').waitFor()
    await admin.close()
    expect((await fetch(link)).status).toBe(404)

    expect(await first.stop()).toBe(0)
    const second = await folder.serve()
    expect(second.output).not.toContain('/setup/')
    await guest.goto(second.url)
    const placed = guest.locator('aside .widget').last()
    expect(await placed.getByRole('heading').textContent()).toBe('"><script>Fresh')
    expect(await placed.getByRole('link').count()).toBe(2)
    expect(await placed.locator('time').count()).toBe(0)
  },
)
