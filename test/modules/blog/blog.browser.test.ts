import { expect } from 'vitest'
import { browserTest, expectAccessible, textOf } from '../../support/browser.ts'
import { adminSite, HOSTILE, openAsAdmin, picture } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({ config: { blog: { perPage: 3 } } }, sharedSite)
const cards = (page) =>
  expect.poll(() => page.locator('main .blog-card__title a').allTextContents())

browserTest(
  'the filter keeps its state in the address, for reload and the back button',
  async (open) => {
    const page = await open()
    await page.goto(`${site.url}/blog?utm=1`)
    await page.evaluate('window.stayed = true')
    await page.getByRole('link', { name: 'Next page' }).click()
    await cards(page).toEqual(['Change one file, inherit the rest'])
    await page.getByLabel('Category').selectOption('for-developers')
    await page.getByLabel('Order').selectOption('oldest')
    await cards(page).toEqual(['Change one file, inherit the rest', 'A module in a minute'])
    await page.getByRole('searchbox').pressSequentially('minute')
    await cards(page).toEqual(['A module in a minute'])
    await expect
      .poll(() => new URL(page.url()).search)
      .toBe('?utm=1&q=minute&category=for-developers&sort=oldest')

    await page.goBack()
    await cards(page).toHaveLength(2)
    expect(await page.getByRole('searchbox').inputValue()).toBe('')
    await page.goForward()
    await cards(page).toHaveLength(1)
    expect(await page.evaluate('window.stayed')).toBe(true)
    await page.reload()
    expect(await page.getByRole('searchbox').inputValue()).toBe('minute')
    await cards(page).toEqual(['A module in a minute'])
  },
)

browserTest('the filter is a plain form with JavaScript off', async (open) => {
  const page = await open({ javaScriptEnabled: false })
  await page.goto(`${site.url}/blog`)
  await page.getByRole('link', { name: 'Next page' }).click()
  await page.getByLabel('Category').selectOption('for-admins')
  await page.getByRole('searchbox').fill('ARRANGE a page with')
  await page.getByRole('button', { name: 'Find' }).click()
  await cards(page).toContain('Arrange a page with widgets')
  expect(await page.getByLabel('Category').inputValue()).toBe('for-admins')
})

browserTest(
  'an article is written with the toolbar, a dropped image and the preview, then deleted',
  async (open) => {
    const page = await openAsAdmin(open, site, '/admin/articles')
    await page.getByRole('link', { name: 'New article' }).click()
    await page.getByRole('button', { name: 'Create' }).click()
    await page.getByText('The Title field is required.').waitFor()
    await page.getByLabel('Title').fill(HOSTILE)
    await page.getByLabel('Text', { exact: true }).fill('Strong')
    await page.keyboard.press('Control+a')
    await page.getByRole('button', { name: 'Bold' }).click()
    await page.keyboard.press('End')

    await page.getByRole('button', { name: 'Insert an image' }).click()
    await page.getByText('No images yet').waitFor()
    const bytes = [...(await picture().png().toBuffer())]
    const dataTransfer = await page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer()
      for (const file of [
        new File(['text'], 'notes.png'),
        new File([new Uint8Array(bytes)], 'red.png'),
      ])
        transfer.items.add(file)
      return transfer
    }, bytes)
    await page.dispatchEvent('.library__drop', 'drop', { dataTransfer })
    await page.getByText('this file is not one').waitFor()
    await page.getByRole('button', { name: 'red.png' }).waitFor()
    await expectAccessible(page)
    await page.getByRole('button', { name: 'red.png' }).click()

    await page.getByRole('button', { name: 'Preview' }).click()
    await page.locator('.markdown__preview:has(strong):has(img)').waitFor()
    await page.getByRole('button', { name: 'Choose…' }).click()
    await page.getByRole('button', { name: 'red.png' }).click()
    await page.getByLabel('Status').selectOption('published')
    await page.getByRole('button', { name: 'Create' }).click()
    await page.getByRole('link', { name: 'View', exact: true }).click()
    await textOf(page, 'h1, .blog-article .prose strong').toBe(`${HOSTILE}|Strong`)
    expect(await page.locator('.blog-article img').count()).toBe(2)

    await page.goto(`${site.url}/admin/articles`)
    await page.getByRole('searchbox').fill('ALERT')
    await expect.poll(() => page.locator('tbody tr').count()).toBe(1)
    await page.getByRole('button', { name: /^Delete “/ }).click()
    await expectAccessible(page)
    await page.getByRole('dialog').getByRole('button', { name: 'Delete', exact: true }).click()
    await page.getByText('Nothing matches').waitFor()
  },
)

browserTest('Enter goes on with a list, and ends it after an empty item', async (open) => {
  const page = await openAsAdmin(open, site, '/admin/articles/new')
  const text = page.getByLabel('Text', { exact: true })
  await text.pressSequentially('- Rye\nSpelt\n\n9. Mix\nBake\n\nDone\n')
  expect(await text.inputValue()).toBe('- Rye\n- Spelt\n\n9. Mix\n10. Bake\n\nDone\n')
})
