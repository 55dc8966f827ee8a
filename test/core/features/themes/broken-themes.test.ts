import { renameSync } from 'node:fs'
import { themes } from 'flute-cms'
import { expect, test } from 'vitest'
import { failureOf, siteFor, themeFiles } from '../../../support/sites.ts'

const HEALTHY = {
  'views/layouts/app.edge': `@extends('parent::layouts.app')@push('styles')@at('mine.scss')@endpush@push('footer')MINE@endpush`,
  'assets/mine.scss': 'a { top: 0 }',
}
const BREAKS = [
  ['a layout', { 'views/layouts/app.edge': '\n@if(a)' }, 'app.edge', 2],
  ["a layout's include", { 'views/partials/header.edge': '\n\n{{ a b }}' }, 'header.edge', 3],
  [
    'a layout that extends itself',
    { 'views/layouts/app.edge': `@extends('layouts.app')` },
    'app.edge',
    1,
  ],
  ['a loader', { 'theme-loader.ts': `\nthrow new Error('no')` }, 'theme-loader.ts', 2],
  ['a phrase file', { 'i18n/en/blog.json': '{\n"a": 1 }' }, 'blog.json', 2],
  [
    'a manifest',
    {
      'theme.json':
        '{ "key": "mine", "name": "M", "version": "1.0.0",\n"settings": { "a": { "type": "colr", "label": "A" } } }',
    },
    'theme.json',
    2,
  ],
]
const home = async (site) => (await site.visitor().get('/')).text

async function withMine(options) {
  const site = await siteFor({
    modules: ['admin', 'blog'],
    files: themeFiles('mine', HEALTHY),
    theme: 'mine',
    ...options,
  })
  await site.signIn({ roles: ['admin'] })
  return site
}

test.each([
  ...BREAKS,
  ['a style', { 'assets/mine.scss': '\na { top: $x }' }, 'mine.scss', 2],
  ['a partial', { 'assets/_base.scss': 'a {' }, '_base.scss', 1],
])('a theme with %s that is broken is refused, with the place', async (_, files, file, line) => {
  const site = await siteFor({ files: themeFiles('mine', { ...HEALTHY, ...files }) })
  expect((await failureOf(site.run(() => themes().activate('mine')))).place).toMatchObject({
    file: expect.stringContaining(file),
    line,
  })
  expect((await site.run(() => themes().list())).find(({ active }) => active).key).toBe('standard')
})

test.each(BREAKS)(
  'when %s breaks later, standard serves and the admin is told, until it is mended',
  async (_, files, file, line) => {
    const site = await withMine()
    await site.write(themeFiles('mine', files))
    expect(await site.visitor().get('/')).toMatchObject({
      status: 200,
      text: expect.not.stringContaining('MINE'),
    })
    expect((await site.get('/admin')).text).toContain(`${file}:${line}`)
    await site.write({ 'themes/mine': null, ...themeFiles('mine', HEALTHY) })
    expect(await home(site)).toContain('MINE')
  },
)

test('a running server notices that the folder has gone, and that it is back', async () => {
  const site = await withMine()
  renameSync(`${site.root}/themes/mine`, `${site.root}/away`)
  await expect.poll(() => home(site)).not.toContain('MINE')
  await expect
    .poll(async () => (await site.get('/admin')).text)
    .toContain('There is no theme &quot;mine&quot;')
  renameSync(`${site.root}/away`, `${site.root}/themes/mine`)
  await expect.poll(() => home(site)).toContain('MINE')
})

test("a page whose view throws is served from standard, and the theme's other pages stay", async () => {
  const site = await withMine({
    files: themeFiles('mine', { ...HEALTHY, 'views/modules/blog/pages/show.edge': '{{ a.b }}' }),
  })
  expect(await site.visitor().get('/blog/your-site-is-up')).toMatchObject({
    status: 200,
    text: expect.stringContaining('<h1>Your site is up</h1>'),
  })
  expect(await home(site)).toContain('MINE')
  expect((await site.get('/admin')).text).toContain('show.edge:1')
})

test('a style that breaks keeps its last good build in production, and is an error page in development', async () => {
  const broken = { 'themes/mine/assets/mine.scss': '\na { top: $x }' }
  const site = await withMine()
  const link = /\/assets\/mine-\w+\.css/.exec(await home(site))[0]
  await site.write(broken)
  expect(await home(site)).toContain(link)
  expect((await site.get('/admin')).text).toContain('mine.scss:2')

  const dev = await withMine({ env: { NODE_ENV: 'development' } })
  await dev.write(broken)
  expect(await dev.get('/')).toMatchObject({
    status: 500,
    text: expect.stringContaining('mine.scss:2:10'),
  })
})

test('in development, the page says why it has the standard theme', async () => {
  const dev = await withMine({ env: { NODE_ENV: 'development' } })
  await dev.write({ 'themes/mine/theme-loader.ts': '\noops(' })
  expect(await home(dev)).toMatch(/“mine” cannot be shown.*theme-loader\.ts:2/)
})
