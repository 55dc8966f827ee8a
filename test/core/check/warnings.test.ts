import { readFileSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { PROJECT, siteFolder } from '../../support/cli.ts'
import { migration, moduleFiles, provider, themeFiles } from '../../support/sites.ts'

test('check warns of what compiles and would still not work', async () => {
  const folder = siteFolder({
    ...moduleFiles('demo', {
      'entities/note.ts': `export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({ id: p.integer().primary() }) })`,
      'i18n/en/demo.json': { likes_one: 'like', likes_other: 'likes' },
      'i18n/ru/demo.json': { likes_one: 'лайк', likes_other: 'лайков' },
      'provider.ts': provider(`this.addResource({
        name: 'demo.pages', path: '/admin/demo', entity: Page, permission: 'demo.manage',
        label: 'Demo', create: 'New', icon: 'book', columns: {}, fields: {} })`),
    }),
    ...moduleFiles('idle', {
      'views/a.edge': '',
      'provider.ts': 'export default class extends ModuleServiceProvider { boot() {} }',
    }),
    ...themeFiles('bare', {
      'views/layouts/app.edge': `@stack('head') @include('partials.end')`,
      'views/partials/end.edge': `@stack('scripts')`,
      'views/blog/pages/index.edge': 'Outside modules/',
      'views/modules/blog/page/index.edge': 'Misspelt',
      'views/modules/blog/pages/category.blade.php': 'Blade',
      'views/modules/blog/partials/my-own.edge': 'Meant',
      'views/modules/blog/pages/show.edge': 'Copied by hand',
    }),
    ...themeFiles('broken', {
      'theme.json': '{ oops',
      'views/a.edge': `@at('a.scss')`,
      'assets/a.scss': '',
    }),
  })
  for (const key of ['demo', 'idle']) await folder.flute('module:install', key)
  folder.write(
    moduleFiles(
      'demo',
      { 'migrations/0001-late.ts': migration('') },
      { providers: ['provider.ts'] },
    ),
  )

  const { errors, warnings } = await folder.json('check')
  expect(errors.map(({ type }) => type)).toEqual(['E_JSON'])
  const expected = [
    'missing from "ru": demo.likes_many, demo.likes_few',
    "no @region('main')",
    "no @stack('styles')",
    'move it under views/modules/blog/',
    'Did you mean "pages.index"?',
    'A template ends in .edge',
    'addPermission()',
    '"idle" are never loaded: views.',
    '"admin": "^1.0.0"',
    'what its entities need: notes.',
    '0001-late of "demo" has not been run',
  ]
  const said = warnings.map(({ message, hint }) => `${message} ${hint}`)
  expect(said).toEqual(
    expect.arrayContaining(expected.map((text) => expect.stringContaining(text))),
  )
  expect(said).toHaveLength(expected.length)

  const diff = (...flags) =>
    folder.flute('theme:diff', 'blog::pages.show', '--theme', 'bare', ...flags)
  expect(await diff()).toContain('was not made by theme:override')
  await diff('--accept')
  expect(await diff()).toBe('No original has changed.\n')
})

test("the manual's theme on Bootstrap passes the check, and serves the blog", async () => {
  const page = readFileSync(`${PROJECT}/docs/themes.md`, 'utf8')
  const files = [...page.matchAll(/`(themes\/boots\/\S+)`:\n\n```\w+\n(.*?)```/gs)]
  const folder = siteFolder({
    ...themeFiles('boots'),
    ...Object.fromEntries(files.map(([, file, code]) => [file, code])),
  })
  symlinkSync(`${PROJECT}/node_modules`, folder.path('node_modules'))
  await folder.flute('theme:activate', 'boots')
  expect(await folder.flute('check', 'themes')).toContain('0 errors, 0 warnings')
  const server = await folder.serve()
  const blog = await server.text('/blog')
  expect(blog).toMatch(/navbar-brand.*blog-card/s)
  expect(await server.text(/\/assets\/boots-\w+\.css/.exec(blog)[0])).toMatch(
    /--bs-primary.*--color-page/s,
  )
})
