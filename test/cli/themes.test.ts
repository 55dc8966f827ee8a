import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { moduleFiles, themeFiles } from '../support/sites.ts'

test('an override is remembered, and a change of its original is reported, shown and accepted', async () => {
  const [original, copy] = [
    'modules/demo/views/pages/a.edge',
    'themes/mine/views/modules/demo/pages/a.edge',
  ]
  const folder = siteFolder({
    ...moduleFiles('demo'),
    ...themeFiles('mine'),
    [original]: 'one\ntwo\n',
  })
  expect((await folder.attempt('theme:override', 'demo::pages.a')).stderr).toContain(
    'generate:theme',
  )
  await folder.flute('theme:activate', 'mine')
  await folder.flute('theme:override', 'demo::pages.a')
  expect(readFileSync(folder.path(copy), 'utf8')).toBe('one\ntwo\n')
  folder.write({ [copy]: 'edited', [original]: 'one\r\ntwo\r\n' })
  expect((await folder.attempt('theme:override', 'demo::pages.a')).stderr).toContain(
    'exists already',
  )
  expect((await folder.json('check')).warnings).toEqual([])

  folder.write({ [original]: 'one\nthree\n' })
  expect(await folder.json('check')).toMatchObject({
    success: true,
    warnings: [{ type: 'W_OVERRIDE', file: folder.path(copy) }],
  })
  expect(await folder.flute('theme:diff', '--accept')).toContain(' one\n-two\n+three')
  expect(await folder.flute('theme:diff')).toContain('No original has changed')
  expect(readFileSync(folder.path(copy), 'utf8')).toBe('edited')
})

test('theme:override and view:which take the name of a widget or a component', async () => {
  const widget = (name, render) =>
    `export default defineWidget({ name: '${name}', render: ({ look }) => ${render} })`
  const folder = siteFolder({
    ...themeFiles('mine'),
    ...moduleFiles('demo', {
      'widgets/clock.ts': widget('clock', `view('demo::dial')`),
      'widgets/looks.ts': widget('looks', 'view(`demo::looks.${look}`)'),
      'widgets/plain.ts': widget('plain', `'Text'`),
      'widgets/pager.ts': widget('pager', `view('demo::dial')`),
      'components/tile.ts': 'export default class extends Component {}',
      'components/chip.tsx': 'export default () => <b />',
      'views/components/tile.edge': 'tile',
      'views/dial.edge': 'dial',
      'views/looks/a.edge': '',
      'views/looks/b.edge': '',
    }),
  })
  await folder.flute('module:install', 'demo')
  const override = async (name) =>
    (await folder.attempt('theme:override', name, '--theme', 'mine')).output
  const copy = (name) => readFileSync(folder.path(`themes/mine/views/${name}.edge`), 'utf8')

  expect(await override('clock')).toContain('The widget "clock" has the view demo::dial.')
  expect(copy('modules/demo/dial')).toBe('dial')
  expect(await override('tile')).toMatch(/several views.*"admin::tile".*"demo::tile"/s)
  await override('demo::tile')
  expect(copy('modules/demo/components/tile')).toBe('tile')
  expect(await override('pager')).toMatch(/several views.*demo::dial.*components\.pager/s)
  await override('x-pager')
  expect(copy('components/pager')).toContain('@props')
  expect(await override('looks')).toContain('demo::looks.a, demo::looks.b')
  expect(await override('plain')).toMatch(/has no view.*plain\.ts/)
  expect(await override('chip')).toContain('views/modules/demo/components/chip.edge')
  expect(await override('clokc')).toContain('Did you mean "clock"?')
  expect(await override('demo::dail')).toContain('Did you mean "demo::dial"?')
  expect((await folder.json('view:which', 'widget:pager')).at(-1)).toMatchObject({
    file: folder.path('modules/demo/views/dial.edge'),
    used: true,
  })
})

test('hook:list prints the tree, and check finds wrong entries, broken styles and missing phrases', async () => {
  const hooks = {
    'blog.article.footer': { back: { enabled: false } },
    'blog.article.footer.icons': { star: { view: 'absent' } },
    'blog.lsit.header': { a: { component: 'alert' } },
  }
  const phrases = {
    'i18n/en/mine.json': { a: 'A', n_one: '1', n_other: 'n', b: 'B' },
    'i18n/ru/mine.json': { a: 'А', n_few: 'н' },
  }
  const folder = siteFolder({
    ...themeFiles('mine', phrases, { hooks }),
    ...themeFiles('idle', { 'assets/_tokens.scss': '\na { top: url(absent.png) }' }),
  })
  await folder.flute('theme:activate', 'mine')
  expect(await folder.flute('hook:list')).toContain(
    [
      'blog.article.footer',
      '  - back: blog::hooks.back-link (from blog, priority -100, disabled, changed by theme mine)',
      '  blog.article.footer.icons',
      '    - star: absent (from theme mine, priority 0)',
      'blog.article.header',
    ].join('\n'),
  )
  expect(await folder.json('check')).toMatchObject({
    errors: [
      { message: expect.stringContaining('entry "star"') },
      { file: folder.path('themes/idle/assets/_tokens.scss'), line: 2 },
    ],
    warnings: [
      {
        message: 'These phrases are missing from "ru": mine.n_many, mine.n_one, mine.b.',
        file: folder.path('themes/mine/i18n/ru/mine.json'),
      },
      { hint: 'Did you mean "blog.list.header"?' },
    ],
  })
  expect(await folder.json('theme:settings', 'mine', '--set', '{"width":"900"}')).toContainEqual({
    name: 'width',
    type: 'number',
    value: 900,
  })
})

test('the bundled modules and themes have no warning, in English or in Russian', async () => {
  expect(await siteFolder().json('check')).toMatchObject({
    success: true,
    errors: [],
    warnings: [],
  })
})
