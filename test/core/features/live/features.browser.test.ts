import { expect } from 'vitest'
import { browserTest, textOf } from '../../../support/browser.ts'
import { LIVE_SITE, openStrictly, whileUnanswered } from '../../../support/live-site.ts'
import { sharedSite } from '../../../support/sites.ts'

const site = await sharedSite(LIVE_SITE)

browserTest('every kind of control is bound, both ways', async (open) => {
  const page = await openStrictly(open, site, '/controls')
  const shown = () =>
    page.evaluate(() =>
      [...new FormData(document.querySelector('form'))]
        .map(([name, value]) => `${name}=${value.name ?? value}`)
        .join(' '),
    )
  expect(await shown()).toBe('agree=0 tags[]=a size=s one=y text=first secret= upload= extra=')
  await page.setInputFiles('[name=upload]', {
    name: 'résumé.txt',
    mimeType: 'text/plain',
    buffer: Buffer.from('x'),
  })
  await page.fill('[name=secret]', 'hush')
  await page.fill('[name=extra]', 'more')
  await page.fill('textarea', '\n<two>\nlines')
  await page.getByLabel('Agree').check()
  await page.check('[value=b]')
  await page.check('[value=l]')
  await page.selectOption('[name=one]', 'x')
  await page.selectOption('[name=many]', ['1', '2'])
  await textOf(page, 'output').toBe('[true,["a","b"],"l","x",[1,2],"\\n<two>\\nlines"]')
  expect(await page.content()).not.toContain('hush')

  await whileUnanswered(page, () => page.getByText('Send').dblclick())
  await textOf(page, '.flute-toast').toBe('résumé.txt,hush,more,button')
  await expect.poll(shown).toBe('agree=0 tags[]=b size=s one=x text= secret= upload= extra=')
})

browserTest('events reach those that they are for, and children keep their state', async (open) => {
  const page = await openStrictly(open, site, '/family')
  await page.evaluate(
    `window.heard = []; Yoyo.on('news', (word) => heard.push(word)); addEventListener('rang', ({ detail }) => heard.push(detail))`,
  )
  const outputs = () => expect.poll(() => page.locator('output').allTextContents())
  for (const [button, ...expected] of [
    ['all', 'all', 'all', 'all'],
    ['up', 'all,up', 'all', 'all'],
    ['self', 'all,up', 'all', 'all,self'],
    ['selector', 'all,up', 'all,selector', 'all,self'],
    ['name', 'all,up,name', 'all,selector', 'all,self'],
  ]) {
    await page.locator('#two').getByRole('button', { name: button, exact: true }).click()
    await outputs().toEqual(expected)
  }
  await page.click('#drop')
  await outputs().toEqual(['all,up,name', 'all,self'])
  await page.evaluate(`Yoyo.emitTo('demo::child', 'news', 'script')`)
  await outputs().toEqual(['all,up,name', 'all,self,script'])
  expect(await page.evaluate('heard.toSorted().join()')).toBe('7,all,name,script,selector,self,up')
})

browserTest(
  'polling pauses in a hidden tab, and a lazy component loads when it is seen',
  async (open) => {
    const page = await openStrictly(open, site, '/timed')
    const ticks = async () => Number(await page.textContent('#clock'))
    await expect.poll(ticks).toBeGreaterThan(2)
    const hide = (value) =>
      page.evaluate(
        (value) => Object.defineProperty(document, 'hidden', { value, configurable: true }) && null,
        value,
      )
    await hide(true)
    const before = await ticks()
    await page.evaluate(
      `window.due = 0; document.getElementById('clock').addEventListener('every', () => due++)`,
    )
    await expect.poll(() => page.evaluate('due')).toBeGreaterThan(6)
    expect(await ticks()).toBeLessThanOrEqual(before + 1)
    await hide(false)
    await expect.poll(ticks).toBeGreaterThan(before + 2)

    expect(await page.textContent('#below')).toBe('Wait')
    await page.evaluate(
      `Yoyo.on('loaded', (value) => (window.told = value)); document.getElementById('below').scrollIntoView()`,
    )
    await textOf(page, '#below').toMatch('Loaded')
    await expect.poll(() => page.evaluate('window.told')).toBe(1)
  },
)
