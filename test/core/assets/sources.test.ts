import { symlinkSync } from 'node:fs'
import { renderString } from 'flute-cms'
import sharp from 'sharp'
import { expect, test } from 'vitest'
import { PROJECT } from '../../support/cli.ts'
import { demo, failureOf, provider, siteFor, themeFiles } from '../../support/sites.ts'

const urlOf = (site, reference) => site.render(renderString(`{{ assetUrl(${reference}) }}`))
const built = async (site, reference) => (await site.get(await urlOf(site, reference))).text

test("a child theme replaces one partial, can build on it, and can replace a provider's style", async () => {
  const files = themeFiles('mine', { 'assets/modules/demo/a.scss': 'mine { top: 0 }' })
  const site = await siteFor(
    demo(
      {
        'provider.ts': provider(`this.loadScss('assets/a.scss')`),
        'assets/a.scss': 'own { top: 0 }',
      },
      { files, theme: 'mine' },
    ),
  )
  expect(await built(site, `tt('assets/app.scss')`)).toContain('--color-page:')
  await site.write({ 'themes/mine/assets/_tokens.scss': ':root { --mine: 1 }' })
  expect(await built(site, `'app.scss'`)).toMatch(/^:root\{--mine: ?1 ?\}\*/)
  await site.write({
    'themes/mine/assets/_tokens.scss': `@use 'parent:tokens'; :root { --mine: 1 }`,
  })
  expect(await built(site, `'app.scss'`)).toMatch(/--color-page:.*--mine/)
  expect((await site.get('/')).text).toContain(await urlOf(site, `mm('demo', 'assets/a.scss')`))
  expect(await built(site, `'demo::a.scss'`)).toContain('mine{')
})

test("a theme can be built on Bootstrap's SCSS, and a script can import a package", async () => {
  const site = await siteFor(
    demo({
      'assets/a.scss': `@use 'bootstrap/scss/bootstrap' with ($primary: #123456);`,
      'assets/a.ts': `import { kebabCase } from 'change-case'; document.title = kebabCase('A b')`,
    }),
  )
  symlinkSync(`${PROJECT}/node_modules`, `${site.root}/node_modules`)
  expect(await built(site, `'demo::a.scss'`)).toMatch(/--bs-primary: ?#123456/)
  expect(await built(site, `'demo::a.ts'`)).toMatch(/^(?!.*change-case).*toLocaleLowerCase/s)
})

test('a url() is carried along from beside the partial that names it', async () => {
  const site = await siteFor(
    demo({
      'assets/a.scss': `@use 'deep/fonts';`,
      'assets/deep/_fonts.scss': `@font-face { src: url('./my.woff2?v=1#x') }`,
      'assets/deep/my.woff2': 'font',
    }),
  )
  const [, name] = /url\("?\.\/(my-\w+\.woff2)\?v=1#x/.exec(await built(site, `'demo::a.scss'`))
  expect((await site.get(`/assets/${name}`)).text).toBe('font')
})

test('production serves compressed copies, and development has source maps', async () => {
  const site = await siteFor({ compileAssets: true })
  for (const encoding of ['br', 'gzip']) {
    const { headers, text } = await site.get(await urlOf(site, `'app.scss'`), {
      headers: { 'accept-encoding': encoding },
    })
    expect([
      headers.get('content-encoding'),
      headers.get('content-type'),
      headers.get('vary'),
    ]).toEqual([encoding, 'text/css; charset=utf-8', 'Accept-Encoding'])
    expect(text).toMatch(/^:root\{/)
  }
  const css = await built(
    await siteFor({ compileAssets: true, env: { NODE_ENV: 'development' } }),
    `'app.scss'`,
  )
  expect(
    JSON.parse(Buffer.from(/base64,(\S+)/.exec(css)[1], 'base64').toString()).sources.join(),
  ).toContain('_tokens.scss')
})

test.each(['production', 'development'])(
  'in %s, twenty first requests compile once',
  async (NODE_ENV) => {
    // Each compilation of this file gives other content, and so another name.
    const site = await siteFor(
      demo(
        { 'assets/a.scss': `@use 'sass:string'; a { id: string.unique-id() }` },
        { env: { NODE_ENV } },
      ),
    )
    expect(
      new Set(await Promise.all(Array.from({ length: 20 }, () => urlOf(site, `'demo::a.scss'`))))
        .size,
    ).toBe(1)
  },
)

test('an image becomes an upright WebP, and <x-image> offers it in several widths', async () => {
  const photo = await sharp({
    create: { width: 500, height: 1000, channels: 3, background: 'red' },
  })
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer()
  const site = await siteFor(demo({ 'assets/my photo.jpg': photo, 'assets/cut.png': 'no image' }))
  const tag = await site.render(
    renderString(`<x-image src="demo::my photo.jpg" alt="A" width="600" />`),
  )
  expect(tag).toMatch(
    /srcset="\S+ 480w, \S+ 960w, \S+ 1000w" sizes="[^"]+" width="600" height="300" alt="A" loading="lazy"/,
  )
  const smallest = await (await fetch(site.url + /srcset="(\S+)/.exec(tag)[1])).arrayBuffer()
  const { format, width, height, exif } = await sharp(smallest).metadata()
  expect([format, width, height, exif]).toEqual(['webp', 480, 240, undefined])
  expect(await site.render(renderString(`@at('demo::my photo.jpg')`))).toMatch(
    /\.webp" alt="" width="1000" height="500">$/,
  )
  expect((await failureOf(site.render(renderString(`@at('demo::cut.png')`)))).place.file).toContain(
    'cut.png',
  )
})
