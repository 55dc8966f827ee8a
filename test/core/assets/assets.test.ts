import { renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, failureOf, provider, siteFor } from '../../support/sites.ts'

const FILES = {
  'provider.ts': provider(`this.loadScss('assets/site.scss'); this.loadScript('assets/site.js')`),
  'assets/site.scss': `@use 'colours'; .a { color: colours.$main; background: url(dot.svg), url(/own.png) }`,
  'assets/_colours.scss': '$main: red;',
  'assets/dot.svg': '<svg/>',
  'assets/site.js': `import { n } from './n.js'; console.log(n)`,
  'assets/n.js': 'export const n = 41 + 1',
}
const linked = async (site, pattern) => (await site.get('/')).text.match(pattern)?.[0]
const STYLE = /\/assets\/site-\w+\.css/

test("a provider's style and script are compiled, hashed and served for good", async () => {
  const site = await siteFor(demo(FILES))
  const first = await linked(site, STYLE)
  const { text, headers } = await site.get(first)
  expect(headers.get('cache-control')).toContain('immutable')
  expect(text).toMatch(/^\.a\{color:red;.*url\(\/own\.png\)/)
  expect((await site.get(`/assets/${/dot-\w+\.svg/.exec(text)[0]}`)).text).toBe('<svg/>')
  expect((await site.get(await linked(site, /\/assets\/site-\w+\.js/))).text).toContain(
    'console.log(42)',
  )

  await site.write({ 'modules/demo/assets/_colours.scss': '$main: tan;' })
  expect((await site.get(await linked(site, STYLE))).text).toContain('color:tan')
  expect((await site.get(first)).status).toBe(200)
})

test('@at prints the right tag, once a page, by any spelling of the path', async () => {
  const site = await siteFor(demo(FILES))
  const source = `@at('demo::site.scss')@at('modules/demo/assets/site.scss')@stack('styles')@at('demo::dot.svg', { alt: '"' })`
  expect(await site.render(renderString(source))).toMatch(
    /^<link rel="stylesheet" href="[^"]+"><style>.*<\/style>\s*<img src="\/assets\/dot-\w+\.svg" alt="&quot;">$/,
  )
  expect((await failureOf(site.render(renderString(`@at('demo::../provider.ts')`)))).code).toBe(
    'E_ASSET_MISSING',
  )
})

test("a module's style that does not compile is logged with its place, and the page still serves", async () => {
  const site = await siteFor(demo({ ...FILES, 'assets/_colours.scss': '\n$main: $absent;' }))
  expect(await site.get('/')).toMatchObject({ status: 200, text: expect.not.stringMatching(STYLE) })
  expect(site.logs()[0].error).toMatchObject({
    file: expect.stringMatching(/_colours\.scss$/),
    line: 2,
  })
})
