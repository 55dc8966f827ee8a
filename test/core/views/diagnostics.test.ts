import { renderString, view } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import {
  demo,
  failureOf,
  routes,
  sharedSite,
  siteFor,
  warningsOf,
  withViews,
} from '../../support/sites.ts'

const site = await sharedSite(
  withViews(
    {
      'pages/about': 'About',
      inner: 'one\n  {{ post.title }}',
      a: `@extends('b')`,
      b: `@extends('a')`,
      ping: `@include('pong')`,
      pong: `@include('ping')`,
      'components/mirror': '<x-mirror /><x-mirror />',
      'components/card': '{{ slot }}',
    },
    { files: { 'secret.edge': 'secret', 'themes/test/secret.edge': 'secret' } },
  ),
)

test.each([
  [
    'an unclosed @if',
    'a\n  @if(x)\nb',
    [2, 3],
    'The @if opened on line 2 is never closed',
    '@endif',
  ],
  [
    'an @if left open in a loop',
    '@foreach(a as b)\n@if(b)\n@endforeach',
    [2, 1],
    '@if opened on line 2',
    'before the @endforeach on line 3',
  ],
  ['a stray end', 'a @endif', [1, 3], 'belongs to no open block', '@@endif'],
  ['an unclosed component', '\n<x-card>', [2, 1], '<x-card> opened on line 2', '<x-card />'],
  ['unclosed braces', 'a {{ b', [1, 3], '{{ is never closed', '}}'],
  ['a missing bracket', '{{ f(1 }}', [1, 8], 'where ")" should be', 'brackets'],
  [
    'a syntax error on a later line',
    '@if(a &&\r\n  b c)\r\n@endif',
    [2, 5],
    'Unexpected token',
    'JavaScript',
  ],
  ['a PHP property', '<p>{{ $post->title }}', [1, 13], 'Unexpected token', 'Write: post.title'],
  [
    'a PHP variable',
    '@foreach($posts as $post) @endforeach',
    [1, 10],
    '$posts is a PHP variable',
    'Write: posts',
  ],
  [
    'a PHP array',
    `@include('inner', ['size' => $big])`,
    [1, 27],
    'Unexpected token',
    `{ 'size': big }`,
  ],
  ['a PHP join', `{{ 'Hi ' . name }}`, [1, 4], 'joins no text', `'Hi ' + name`],
  ['a misspelt end', '@if(a)\n@endfi', [1, 1], 'never closed', '@endfi on line 2'],
  ['braces left open before a tag', '<p>{{ a </p>', [1, 4], '{{ is never closed', '}}'],
  ['a helper that is not called', '{{ user.name }}', [1, 4], "reading 'name'", 'user()'],
  ['a printed function', '{{ Math.random }}', [1, 4], 'is a function', '()'],
  ["Edge's call of no component", '@!crad()', [1, 1], 'no component "crad"', '"card"'],
  ['@php', '@php $a = 1; @endphp', [1, 1], 'no @php', '@let'],
  [
    'a loop in the wrong order',
    '@foreach(post of posts) @endforeach',
    [1, 10],
    'needs "as"',
    '@foreach(posts as post)',
  ],
  ['@else if', '@if(a) @else if(b) @endif', [1, 8], 'no "@else if"', '@elseif'],
  ['too few arguments', '@if() @endif', [1, 1], 'takes 1 argument', '@if(…)'],
  [
    '@break outside a loop',
    '@foreach([1] as n)<x-card>@break</x-card>@endforeach',
    [1, 27],
    'no loop',
    'slot',
  ],
  [
    'a misspelt view',
    `\n @include('pages.abuot')`,
    [2, 2],
    'no view "pages.abuot"',
    '"pages.about"',
  ],
  ['a misspelt layout', `@extends('layouts.ap')`, [1, 1], 'no view "layouts.ap"', '"layouts.app"'],
  ['a misspelt component', 'a <Crad />', [1, 3], 'no component "crad"', '"card"'],
  ['a misspelt route', `{{ route('hom') }}`, [1, 4], 'no route named "hom"', '"home"'],
  ['a misspelt helper', `{{ 1 + rout('home') }}`, [1, 8], 'rout is not a function', '"route"'],
  [
    'a property of nothing',
    '{{ 1 }} {{ 2 + post.author.name }}',
    [1, 16],
    "reading 'author'",
    'post?.author',
  ],
  ['an error in a slot', '<x-card>\n  {{ a.b }}</x-card>', [2, 6], "reading 'b'", 'a?.b'],
  [
    'an error on a later pass',
    '@foreach([{ a: {} }, {}] as n)\n{{ n.a.b }}\n{{ 1 }}@endforeach',
    [2, 4],
    "reading 'b'",
    'n.a?.b',
  ],
  ['a rejected promise', `\n{{ Promise.reject(new Error('no')) }}`, [2, 4], 'no', 'Check'],
  ['a loop without end', '\n@while(true)@endwhile', [2, 1], '1,000,000 times', 'makes it end'],
])('%s has a place and a hint', async (_, source, [line, column], message, hint) => {
  const error = await failureOf(site.render(renderString(source)))
  expect(error.message).toContain(message)
  expect(error.hint).toContain(hint)
  expect(error.place).toMatchObject({ line, column })
})

test('an error in an include is placed in the included file', async () => {
  const { place } = await failureOf(site.render(renderString(`@include('inner')`)))
  expect(place).toEqual({ file: `${site.root}/themes/test/views/inner.edge`, line: 2, column: 6 })
})

test.each([
  [`@extends('a')`, /a\.edge -> \S+b\.edge -> \S+a\.edge/],
  [`@include('ping')`, /p[io]ng\.edge -> \S+p[io]ng\.edge -> \S+p[io]ng\.edge\.$/],
  ['<x-mirror />', /mirror\.edge -> \S+mirror\.edge\.$/],
])('%s ends, and names the chain', async (source, chain) => {
  expect((await failureOf(site.render(renderString(source)))).message).toMatch(chain)
})

test.each([
  '../secret',
  '../../../secret',
  '..\\secret',
  '/etc/passwd',
  'flute::../secret',
  'a/../../secret',
  'a\0',
  '',
])('the name %j cannot leave its folders', async (name) => {
  expect((await failureOf(site.render(view(name)))).code).toBe('E_VIEW_NAME')
  const dynamic = renderString('<x-dynamic-component :component="name" />', { name })
  expect((await failureOf(site.render(dynamic))).code).toBe('E_COMPONENT_MISSING')
})

describe('over HTTP', () => {
  const files = {
    'routes.ts':
      routes(`router.view('/broken', 'demo::broken'); router.view('/loose', 'demo::loose', { title: 'x', empty: undefined })
      router.get('/misnamed', () => view('demo::brokn'))`),
    'views/broken.edge': 'fine\n<b>{{ post.title }}</b>',
    'views/loose.edge': '{{ empty }}{{ other ?? "" }}[{{ titel }}]',
  }

  test('development shows the lines and a caret, and warns of an undefined variable', async () => {
    const dev = await siteFor(demo(files, { env: { NODE_ENV: 'development' } }))
    const { status, text } = await dev.get('/broken')
    expect(status).toBe(500)
    expect(text).toContain('broken.edge:2:7')
    expect(text).toContain('&gt; 2 | &lt;b&gt;{{ post.title }}')
    expect(text).toContain('    |       ^')
    expect((await dev.get('/misnamed')).text).toContain('routes.ts:2:')

    expect((await dev.get('/loose')).text).toBe('[]')
    const warnings = dev.logs().filter(({ level }) => level === 'warn')
    expect(warnings).toMatchObject([
      { line: 1, column: 33, message: expect.stringMatching(/"titel".*"title"/) },
    ])
  })

  test("production shows the theme's page, and logs the details", async () => {
    const live = await siteFor(demo(files))
    const { status, text } = await live.get('/broken')
    expect(status).toBe(500)
    expect(text).toContain('class="error-page"')
    expect(text).not.toMatch(/broken\.edge|reading/)
    await live.get('/loose')
    expect(live.logs()).toMatchObject([{ level: 'error', error: { line: 2, column: 7 } }])
  })

  test('strict makes an undefined variable an error', async () => {
    const strict = await siteFor(demo(files, { config: { views: { strict: true } } }))
    expect((await strict.get('/loose')).status).toBe(500)
    expect(strict.logs()[0].error).toMatchObject({ type: 'E_UNDEFINED_VARIABLE', column: 33 })
  })

  test('an error page that fails too gives way to a plain one', async () => {
    const broken = await siteFor(withViews({ 'errors/default': '{{ a.b }}' }))
    expect(await broken.get('/absent')).toMatchObject({
      status: 404,
      text: expect.stringContaining('<h1>Page not found</h1>'),
    })
  })
})

test.each([
  ['pages.index', '"demo::pages.index"'],
  ['blog::show', '"blog::pages.show"'],
])('the missing view %s is taken for %s', async (name, meant) => {
  const own = await siteFor(demo({ 'views/pages/index.edge': '' }, { modules: ['blog'] }))
  expect((await failureOf(own.render(view(name)))).hint).toContain(meant)
})

test('development warns of a misspelt section or list', async () => {
  const files = {
    'views/page.edge': `@extends('layouts.app') @section('aside', '') @section('contents') @foreach(entires as each) @endforeach @endsection`,
    'routes.ts': routes(`router.get('/page', () => view('demo::page', { entries: [] }))`),
  }
  const dev = await siteFor(demo(files, { env: { NODE_ENV: 'development' } }))
  await dev.get('/page')
  expect(warningsOf(dev)).toEqual([
    expect.stringMatching(/"entires" is not defined.*Did you mean "entries"/),
    'No layout prints the section "contents". Did you mean "content"?',
  ])
})
