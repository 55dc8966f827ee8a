import { expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { moduleFiles, routes, themeFiles } from '../../support/sites.ts'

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
      'views/components/card.edge': '@props({ title: z.string() }) {{ title }}',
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
