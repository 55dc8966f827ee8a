import { existsSync, readFileSync } from 'node:fs'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { moduleFiles, provider, routes, themeFiles } from '../support/sites.ts'

const MISTAKES = [
  [`@extends('layouts.ap')`, 'E_VIEW_MISSING'],
  [`@include('demo::absent')`, 'E_VIEW_MISSING'],
  ['<x-alret />', 'E_COMPONENT_MISSING'],
  ['<x-demo::card />', 'E_PROP_MISSING'],
  ['<x-alert type="fatal" />', 'E_PROP_INVALID'],
  ['<x-icon name="haert" />', 'E_ICON_MISSING'],
  [`{{ widget('recent-article') }}`, 'E_WIDGET_MISSING'],
  [`{{ route('blog.shwo') }}`, 'E_ROUTE_MISSING'],
  [`{{ route('blog.show') }}`, 'E_ROUTE_PARAMETER'],
  [`@at('demo::absent.scss')`, 'E_ASSET_MISSING'],
  [`@asset('absent.png')`, 'E_ASSET_MISSING'],
  [`@t('blog.titel')`, 'E_PHRASE_MISSING'],
  [`@region('sidbar')`, 'E_REGION_MISSING'],
  ['{{ $post->title }}', 'E_TEMPLATE_SYNTAX'],
  ['@endforeach', 'E_TEMPLATE_SYNTAX'],
  [`@if(a b) @endif`, 'E_TEMPLATE_SYNTAX'],
  ['@unless(a)', 'E_TEMPLATE_SYNTAX'],
]
const FINE = `@includeIf('absent') @includeFirst(['absent', 'demo::fine']) @include(name) <x-demo::card {...rest} /> <Card><x-slot:title>T</x-slot></Card>
  @if(hasRoute('absent')) {{ route('absent') }} @endif {{ route('demo.own') }} @t('blog.count', { count: 1 }) me@example.com @someone`

test('check reports every mistake with its place, whether or not the module or theme is in use', async () => {
  const folder = siteFolder({
    ...moduleFiles('demo', {
      'routes.ts': routes(
        `router.group({ name: 'demo.' }, () => router.get('/own', () => '').name('own'))`,
      ),
      'views/components/card.edge': '@props({ title: z.string() })',
      'views/fine.edge': FINE,
      'views/wrong.edge': [...MISTAKES.map(([text]) => text), '@esle'].join('\n'),
    }),
    ...themeFiles('idle', { 'views/a.edge': `@extends('a')`, 'views/b.edge': `@include('a')` }),
  })
  const { status, stdout } = await folder.attempt('check', '--format=json')
  const report = JSON.parse(stdout)
  expect([status, report.success, report.invalid, report.valid]).toEqual([
    1,
    false,
    2,
    report.total - 2,
  ])
  expect(report.errors.map(({ type, line }) => [line, type])).toEqual([
    ...MISTAKES.map(([, type], index) => [index + 1, type]),
    [1, 'E_LAYOUT_CYCLE'],
  ])
  expect(report.errors[0]).toMatchObject({
    file: folder.path('modules/demo/views/wrong.edge'),
    column: 10,
    token: 'layouts.ap',
    hint: 'Did you mean "layouts.app"?',
    context: expect.stringContaining('^'),
  })
  expect(report.warnings).toMatchObject([{ hint: 'Did you mean @else?' }])

  await folder.flute('module:install', 'demo')
  expect((await folder.json('check')).errors).toEqual(report.errors)
  expect(await folder.json('check', 'modules/demo/views/fine.edge')).toMatchObject({
    success: true,
    total: 1,
    errors: [],
  })
  expect((await folder.attempt('check', 'modules/demo')).stdout).toContain(
    'at modules/demo/views/wrong.edge:3:1',
  )
})

test('template:compile writes scripts and source maps, stops or goes on at an error, and emits events', async () => {
  const listening = provider(`for (const name of ['found', 'compiled', 'failed'])
    this.listen('template.' + name, async ({ file }) => { await null; console.error(name, file.split('/').at(-1)) })`)
  const folder = siteFolder({
    ...moduleFiles('demo', { 'provider.ts': listening }),
    'in/a.edge': '@if(',
    'in/deep/b.edge': 'text\n  {{ name }}',
  })
  await folder.flute('module:install', 'demo')
  expect((await folder.attempt('template:compile', 'in', 'out')).status).toBe(1)
  expect(existsSync(folder.path('out'))).toBe(false)

  const { status, stdout, stderr } = await folder.attempt(
    'template:compile',
    'in',
    'out',
    '--continue-on-error',
    '--source-maps',
    '--format=json',
  )
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { total: 2, valid: 1, invalid: 1, errors: [{ line: 1 }] },
  ])
  expect(stderr).toBe('found a.edge\nfailed a.edge\nfound b.edge\ncompiled b.edge\n')
  const lines = readFileSync(folder.path('out/deep/b.js'), 'utf8').split('\n')
  const line = lines.findIndex((text) => text.includes('$state.name'))
  const map = new TraceMap(readFileSync(folder.path('out/deep/b.js.map'), 'utf8'))
  expect(map.version).toBe(3)
  expect(
    originalPositionFor(map, { line: line + 1, column: lines[line].indexOf('$state.name') }),
  ).toMatchObject({ source: '../../in/deep/b.edge', line: 2, column: 5 })
  expect(await folder.flute('template:compile', 'in/deep/b.edge', 'one.js', '-vvv')).toMatch(
    /b\.edge -> one\.js.*\$state\.name/s,
  )
})

test('production uses what was compiled ahead, and keeps it until the cache is cleared', async () => {
  const page = 'modules/demo/views/page.edge'
  const folder = siteFolder(
    moduleFiles('demo', {
      'views/page.edge': 'first',
      'routes.ts': routes(`router.view('/page', 'demo::page')`),
    }),
  )
  await folder.flute('module:install', 'demo')
  const { output } = (await folder.json('template:compile')).compiled.find(
    ({ file }) => file === folder.path(page),
  )
  folder.write({
    [output.slice(folder.root.length)]: readFileSync(output, 'utf8').replace('first', 'ahead'),
  })
  const server = await folder.serve()
  expect(await server.text('/page')).toBe('ahead')
  folder.write({ [page]: 'second' })
  expect(await server.text('/page')).toBe('ahead')
  await folder.flute('template:cache:clear')
  await expect.poll(() => server.text('/page')).toBe('second')
})
