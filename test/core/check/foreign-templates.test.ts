import { renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { TEMPLATE_SPELLINGS } from '../../../core/kernel/mistakes/template-spellings.ts'
import { siteFolder } from '../../support/cli.ts'
import {
  demo,
  failureOf,
  moduleFiles,
  provider,
  routes,
  sharedSite,
  siteFor,
  stateOf,
  themeFiles,
  warningsOf,
} from '../../support/sites.ts'

/** A template, the text at which its warning points, and a part of that warning. */
const MISTAKES = [
  [`@push('nowhere') x @endpush`, '@push', "@stack('nowhere')"],
  [`@pushOnce('script') x @endpushOnce`, '@push', 'the stack "script"'],
  [`<x-in-content>Body</x-in-content>`, '<x-', "@block('slot')"],
  [`@component('in-default') Body @end`, '@comp', 'never prints the body'],
  [`<x-card><x-slot:footer>F</x-slot:footer></x-card>`, '<x-card', 'the slot "footer"'],
  [`<x-in-main><x-slot:main>M</x-slot:main>Body</x-in-main>`, '<x-slot', 'is the body itself'],
  [`<x-card>@block('header') H @endblock</x-card>`, '@block', '<x-slot:header>'],
  [`<x-header-only>@block('header') H @endblock</x-header-only>`, '<x-', '<x-slot:header>'],
  [`<x-label text="a">Body</x-label>`, '<x-', 'its prop "children"'],
  [`<x-listed />`, '<x-', 'the prop "article"'],
  [`{{ items|length }}`, 'length', 'items.length'],
  [`@if(items|length > 0) @endif`, 'length', 'items.length'],
  [`<x-card count={items|length} />`, 'length', 'items.length'],
  [`@foreach(items|reverse as item) @endforeach`, 'reverse', 'toReversed'],
  [`<div {{ items|render }}>`, 'render', '{{ attributes }}'],
  [`{{ items|json_encode }}`, 'json', '@json('],
  [`{{ items | shuffled }}`, 'shuffled', 'shuffled(value)'],
  [`<?php echo 1 ?>`, '<?', '{{ value }}'],
  [`<p><?= 1 ?>`, '<?', 'is PHP'],
  [`{% if items %} x {% endif %}`, '{%', '@if(value)'],
  [`{# note #}`, '{#', '{{--'],
  [`@embed('card') @endembed`, '@embed', '<x-slot:header>'],
  [`@macro('button') @endmacro`, '@macro', 'views/components/'],
  [`@whatever(1)`, '@what', '@@whatever'],
  [`@if(false) {{ noSuchHelper(1) }} @endif`, 'noSuch', 'addHelper()'],
  [`{{ csrf_field() }}`, 'csrf', '@csrf'],
  [`{{ set_title('a') }}`, 'set_', '@title('],
  [`{{ add_meta('a', 'b') }}`, 'add_', '@meta('],
  [`{{ form_errors() }}`, 'form_', 'errors.first('],
  [`{{ has_flash('a') }}`, 'has_', "flash('success')"],
  [`{{ form_action('send') }}`, 'form_', '<form'],
  [`{{ route_data('title') }}`, 'route_', 'routeData.title'],
  [`{{ controller('a') }}`, 'contr', 'class component'],
  [`{{ count(items) }}`, 'count', 'items.length'],
  [`{{ hookable_metadata.context.form }}`, 'hookable', 'plain variables'],
  [`{{ Str.limit('a', 1) }}`, 'Str', 'truncate('],
  [`{{ day.format('d.m.Y') }}`, 'format', 'formatDate('],
  [`{{ formatDate(day, 'd.m.Y') }}`, 'formatDate', "'2-digit'"],
  [`{{ url('demo.show', { id: 1 }) }}`, 'url', "route('demo.show', values)"],
  [`{{ url('demo.list') }}`, 'url', "route('demo.list')"],
  [`{{ url('home') }}`, 'url', "route('home')"],
  [`{{ yoyo_update() }}`, 'yoyo_', 'Leave it out'],
  [`@foreach(items as item) {{ loop.index0 }} @endforeach`, 'index0', 'loop.iteration'],
  [`{{ h('Card') }}`, 'h(', "h('x-card'"],
  [`@js alert({{ JSON.stringify(items) }}) @endjs`, 'JSON', '@json('],
  [`<script>go({{ JSON.stringify(items) }})</script>`, 'JSON', '@json('],
]

const SOUND = `@let(first = 1) {{ 4 | first }} {{ flags | 2 }} {{ flags | mask }} {{ flags || length }}
{{ shout('a') }} {{ twice(2) }} {{ absent?.(1) }} @if(optional) {{ optional() }} @endif {{ parseInt('1') }}
@foreach([shout] as each) {{ each('a') }} @endforeach {{ url('/about', { absolute: true }) }} {{ url('feed.xml') }}
<style>@media(min-width: 1px){#a{color:#000}}</style> <code>@media(print)</code> {{ h('Envelope') }}
<script type="application/ld+json">{ "@context": "x" }</script> { "@context": "x", "@type": "y" }
<a @click="go()" @keyup.enter="go()" data-a="{{ JSON.stringify(items) }}">ann@example.org, @ann (the editor)</a>
<?xml version="1.0"?> @verbatim {% if a %} {# b #} <?php @endverbatim {{-- {% if a %} --}}
<x-card><x-slot:header>H</x-slot:header>Body</x-card> <x-closed>Body</x-closed> <x-outer>Body</x-outer>
<x-listed article="a" /> <x-passing>Body</x-passing> <x-in-content><x-slot:content>C</x-slot:content></x-in-content>
{{ url('list') }} @foreach([{ id: 1 }] as attributes) {{ attributes.id }} @endforeach
@push('own') x @endpush @stack('own') @push('scripts') y @endpush`

const FILES = {
  ...Object.fromEntries(MISTAKES.map(([text], row) => [`views/rows/${row}.edge`, `\n${text}`])),
  'views/sound.edge': SOUND,
  'views/elsewhere.edge': `<x-posts /> <x-stringy /> <x-stringy-class /> {{ widget('stringy') }}
    <x-layout>Body</x-layout> <x-stringy-live /> <x-bag id="a" />`,
  'views/live.edge': `<html>@stack('scripts') @push('scr' + 'ipts') @endpush @stack('styles') <x-quiet /></html>`,
  'views/components/quiet.edge': '<p yoyo:props="a"></p>',
  'views/components/header-only.edge': `@block('header') Default @endblock`,
  'views/components/bag.edge': `{{ attributes['id'] }} {{ attributes.title }} {{ attributes.get('id') }}`,
  'components/stringy-live.ts': `export default class extends LiveComponent { render() {\n  return '<b>hi</b>' } }`,
  'views/partials/inner.edge': '{{ slot }}',
  'views/components/card.edge': `@block('header') Default @endblock {{ slot }}`,
  'views/components/closed.edge': '@if(false) {{ slot }} @endif',
  'views/components/outer.edge': `@include('demo::partials.inner')`,
  'views/components/in-content.edge': `@block('content') Default @endblock`,
  'views/components/in-default.edge': `@block('default') Default @endblock`,
  'views/components/in-main.edge': `@block('main') Default @endblock {{ slot }}`,
  'views/components/listed.edge': `@props(['article', 'note']) {{ article }} {{ note ?? '' }}`,
  'views/components/posts.edge': '@foreach(posts as post) @endforeach',
  'components/posts.ts': 'export default class extends Component { getPosts() { return [] } }',
  'components/layout.ts': `export default function (props, children) { return h('main', {}, children) }`,
  'components/label.ts': `export default (props) => h('b', {}, props.text)`,
  'components/passing.ts': `export default (props) => h('b', { ...props })`,
  'components/stringy.ts': 'export default async function () {\n  return `<h1>Hello</h1>` }',
  'components/stringy-class.ts': `export default class extends Component { render() {\n  return '<b>hi</b>' } }`,
  'widgets/stringy.ts': `export default defineWidget({ name: 'stringy',\n  render: () => '<b>hi</b>' })`,
  'provider.ts': provider(`this.addHelper('twice', (n) => n * 2)`),
  'routes.ts': routes(`const count = 1
    const data = { items: [1], day: new Date(), flags: 4, mask: 1, shout: (text) => text }
    router.get('/show/{name}', () => view('demo::' + request().params.name, data)).name('demo.show')
    router.get('/list', () => '').name('demo.list'); router.get('/start', () => '').name('home')
    router.get('/code', () => h('p', {}, url('demo.show', { id: 1 }),
      formatDate(0, 'd.m.Y'),
      h('Card'), component('in-content', {}, { slot: 'Body' })))`),
}
const HOOKS = {
  'layout.footer': { a: { component: 'card', props: { resource: '@=_context.resource' } } },
}
const files = moduleFiles('demo', FILES, { hooks: HOOKS })
const development = await sharedSite({ modules: ['demo'], files, env: { NODE_ENV: 'development' } })

const ELSEWHERE = [
  /getPosts\(\) does not stand in.*posts\.edge:1:10/,
  /returns HTML as a string.*components\/stringy\.ts:2:10/,
  /returns HTML as a string.*stringy-class\.ts:2:10/,
  /returns HTML as a string.*stringy-live\.ts:2:10/,
  /returns HTML as a string.*widgets\/stringy\.ts:2:17/,
  /layout\.ts:\d+:\d+.*props\.children/,
  /bag\.edge:1:4.*attributes\.get\('id'\)/,
  /bag\.edge:1:27.*attributes\.get\('title'\)/,
  /"@=_context.resource".*module\.json:\d+:\d+/,
]
const placeOf = ([text, at], row) => `rows/${row}.edge:2:${text.indexOf(at) + 1}`
const loggedBy = async (path) => {
  const before = warningsOf(development).length
  await development.get(path)
  return warningsOf(development).slice(before)
}

test.each(MISTAKES.map((each, row) => [...each, row]))(
  'development warns of %s',
  async (text, at, said, row) => {
    const warnings = await loggedBy(`/show/rows.${row}`)
    expect(warnings).toEqual([expect.stringContaining(`${placeOf([text, at], row)})`)])
    expect(warnings[0]).toContain(said)
  },
)

test('development says nothing of what only looks like a mistake', async () => {
  expect(await loggedBy('/show/sound')).toEqual([])
  expect((await development.get('/show/sound')).status).toBe(200)
})

test('development warns once of what components and hook entries get wrong', async () => {
  await development.get('/show/elsewhere')
  await development.get('/show/elsewhere')
  const warnings = warningsOf(development).filter((text) => !/rows\/|routes\.ts/.test(text))
  expect(warnings).toHaveLength(ELSEWHERE.length)
  expect(warnings).toEqual(
    expect.arrayContaining(ELSEWHERE.map((each) => expect.stringMatching(each))),
  )
})

test("a live component's own pushes are not blamed on the page", async () => {
  expect(await loggedBy('/show/live')).toEqual([])
})

test('a helper that is misused in code is reported once, at its call', async () => {
  expect(await loggedBy('/code')).toEqual([
    expect.stringMatching(/makes an element.*routes\.ts:7:/),
    expect.stringMatching(/"in-content" never prints the body/),
  ])
  expect(warningsOf(development).filter((text) => /routes\.ts:[56]:/.test(text))).toEqual([
    expect.stringContaining('url() takes a path'),
    expect.stringContaining('formatDate() ignores'),
  ])
})

test('flute check says the same of the templates, and nothing else', async () => {
  const folder = siteFolder({
    ...files,
    ...themeFiles('own', {
      'views/partials/a.edge': '{{ noSuchHelper(1) }} {{ twice(1) }} {{ menu("main") }}',
    }),
  })
  await folder.flute('module:install', 'demo')
  const { errors, warnings } = await folder.json('check')
  const said = warnings
    .filter(({ file }) => !file?.endsWith('routes.ts'))
    .map(
      ({ message, file, line, column, hint }) => `${message} (${file}:${line}:${column}) ${hint}`,
    )
  expect(errors).toEqual([])
  const expected = [
    ...MISTAKES.map(
      (each, row) => (text) => text.includes(`${placeOf(each, row)})`) && text.includes(each[2]),
    ),
    ...[...ELSEWHERE, /noSuchHelper.*partials\/a\.edge:1:4/].map(
      (pattern) => (text) => pattern.test(text),
    ),
  ]
  expect(said.filter((text) => !expected.some((fits) => fits(text)))).toEqual([])
  expect(expected.flatMap((fits, row) => (said.some(fits) ? [] : row))).toEqual([])
})

test.each([
  [`{{ csrf_field() }}`, 'Write @csrf.'],
  [`{{ route_data('title') }}`, 'Write routeData.title.'],
  [`{{ Str.limit('a', 1) }}`, 'Write truncate(text, 100).'],
  [`{{ hookable_metadata.context.form }}`, 'plain variables'],
  [`{{ day.format('d.m.Y') }}`, 'Write formatDate('],
  [`{{ day|default('a') }}`, "Write value || 'fallback'."],
  [`{{ component('demo::partials.inner') }}`, "view('demo::partials.inner')"],
  [`{{ Str::limit($text, 5) }}`, 'Write: truncate(text, 5)'],
  [`{{ Str::of($text) }}`, 'There is no Str.of().'],
  [`{{ ucfirst($text) }}`, 'text.charAt(0)'],
  [`{{ $day->format('d.m.Y') }}`, 'Write formatDate('],
  [`{{ route('a', ['id' => $a->id]) }}`, "Write: route('a', { 'id': a.id })"],
  [`@props(['article', 'showExcerpt' => true])`, "Write: ['article', { 'showExcerpt': true }]"],
  [
    `@props(['a' => [1, 2], 'b' => ['c' => 1, 'd' => 2]])`,
    "Write: { 'a': [1, 2], 'b': { 'c': 1, 'd': 2 } }",
  ],
  [`{{ day ~ 'a' }}`, "Write text + '!'."],
  [`@if(day and day) @endif`, 'Write value && text.'],
  [`@if(not day) @endif`, 'Write !value.'],
  [`{{ items.isEmpty() }}`, 'Write items.length === 0.'],
  [`{{ $a and $b }}`, /not PHP\.$/],
])('the error for %s says what to write', async (text, hint) => {
  const markup = renderString(text, { day: new Date(), items: [] })
  expect((await failureOf(plain.render(markup))).hint).toMatch(hint)
})

const plain = await sharedSite(
  demo(
    {
      'views/components/card.edge': '@block("header") @endblock {{ slot }}',
      'views/components/name.edge': '<p></p>',
      'views/partials/inner.edge': '',
      'routes.ts': routes(`router.get('/named', () => '').name('name')
        router.post('/run', () => renderString(request().get('code'), { text: 'a', number: 1, items: [{}], value: {}, date: new Date(), attributes: '' }))`),
    },
    {
      theme: 'own',
      files: themeFiles('own', { 'views/partials/name.edge': '', 'assets/app.ts': '' }),
      config: { views: { strict: true } },
    },
  ),
)

const suggested = Object.values(TEMPLATE_SPELLINGS)
  .flatMap(Object.values)
  .flatMap((hint) => /^Write (.*)\.$/.exec(hint)?.[1] ?? [])
  .filter((code) => !code.includes('(…)'))

test.each([...new Set(suggested)])('the hint %s renders', async (code) => {
  const template = /^[@{<]/.test(code) ? code : `{{ ${code} }}`
  const end = /^@if(?!.*@endif)/.test(code) ? ' @endif' : ''
  const { status, text } = await plain.post('/run', { json: { code: template + end } })
  expect(status).toBe(200)
  expect(text).not.toMatch(/(?<!\w)@[a-z]/)
})

test.each([
  ['template', 'Call it "view".'],
  ['configuration', 'Call it "props"'],
])("a hook entry's key %s is given Flute's name", async (key, hint) => {
  const site = await siteFor({
    files: moduleFiles('demo', {}, { hooks: { 'a.b': { c: { [key]: 'd' } } } }),
  })
  expect((await stateOf(site, 'demo')).problem).toMatchObject({
    message: expect.stringContaining(hint),
    line: 9,
  })
})

test('no bundled page has a warning in development', async () => {
  const modules = ['account', 'admin', 'blog', 'collections', 'editor', 'media', 'menus', 'widgets']
  const site = await siteFor({ modules, env: { NODE_ENV: 'development' } })
  const paths = new Set(['/', '/blog', '/login', '/nowhere'])
  for (const path of paths) await site.get(path)
  await site.signIn({ roles: ['admin'] })
  for (const path of paths.add('/admin')) {
    const { text } = await site.get(path)
    for (const [, link] of text.matchAll(/href="(\/(?:admin|account|editor)[\w/-]*)"/g))
      paths.add(link)
  }
  expect(paths.size).toBeGreaterThan(15)
  expect(warningsOf(site)).toEqual([])
})
