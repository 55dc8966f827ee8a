import { readFileSync } from 'node:fs'
import { view } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFor, withViews } from '../../support/sites.ts'

const cases = JSON.parse(
  readFileSync(new URL('../../fixtures/blade-cases.json', import.meta.url), 'utf8'),
)
const normal = (html) => html.replace(/\s+/g, '').replace(/&#0?39;|&#x27;/g, "'")

test.each(cases)('prints what Blade prints: $name', async ({ files, data, expected }) => {
  const site = await siteFor(withViews(files))
  expect(normal(await site.render(view('main', data)))).toBe(normal(expected))
})
