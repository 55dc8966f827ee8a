import { mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { modules, renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { PROJECT } from '../../support/cli.ts'
import { demo, failureOf, moduleFiles, sharedSite, themeFiles } from '../../support/sites.ts'

const site = await sharedSite(
  demo(
    { 'assets/dot.svg': 'module dot', 'views/a.edge': '<p class="pl-11">' },
    {
      theme: 'child',
      env: { NODE_ENV: 'development' },
      files: {
        ...moduleFiles('later', { 'views/a.edge': '<p class="pr-13">' }),
        ...themeFiles('parent-theme', {
          'assets/logo.svg': 'parent logo',
          'assets/fonts/my font.woff2': 'parent font',
          'assets/shared.css': '.shared { background: url(logo.svg) }',
          'views/b.edge': '<p class="pt-17">',
        }),
        ...themeFiles('child', {}, { extends: 'parent-theme' }),
      },
    },
  ),
)

const write = (files) => site.write(themeFiles('child', files, { extends: 'parent-theme' }))
const remove = (name) => rmSync(`${site.root}/themes/child/${name}`)
const built = async (name) =>
  (await site.get(await site.render(renderString(`{{ assetUrl('${name}') }}`)))).text

/** What each `url()` of a style sheet leads to, with its query and fragment. */
async function carriedBy(name) {
  const urls = [...(await built(name)).matchAll(/url\("?\.\/([^"?#)]+)([^")]*)/g)]
  const fetched = async ([, file, suffix]) =>
    (await (await fetch(`${site.url}/assets/${file}`)).text()) + suffix
  return Promise.all(urls.map(fetched))
}

test.each(['css', 'scss'])('an address in %s is looked for along the themes', async (type) => {
  await write({
    [`assets/a.${type}`]: `@import 'shared.css';
      a { background: url(logo.svg#top); mask: image-set('./logo.svg' 1x, url(logo.svg) 2x) }
      @font-face { src: url('fonts/my%20font.woff2?v=1#x') }`,
  })
  const expected = (logo) => [logo, `${logo}#top`, logo, logo, 'parent font?v=1#x']
  expect(await carriedBy(`a.${type}`)).toEqual(expected('parent logo'))
  await write({ 'assets/logo.svg': 'child logo' })
  expect(await carriedBy(`a.${type}`)).toEqual(expected('child logo'))
  remove('assets/logo.svg')
  expect(await carriedBy(`a.${type}`)).toEqual(expected('parent logo'))

  await write({ [`assets/modules/demo/a.${type}`]: 'a { background: url(dot.svg) }' })
  expect(await carriedBy(`demo::a.${type}`)).toEqual(['module dot'])

  await write({ [`assets/lost.${type}`]: '\na { background: url(img/lost.png?v=2) }' })
  expect(await failureOf(built(`lost.${type}`))).toMatchObject({
    place: { line: 2 },
    hint: expect.stringMatching(
      /child.assets.img.lost.png, .*parent-theme.assets.img.lost.png, .*standard.assets.img/,
    ),
  })
})

test.each(['shared.css', 'parent:shared.css', '../../parent-theme/assets/shared.css'])(
  'a style sheet builds on the one that it replaces with @import "%s"',
  async (address) => {
    await write({ 'assets/shared.css': `@import '${address}'; .mine { top: 0 }` })
    expect(await built('shared.css')).toMatch(/\.shared \{.*\.mine \{/s)
    remove('assets/shared.css')
  },
)

test('Tailwind is asked for by name, and then follows the templates of themes and modules', async () => {
  await write({
    'assets/tw.css': `@import 'tailwindcss'; @import './deep/more.css'; @plugin './plugin.mjs';
      @source '../notes/*.txt'; @theme { --color-brand: #123456 }`,
    'assets/deep/more.css': '.more { @apply text-brand; background: url(../logo.svg) }',
    'assets/plugin.mjs': `export default ({ addUtilities }) => addUtilities({ '.plugged': { top: '0' } })`,
    'notes/a.txt': 'pb-19 plugged',
    'views/c.edge': `<p class="@if(x)mt-41@else mt-42@endif @md:mt-43 w-1/7 [&>b]:mt-44 content-['a'] bg-(--x)">
      <p @class(['mt-45','w-[47px]',{'hover:mt-46':x,italic:y}])> {{-- mt-48 --}}`,
  })
  expect(await failureOf(built('tw.css'))).toMatchObject({
    message: expect.stringContaining('needs Tailwind 4, and that is not installed'),
    hint: expect.stringContaining('npm install tailwindcss'),
    place: { line: 1 },
  })

  mkdirSync(`${site.root}/node_modules`, { recursive: true })
  symlinkSync(`${PROJECT}/node_modules/tailwindcss`, `${site.root}/node_modules/tailwindcss`)
  const classes = async () =>
    [...(await built('tw.css')).matchAll(/^\s*\.((?:\\.|[\w-])+)/gm)].map(([, name]) =>
      name.replaceAll('\\', ''),
    )
  const first = await classes()
  const written = `mt-41 mt-42 @md:mt-43 w-1/7 [&>b]:mt-44 content-['a'] bg-(--x) mt-45 w-[47px]
    hover:mt-46 italic pl-11 pt-17 pb-19 more plugged`
  expect(written.split(/\s+/).filter((name) => !first.includes(name))).toEqual([])
  expect(first.filter((name) => ['mt-48', 'pr-13'].includes(name))).toEqual([])
  expect(await carriedBy('tw.css')).toEqual(['parent logo'])

  await write({ 'views/c.edge': '<p class="mt-51">' })
  expect(await classes()).not.toContain('mt-41')
  await write({ 'views/new/d.edge': '<p class="mt-52">' })
  expect(await classes()).toContain('mt-52')
  await site.run(() => modules().install('later'))
  expect(await classes()).toContain('pr-13')

  await write({ 'assets/deep/more.css': '\n.more { @apply text-barnd }' })
  expect(await failureOf(built('tw.css'))).toMatchObject({
    message: expect.stringContaining('text-barnd'),
    place: { file: expect.stringContaining('more.css'), line: 2 },
  })
})
