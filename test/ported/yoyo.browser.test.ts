import { expect } from 'vitest'
import { browserTest, textOf } from '../support/browser.ts'
import { sharedSite } from '../support/sites.ts'
import { YOYO_SITE } from '../support/yoyo-site.ts'

const site = await sharedSite(YOYO_SITE)

async function visit(open, path) {
  const page = await open()
  await page.goto(site.url + path)
  await page.evaluate('window.stayed = true')
  return page
}

browserTest('a counter counts, and components and inline scripts hear of it', async (open) => {
  const page = await visit(open, '/tally')
  await page.click('#raise')
  await textOf(page, '#echo').toBe('Now 1')
  expect(await page.evaluate('heard.sort()')).toEqual(['body1', 'head1', 'js1', 'rang1'])
  await page.click('#raise', { clickCount: 2 })
  await textOf(page, '#total').toBe('3')
})

browserTest('it works under the strict policy, and with @yoyo_scripts alone', async (open) => {
  const page = await visit(open, '/strict')
  await page.click('#raise')
  await expect.poll(() => page.title()).toBe('Heard 1')
  await page.goto(`${site.url}/bare`)
  await page.click('#raise')
  await textOf(page, '#total').toBe('1')
})

browserTest('a template alone searches from a plain form, or as keys are pressed', async (open) => {
  for (const path of ['/form', '/keys']) {
    const page = await visit(open, path)
    await page.locator('[name=term]').pressSequentially('as')
    if (path === '/form') await page.getByText('Find').click()
    await textOf(page, 'main li').toBe('ash|aspen')
    expect(await page.inputValue('[name=term]')).toBe('as')
    expect(await page.evaluate('window.stayed')).toBe(true)
  }
})

browserTest('a class mirrors its search in the address, and updates its list', async (open) => {
  const page = await visit(open, '/class')
  await page.locator('[name=term]').pressSequentially('bi')
  await textOf(page, 'main li').toBe('birch')
  await expect.poll(() => page.url()).toBe(`${site.url}/class?term=bi`)
  await page.reload()
  await textOf(page, 'main li').toBe('birch')
})

browserTest("Enter in a filter's form stays on the page", async (open) => {
  const page = await visit(open, '/shelf?order=old')
  await page.fill('main input', 'oak')
  await page.keyboard.press('Enter')
  await textOf(page, 'output').toBe('oak/old')
  await page.getByText('Clear').click()
  await textOf(page, 'output').toBe('/new')
  expect(await page.evaluate('window.stayed')).toBe(true)
})

browserTest('a form whose fields the component does not take is sent as ever', async (open) => {
  const page = await visit(open, '/outward')
  await page.fill('[name=b]', 'x')
  await page.keyboard.press('Enter')
  await page.waitForURL('**/outward?b=x')
  await page.fill('[name=a]', 'y')
  await page.keyboard.press('Enter')
  await page.waitForURL('**/tally?a=y')
})
