import { records, renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { browserTest, expectAccessible } from '../../support/browser.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await sharedSite({ modules: ['menus'] })
const children = ['Lunch', 'Dinner'].map((label) => ({ label, url: `/?${label}` }))
await site.run(() =>
  records('menus').create({
    name: 'Main',
    place: 'header',
    items: [
      { label: 'Home', url: '/', children },
      { label: 'Food', children },
    ],
  }),
)

test('a view that prints every item as a link leads a heading to its first link', async () => {
  const released = `@foreach(await menu('header') as link)<x-nav-link :href="link.href" />@endforeach`
  expect(await site.render(renderString(released))).toContain('href="/?Lunch"')
})

browserTest('a submenu closes on Escape and on a click outside, with no script', async (open) => {
  for (const width of [1100, 320]) {
    const page = await open({ viewport: { width, height: 600 } })
    await page.goto(site.url)
    expect(await page.locator('script').count()).toBe(0)
    if (width === 320) await page.click('.site-header__toggle')
    const button = page.getByRole('button', { name: 'Food' })
    const dinner = page.getByRole('link', { name: 'Dinner' })

    await button.press('Enter')
    const [above, below] = [await button.boundingBox(), await dinner.boundingBox()]
    expect(below.y).toBeGreaterThan(above.y)
    expect(Math.abs(below.x - above.x)).toBeLessThan(20)
    await expectAccessible(page)
    await page.keyboard.press('Escape')
    expect(await dinner.count()).toBe(0)
    await button.click()
    expect(await dinner.count()).toBe(1)
    await page.mouse.click(5, 590)
    expect(await dinner.count()).toBe(0)
  }
})
