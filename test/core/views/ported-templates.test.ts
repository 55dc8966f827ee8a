import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { runInNewContext } from 'node:vm'
import { Edge } from 'edge.js'
import { inject, renderString } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { unknownDirectives } from '../../../core/features/warnings/foreign-syntax.ts'
import { Outline } from '../../../core/features/warnings/outline.ts'
import { SourceText } from '../../../core/kernel/text-file.ts'
import { Views } from '../../../core/views/views.ts'
import { demo, provider, sharedSite, siteFor, withViews } from '../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      'provider.ts': provider(`
        this.addDirective({ name: 'includeOnly', run: (text) => 'own ' + text })
        this.addDirective({ name: 'endfragment', arguments: [0, 0], run: () => 'own end' })`),
      'assets/declares.js': `function greet() { return word + ++count }\nconst word = 'hi'; let count = 0; var App = App || { a: 1 }`,
      'assets/acts.js': `const word = 'other'; function open() {}\nvar App = App || {}; App.b = 2 // end`,
      'assets/umd.js': `(function (root, make) { if (typeof module === 'object') module.exports = make(); else root.Lib = make() })(this, () => 7)`,
      'assets/module.js': `export {}; function hidden() {}; globalThis.ran = hidden.length`,
    },
    withViews({
      'components/bag': '{{ show(attributes.except("show")) }}',
      'components/box': '<div{{ attributes }}>{{ slot }}</div>',
      'components/wrap': '{{ slot }}',
      'components/holder': '<x-sized />',
      'components/sized': `@aware({ size: 'm' })\n@props({ size: 'xs' })\n\n{{ size }}`,
      'components/field': `@props(['name', { id: name + '!', hint: id, url: null, link: url('/a') }]){{ hint }} {{ link }}`,
      'components/keyword': `{{ class ?? default }} {{ JSON.stringify({ for }) }}`,
      'components/opening': `{{-- About --}}\n\n@let(a = 1)\n\n@if(a)\n  <b></b>@endif`,
      'components/actual': '{{ slot.hasActualContent() }}',
      'components/edge': '{{ $props.first }} {{ $props.only(["filter"]).toAttrs() }}',
      'components/apart': `@props(['note']){{ note }}/{{{ await $slots.note() }}}`,
      'components/bool': 'component {{ on }}',
    }),
  ),
)

const render = (source, data) => site.render(renderString(source, data))

function prints(cases) {
  test.each(cases)('%s', async (source, expected, data) => {
    expect(await render(source, data)).toBe(expected)
  })
}

describe('directives', () => {
  const chain = `@pushIf(n === 1, 'a')A @elsePushIf(n === 2, 'b')B @elsePush('c')C @endPushIf[@stack('a')|@stack('b')|@stack('c', '<')]`
  prints([
    [chain, '[A ||&lt;]', { n: 1 }],
    [chain, '[|B |&lt;]', { n: 2 }],
    [chain, '[||C ]', { n: 3 }],
    [`@stack('a', 'none')@push('a', 'late')`, 'late'],
    [`@hasStack('a') yes @else no @endif`, ' no '],
    [`@if(true)@set('x') <b>{{ n }}</b> @endset @endif{{ x }}`, ' <b>&lt;</b>', { n: '<' }],
    [`@let(x = 1)@set('x')two @endset{{ x }}`, 'two'],
    [`<p @end = "a" @class = 'b'>`, `<p @end = "a" @class = 'b'>`],
    [`{{ html ?? 'none' }}@if(state) set @endif{{ state.a }}`, 'none1', { a: 1 }],
    [`{{ state ?? 'none' }}`, 'open', { state: 'open' }],
  ])

  test('@session gives a value of the session', async () => {
    const source = `@eval(session().set('a', 'kept'))@session('a'){{ value }}@endsession @session('b')x @else none @endsession`
    await site.write({
      'modules/demo/routes.ts': `import { renderString } from 'flute-cms'
        export default (router) => router.get('/s', () => renderString(${JSON.stringify(source)}))`,
    })
    expect((await site.get('/s')).text).toBe('kept  none ')
  })
})

describe('words that were text in the first release', () => {
  const texts = [
    'Ask @session or @fragment, @bool (true), @aware(of this) and @set(1, 2).',
    `@session('unended') @hasStack('unended') @endset @elsePush('x') @aware(it's)`,
  ]
  prints([
    ...texts.map((text) => [text, text]),
    [`@includeOnly('x') @endfragment`, 'own x own end'],
    [`@!bool({ on: 1 })`, 'component 1'],
  ])
})

test('what stays text has a hint', async () => {
  const { language } = await site.run(() => inject(Views))
  const source = new SourceText('a.edge', `@auth('admin') @endauth @vite('a.js') @set('a', 1)`)
  const findings = unknownDirectives(new Outline(source, language), language, { has: () => false })
  expect(findings.map(({ hint }) => hint)).toEqual(
    ['@can(', '@at(', '@let('].map((each) => expect.stringContaining(each)),
  )
})

describe('attributes', () => {
  test.each([
    [(bag) => bag.whereDoesntStartWith(['data-', 'on']), 'id="a" help-text=""'],
    [(bag) => bag.thatStartWith('data-').first(), '2'],
    [(bag) => bag.filter((value, name) => value === 'a' && name === 'id'), 'id="a"'],
    [(bag) => bag.onlyProps(['helpText', { id: 1 }]), 'id="a" help-text=""'],
    [(bag) => bag.exceptProps({ helpText: 1, id: 1, on: 1 }), 'data-n="2"'],
    [(bag) => [bag.has('id', 'x'), bag.hasAny('id', 'x'), bag.missing('x')], 'false,true,true'],
    [(bag) => [bag.isEmpty(), bag.only('x').isNotEmpty()], 'false,false'],
    [(bag) => [bag.filled('help-text'), bag.boolean('on')], 'false,true'],
    [(bag) => bag.when(1, (it) => it.only('id')).unless(1, (it) => it.only('x')), 'id="a"'],
    [(bag) => bag.only('x').merge({ rel: bag.prepends('me') }), 'rel="me"'],
  ])('%s', async (show, expected) => {
    expect(await render('<x-bag :show id="a" data-n="2" help-text="" on />', { show })).toBe(
      expected,
    )
  })

  prints([
    ['<x-box /><x-box id="a" />', '<div></div><div id="a"></div>'],
    [`<x-box class="a" :attributes="{ class: 'b' }" />`, '<div class="a b"></div>'],
    [`<x-box class="a" @class({ b: false }) />`, '<div class="a"></div>'],
    [`<h{{ 2 }}{{ html.attrs({ id: 'a' }) }}>`, '<h2 id="a">'],
    [`<{{ 'p' }} a="b"{!! html.attrs({ id: 'a' }) !!}>`, '<p a="b" id="a">'],
    [`x{{ html.attrs({ id: 'a' }) }}`, 'xid="a"'],
    ['<x-edge first="1" filter="f" />', '1 filter="f"'],
  ])
})

describe('props and slots', () => {
  prints([
    ['<x-sized />', 'm'],
    ['<x-holder size="l" />', 'l'],
    ['<x-wrap size="l"><x-wrap><x-sized /><x-sized size="s" /></x-wrap></x-wrap>', 'ls'],
    ['<x-wrap size="l">@cache<x-sized />@endcache</x-wrap>', 'm'],
    ['<x-field name="n" url="u" />', 'n! /a'],
    ['<x-keyword default="d" for="f" />', 'd {&quot;for&quot;:&quot;f&quot;}'],
    ['(<x-opening />)', '(<b></b>)'],
    ['<x-actual><!-- a --></x-actual> <x-actual><!-- a -->b</x-actual>', 'false true'],
    [`<x-apart note="a">@slot('note')b @end</x-apart>`, 'a/b'],
  ])
})

test.each([
  'Hello\n@if(true)~\n a\n@end\nb',
  'Hello\n@if(false)~\n a\n@end\nb',
  'Hello\n@if(true)\n a\n@end~\nb',
  'A\n@if(false)\nx\n@end~\nB',
  'A\n@each(x in [1, 2])~\n{{ x }}\n@end\nB',
  'A\n@if(false)~\nx\n@else~\ny\n@end\nB',
])('a ~ joins lines as in Edge: %j', async (source) => {
  expect(await render(source)).toBe(await new Edge().renderRaw(source))
})

test.each([
  ['www.example.org/a?b=1.', '<a href="https://www.example.org/a?b=1">www.example.org/a?b=1</a>.'],
  ['readme.md, www.x and awww.so.cute', 'readme.md, www.x and awww.so.cute'],
  ['~~https://a.org/~b~~, c', '<s><a href="https://a.org/~b">https://a.org/~b</a></s>, c'],
])('markdown finds the bare addresses in %s', async (text, expected) => {
  expect(await render('{{ markdown(text) }}', { text })).toBe(`<p>${expected}</p>\n`)
})

describe('@at', () => {
  /** Runs a script as the browser would, and gives its tag. */
  async function load(name, page) {
    const tag = await render(`@at('demo::${name}')`)
    const { text } = await site.get(/src="(.+?)"/.exec(tag)[1])
    runInNewContext(tag.includes('"module"') ? `(() => { 'use strict'; ${text}\n})()` : text, page)
    return tag
  }

  test('a script that an earlier Flute stored as an empty build is built anew', async () => {
    const own = await siteFor(
      demo({ 'assets/a.js': 'function greet() {}' }, { env: { NODE_ENV: 'development' } }),
    )
    const served = async () => {
      const tag = await own.render(renderString(`@at('demo::a.js')`))
      return (await own.get(/src="(.+?)"/.exec(tag)[1])).text
    }
    await served()
    const [file] = readdirSync(`${own.root}/storage/assets`).map(
      (name) => `${own.root}/storage/assets/${name}`,
    )
    const { stamps } = JSON.parse(readFileSync(file, 'utf8'))
    writeFileSync(`${own.root}/public/assets/a-0.js`, '')
    writeFileSync(file, JSON.stringify({ name: 'a-0.js', files: ['a-0.js'], stamps }))
    expect(await served()).toContain('greet')
  })

  test('a classic script gives the page what it declares, and one that acts still waits', async () => {
    await site.write({
      'modules/demo/assets/typed.ts': 'function twice(n: number) { return n * 2 }',
    })
    const page = { open: 'native' }
    expect(await load('declares.js', page)).toMatch(/^<script src=/)
    expect(await load('acts.js', page)).toMatch(/^<script type="module"/)
    for (const name of ['typed.ts', 'umd.js', 'module.js']) await load(name, page)
    const seen =
      'count = 4; JSON.stringify([greet(), count, App, open, twice(2), Lib, ran, typeof hidden])'
    expect(JSON.parse(runInNewContext(seen, page))).toEqual([
      'hi5',
      5,
      { a: 1, b: 2 },
      'native',
      4,
      7,
      0,
      'undefined',
    ])
  })

  prints([
    [
      `@at('https://a.test/b.js')@at('https://a.test/b.js')`,
      '<script src="https://a.test/b.js"></script>',
    ],
    [`@at('//a.test/css2?b&c')`, '<link rel="stylesheet" href="//a.test/css2?b&amp;c">'],
    [`@at('https://a.test/b', { alt: 'B' })`, '<img src="https://a.test/b" alt="B">'],
  ])
})
