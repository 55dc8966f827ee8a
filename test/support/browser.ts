import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { chromium } from 'playwright-core'
import { expect, onTestFinished, test } from 'vitest'
import { CHROMIUM } from './services.ts'

/** One Chromium serves all the tests of a worker. */
const testWithChromium = test.extend(
  'browser',
  { scope: 'worker' },
  // eslint-disable-next-line no-empty-pattern -- Vitest reads what a fixture needs from this pattern.
  async ({}, { onCleanup }) => {
    const browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu'] })
    onCleanup(() => browser.close())
    return browser
  },
)

/** A test that gets `open`, which gives a page with cookies of its own. It fails on a console error. */
export function browserTest(name, body) {
  if (!CHROMIUM) return test.skip(name)
  testWithChromium(name, async ({ browser }) => {
    const errors = []
    await body(async (options) => {
      const context = await browser.newContext(options)
      onTestFinished(() => context.close())
      const page = await context.newPage()
      page.on('pageerror', (error) => errors.push(error.message))
      page.on('console', (message) => {
        const isThePage =
          message.location().url === page.url() ||
          /status of [45]|ERR_(FAILED|INTERNET_DISCONNECTED)/.test(message.text())
        const isAsset = /\/assets\/|favicon/.test(message.location().url)
        if (message.type() === 'error' && (isAsset || !isThePage))
          errors.push(`${message.text()} ${message.location().url}`)
      })
      return page
    })
    expect(errors).toEqual([])
  })
}

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

export async function expectAccessible(page) {
  await page.evaluate(`${AXE}; undefined`)
  // Every rule still runs. Describing and handing over each element that passed is most of the work.
  const violations = await page.evaluate(
    `axe.run({ resultTypes: ['violations'] }).then(({ violations }) => violations)`,
  )
  const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact))
  expect(serious.map(({ id, nodes }) => `${page.url()} ${id}: ${nodes[0].html}`)).toEqual([])
  expect(
    await page.evaluate('document.documentElement.scrollWidth <= innerWidth'),
    page.url(),
  ).toBe(true)
}

/** Gives a browser the cookies of a test's visitor, and so whoever that is signed in as. */
export const shareCookies = (site, page, visitor = site) =>
  page
    .context()
    .addCookies([...visitor.cookies].map(([name, value]) => ({ name, value, url: site.url })))

export const textOf = (page, selector) =>
  expect.poll(async () => (await page.locator(selector).allTextContents()).join('|'))
