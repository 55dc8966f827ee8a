import { rep } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, textOf } from '../../support/browser.ts'
import { adminSite, openAsAdmin } from '../../support/panel.ts'
import { SHOP } from '../../support/shop.ts'

browserTest(
  'an admin imports a file, narrows the list, comes back to it, and acts on all that match',
  async (open) => {
    const site = await adminSite(SHOP)
    const page = await openAsAdmin(open, site, '/admin/products')
    const press = (name) => page.getByRole('button', { name, exact: true }).last().click()
    const upload = async (name, content) => {
      await page
        .getByLabel('CSV file')
        .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(content) })
      await press('Read the file')
    }

    await page.getByRole('link', { name: 'Import' }).click()
    await upload('stock.xlsx', 'PK\x03\x04')
    await textOf(page, '.control__error').toContain('workbook')
    const rows = Array.from(
      { length: 60 },
      (_, index) =>
        `Lesson ${index + 1};${index < 45 ? 'Large' : 'Small'};1,5;${index === 2 ? 'yes' : ''}`,
    )
    await upload('stock.csv', ['Article;Size;Price;Sold', ...rows, 'Wrong;Huge;;'].join('\r\n'))
    await page.getByLabel('Article').selectOption('name')
    await press('Check the rows')
    await textOf(page, '.refusals li').toMatch(/Row 62\s+Size: there is no “Huge”/)
    await expectAccessible(page)
    await page.getByRole('button', { name: 'Import 60 rows' }).dblclick()
    await textOf(page, '.task .tag').toBe('Created: 60|Refused: 1')
    await page.getByRole('link', { name: 'Back to the list' }).click()
    await page.locator('.task').getByRole('button', { name: 'Close' }).click()

    await page.getByText('Filters').click()
    await page.getByLabel('Size', { exact: true }).selectOption('c')
    await textOf(page, '.paging span').toContain('of 45')
    await page.getByRole('searchbox').fill('lesson')
    await page.waitForURL(/q=lesson/)
    await press('Name')
    await press('Page 3')
    const expectPlace = async () => {
      await textOf(page, 'tbody th a').toBe('Lesson 41|Lesson 42|Lesson 43|Lesson 44|Lesson 45')
      expect(await page.getByRole('searchbox').inputValue()).toBe('lesson')
      expect(await page.getByLabel('Size', { exact: true }).inputValue()).toBe('c')
    }
    await expectPlace()
    for (const goBack of [() => page.goBack(), () => page.locator('.back').click()]) {
      await page.getByRole('link', { name: 'Lesson 41', exact: true }).click()
      await page.waitForURL(/products\/\d+/)
      await goBack()
      await expectPlace()
    }
    const file = await page.request.get(
      site.url + (await page.getByRole('link', { name: 'Export CSV' }).getAttribute('href')),
    )
    expect(file.headers()['content-type']).toBe('text/csv; charset=utf-8')
    expect((await file.text()).match(/Lesson/g)).toHaveLength(45)

    await page.getByLabel('Select Lesson 42').check()
    await textOf(page, '.selection span').toBe('Selected: 1')
    await press('Raise')
    await page.getByLabel('By', { exact: true }).fill('2')
    await page.getByLabel('By', { exact: true }).press('Enter')
    await textOf(page, '.task .tag').toBe('Done: 1')
    await page.locator('.task').getByRole('button', { name: 'Close' }).click()
    await page.getByLabel('Select all on this page').click()
    await press('Select all 45 that match')
    await textOf(page, '.selection span').toBe('Selected: 45')
    await press('Delete')
    await textOf(page, '.list-part h2').toBe('Delete: 45 records?')
    await expectAccessible(page)
    await page.locator('.list-part').getByRole('button', { name: 'Delete' }).click()
    await textOf(page, '.task .tag').toBe('Done: 44|Refused: 1')
    await textOf(page, '.refusals li').toMatch(/Lesson 3\s+It is in an order/)
    await textOf(page, 'tbody th a').toBe('Lesson 3')
    expect(await site.run(() => rep('Product').count())).toBe(16)
  },
)
