import { readFileSync } from 'node:fs'
import { view } from 'flute-cms'
import { expect, test } from 'vitest'
import { sharedSite, withViews } from '../../support/sites.ts'

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../../fixtures/${name}.json`, import.meta.url), 'utf8'))
const cases = fixture('blade-cases')
const site = await sharedSite(withViews({}))

/**
 * What Flute prints where it differs from Blade. PHP drops the line break after every directive, and
 * Flute keeps the one after an include.
 */
const DIFFERENCES = {
  'include sees the loop': '1=1;\n2=2;\n3=3;\n',
  'conditional includes': '\nA\n\nB',
}

/** White space may differ in its amount, but not in whether there is any. */
const normal = (html) =>
  html
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/&#0?39;|&#x27;/g, "'")
const withoutBreaks = (html) => html.replaceAll('\n', '')

async function printed({ files, data }) {
  await site.write({ 'themes/test': null, ...withViews(files).files })
  return site.render(view('main', data))
}

const alike = cases.filter(({ name }) => !(name in DIFFERENCES))
const different = cases.filter(({ name }) => name in DIFFERENCES)

test.each(alike)('prints what Blade prints: $name', async (each) => {
  expect(normal(await printed(each))).toBe(normal(each.expected))
})

test.each(fixture('template-cases'))('$name ($by)', async (each) => {
  const compared = (html) => (each.exact ? html : html.replace(/\s+/g, ''))
  expect(compared(await printed(each))).toBe(compared(each.expected))
})

test.each(different)('unlike Blade, keeps the line break after an include: $name', async (each) => {
  const html = await printed(each)
  expect(html).toBe(DIFFERENCES[each.name])
  expect(withoutBreaks(html)).toBe(each.expected)
})
