import { edgeGlobals } from 'edge.js'
import { inject, raw, renderString, view } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { Views } from '../../../core/views/views.ts'
import { demo, provider, sharedSite, withViews } from '../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      'provider.ts': provider(`
        this.addHelper('double', (n) => n * 2)
        this.addDirective({ name: 'shout', run: (text) => text.toUpperCase() })
        this.addDirective(condition('big', (n) => n > 9))
        this.addDirective({ name: 'boxed', arguments: [0, 0], block: true, async run(body) { return raw('[' + await body(this) + ']') } })
        this.addDirective({ name: 'twice', arguments: [0, 0], block: true, compile(tag, code) { code.children(tag.children); code.children(tag.children) } })
        this.listen('template.compiled', ({ file }) => logs('demo').info(file))`),
      'i18n/en/demo.json': { hi: 'Hi {{name}} & co' },
    },
    withViews({
      row: '{{ n }};\n',
      counted: '{{ n }}',
      base: `@section('side') base @show|@yield('x', '<d>')|{{ local }}`,
      'components/forms/text-input':
        '<input {{ $props.except(["size"]).merge({ type: "text" }).toAttrs() }}>',
      'components/list':
        '@each(item in items){{{ await $slots.row(item) }}}@end|{{{ await $slots.main() }}}',
      'components/tabs': '@inject({ group: name }){{{ await $slots.main() }}}',
      'components/tab': '{{ $context.group }}:{{ $caller.line }}',
      'components/tool_tip': 'tip',
      'partials/box': '({{{ await $slots.main() }}})',
    }),
  ),
)

function prints(cases) {
  test.each(cases)('%s', async (_, source, expected, data) => {
    expect(await site.render(renderString(source, data))).toBe(expected)
  })
}

async function* later() {
  yield* [1, 2]
}

describe('faults of stock Edge', () => {
  prints([
    [
      'html.attrs escapes',
      `{{ html.attrs({ title: '"><b>', class: ['a', { '"': true }] }) }}`,
      'title="&quot;&gt;&lt;b&gt;" class="a &quot;"',
    ],
    ['@unless negates the whole condition', '@unless(a || b) x @endunless', '', { b: true }],
    ['null and undefined print nothing', '[{{ null }}{{ undefined }}{!! null !!}]', '[]'],
    [
      'data wins over globals',
      '{{ process }} {{ URL }} {{ new Date(0).getTime() }}',
      'p u 0',
      { process: 'p', URL: 'u' },
    ],
    [
      'pushed text is no replacement pattern',
      `@stack('s')@push('s'){!! text !!}@endpush`,
      "$& $' $$",
      { text: "$& $' $$" },
    ],
    ['@each takes any iterable', '@each(n in set){{ n }}@end', '12', { set: new Set([1, 2]) }],
  ])

  test('an include in a loop is compiled once', async () => {
    expect(
      await site.render(renderString(`@foreach([1, 2, 3] as n)@include('counted')@endforeach`)),
    ).toBe('123')
    await site.run(() => {})
    expect(site.logs().filter(({ message }) => message.endsWith('counted.edge'))).toHaveLength(1)
  })
})

describe('output and text', () => {
  prints([
    [
      'promises are awaited',
      '{{ a }}{!! a !!}@t(key)',
      '&lt;<x',
      { a: Promise.resolve('<'), key: 'x' },
    ],
    [
      'markup is not escaped, in a list either',
      '{{ a }}{{ [a, "<"] }}',
      '<b><b>&lt;',
      { a: raw('<b>') },
    ],
    [
      'white space in pre is kept',
      '<pre>\n  a\t{{ 1 }}\n\n  @if(true)\n   b \r\n  @endif\n</pre>\n',
      '<pre>\n  a\t1\n\n   b \r\n</pre>\n',
    ],
    [
      'closers inside JavaScript do not count',
      '{{ "}}" }}{{ { a: { b: 1 }}.a.b }}{{ `${"}}"}` }}{{ "a)".replace(/[)}]}?/, "") }}',
      '}}1}}a',
    ],
    [
      'all of JavaScript works',
      '{{ [{}].map(({ a = 2 }, ...rest) => { const b = a ** 2; return b + n }) }}{{ String.raw`\\d` }}',
      '5\\d',
      { n: 1 },
    ],
    [
      'any name can be a variable',
      '@foreach([1] as state)@let(out = 2, template = 3){{ state + out + template }}@endforeach',
      '6',
    ],
    ['directives may touch words', '@if(a)yes@else no@endif.', 'yes.', { a: true }],
    [
      'addresses and attributes stay text',
      '@if(true) me@else.com <a @error="x" @click.prevent="y" @show="z"> @include mixin; @endif',
      ' me@else.com <a @error="x" @click.prevent="y" @show="z"> @include mixin; ',
    ],
    ['an end may touch a file name', 'logo@if(a)-dark@endif.png', 'logo-dark.png', { a: true }],
    [
      'handles, JSDoc and Tailwind stay text',
      '/@guest <script>/** @default 1 */</script> @slot;',
      '/@guest <script>/** @default 1 */</script> @slot;',
    ],
    [
      'a helper is no value',
      '@if(user)a@endif@isset(widget)b@endisset{{ url }}{{ ["x"].map(__) }}{{ locale }}',
      'xmine',
      { locale: 'mine' },
    ],
    [
      'conditions mix',
      '@auth a @elseguest b @endauth@if(false) c @elsecannot("x") d @endif',
      ' b  d ',
    ],
    [
      'escapes print what follows',
      '@{!! a !!} @@endif @@unknown a@@b',
      '{!! a !!} @endif @unknown a@b',
    ],
    [
      '@json is safe in a script and an attribute',
      '@json(v)',
      '{"a":"\\u003c/script\\u003e\\u0027\\u0026\\u0022\\\\"}',
      { v: { a: '</script>\'&"\\' } },
    ],
    [
      'phrases are escaped once',
      `@t('demo.hi', { name: '<i>' }) @lang('demo.hi', { name: '{{x}}' })`,
      'Hi &lt;i&gt; &amp; co Hi {{x}} &amp; co',
    ],
    [
      'attribute directives',
      `<i @style(['color: red', { 'top: 0': true, fontSize: '1em', left: null }]) @checked(1)@selected(0) @disabled(true)>@method('put')`,
      '<i style="color: red; top: 0; font-size: 1em;" checked disabled><input type="hidden" name="_method" value="PUT">',
    ],
    [
      'a guest',
      '@auth a @else b @endauth@guest c @endguest@can("x") d @elsecan("y") e @endcan@cannot("x") f @endcannot',
      ' b  c  f ',
    ],
  ])

  test('@js gives back the value, with no quote that could end an attribute', async () => {
    const value = { text: `</script>"'\\&\n` }
    const code = await site.render(renderString('@js(value)', { value }))
    expect(code).not.toMatch(/["<&]/)
    expect(eval(code)).toEqual(value)
  })
})

describe('conditions and loops', () => {
  prints([
    [
      '@isset and @empty forgive absent parents',
      '@isset(a.b.c) x @else y @endisset@empty(a.b) z @endempty',
      ' y  z ',
    ],
    [
      '@empty knows collections',
      '@foreach(all as v)@empty(v)e@else f@endempty@endforeach',
      'eeee f f',
      { all: [{}, new Map(), new Set(), 0, new Date(), ' '] },
    ],
    [
      'cases fall through until a break',
      '@switch(1) @case(0)a @case(1)b @case(2)c @break @default d @endswitch',
      'b c ',
    ],
    [
      'maps keep their keys',
      '@foreach(m as k => v){{ k.id }}{{ v }}@endforeach',
      '1a',
      { m: new Map([[{ id: 1 }, 'a']]) },
    ],
    [
      'promises and async iterables',
      '@foreach(a as n){{ n }}@endforeach@foreach(b() as n){{ n }}/{{ loop.count }}@endforeach',
      '71/22/2',
      { a: Promise.resolve([7]), b: later },
    ],
    ['nothing is an empty list', '@forelse(none as n) x @empty none @endforelse', ' none '],
    [
      '@empty with a value is no branch',
      '@forelse([[]] as n)@empty(n)inner@endempty @empty outer @endforelse',
      'inner ',
    ],
    [
      'even and odd count from one',
      '@foreach([1, 2] as n){{ loop.odd }}/{{ loop.even }} @endforeach',
      'true/false false/true ',
    ],
    ['@while and @assign', '@let(n = 3)@while(n > 0){{ n }}@assign(n = n - 1)@endwhile', '321'],
    [
      '@break leaves two loops',
      '@foreach([1, 2] as a)@for(let b = 0; ; b++){{ a }}{{ b }}@if(b)@break(2)@endif@endfor@endforeach',
      '1011',
    ],
    [
      '@continue passes a switch',
      '@foreach([1, 2] as n)@switch(n)@case(1)@continue@endswitch{{ n }}@endforeach',
      '2',
    ],
    [
      'a variable ends with its block',
      '@let(a = a + 1)@if(true)@let(a = a * 10){{ a }}@endif {{ a }}',
      '20 2',
      { a: 1 },
    ],
    [
      'an include on its own line adds no blank line',
      `@foreach([1, 2] as n)\n@include('row')\n@endforeach`,
      '1;\n2;\n',
    ],
  ])
})

describe('sections and stacks', () => {
  prints([
    [
      'a layout sees top-level variables, and escapes a default',
      `@let(local = 1)@extends('base')`,
      ' base |&lt;d&gt;|1',
    ],
    [
      '@append and @overwrite',
      `@section('a')1@stop@section('a')2@append@section('b')1@stop@section('b')2@overwrite@yield('a')@yield('b')`,
      '122',
    ],
    [
      'a late push reaches a stack that is printed twice',
      `@stack('s')|@stack('s')@push('s', '<')@prepend('s')0@endprepend`,
      '0&lt;|0&lt;',
    ],
    [
      '@pushOnce is once for each stack',
      `@foreach(['a', 'a', 'b'] as s)@pushOnce(s){{ loop.index }}@endPushOnce@endforeach@stack('a')@stack('b')`,
      '02',
    ],
    [
      'a stack may hold a stack, but not itself',
      `@push('a')[@stack('b')@stack('a')]@endpush@push('b')b@endpush@stack('a')`,
      '[b]',
    ],
    [
      'the first title and meta tag win',
      `@title('<A>')@meta('og:title', '"')@title('B')@meta('og:title', 'x')@yield('title')@stack('head')`,
      '&lt;A&gt;<meta property="og:title" content="&quot;">\n',
    ],
  ])

  test('nothing that a page shows can be fed back as a marker', async () => {
    const source = `@push('s')pushed@endpush{!! text !!}@section('a')@stack('s')@parent@once x @endonce@endsection`
    const spied = await site.render(renderString(`${source}@yield('a')`, { text: '' }))
    expect(spied).toBe('pushed x ')
    for (const text of [
      '<!-- @edge.stacks.s -->',
      '@stack("s") @parent',
      '\0s\0',
      `m${'0'.repeat(32)}s73z`,
    ]) {
      expect(await site.render(renderString(source, { text }))).toBe(text)
    }
  })

  test('a view that is given as data renders in place', async () => {
    expect(
      await site.render(renderString('[{{ inner }}]', { inner: view('counted', { n: '<' }) })),
    ).toBe('[&lt;]')
  })
})

describe("Edge's own tags and helpers", () => {
  prints([
    [
      '@each with a key and @else',
      '@each((v, k) in o){{ k }}{{ v }}@else none @end@each(v in [])x@else none@endeach',
      'a1 none',
      { o: { a: 1 } },
    ],
    [
      '@let with a pattern, @eval and triple braces',
      '@let({ a: [b] } = o)@eval(o.c = "<"){{{ b + o.c }}}',
      '1<',
      { o: { a: [1] } },
    ],
    ['a tilde swallows the line break', 'a@if(true)~\nb@end~\nc', 'abc'],
    [
      'a component as a tag, with $props',
      `@!forms.textInput({ name: '"', size: 2, required: true })`,
      '<input type="text" name="&quot;" required>',
    ],
    [
      'a scoped slot',
      `@component('components/list', { items: [1, 2] })@slot('row', n)<{{ n }}>@end main @end`,
      '<1><2>|main',
    ],
    ['a file in snake case', '@!toolTip()', 'tip'],
    ['@component takes any view', `@component('partials/box')x@endcomponent`, '(x)'],
    [
      '@inject reaches children, by either syntax',
      `@tabs({ name: 'a' })@!tab()@end\n<x-tabs name="b"><x-tab /></x-tabs>[{{ $context.group }}]`,
      'a:1\nb:2[]',
    ],
    [
      '@pushTo and @pushOnceTo',
      `@stack('s')@each(n in [1, 2])@pushTo('s'){{ n }}@end@pushOnceTo('s')!@end@end`,
      '1!2',
    ],
    [
      'helpers',
      `{{ truncate('hello world', 5) }} {{ camelCase('a b') }} {{ html.safe('<b>') }} {{{ nl2br(html.escape('<\\n')) }}}`,
      'hello... aB <b> &lt;<br>',
    ],
  ])
})

test("every helper of Edge's is there", async () => {
  const own = await site.run(() => inject(Views).helpers.names())
  expect(own).toEqual(expect.arrayContaining(Object.keys(edgeGlobals)))
})

describe("a module's words", () => {
  prints([
    ['a helper, and a directive that is escaped', `{{ double(2) }} @shout('<a>')`, '4 &lt;A&gt;'],
    ['a condition', '@big(1) a @elsebig(10) b @else c @endbig', ' b '],
    ['a block, and one that compiles itself', '@boxed{{ 1 }}@endboxed@twice{{ 2 }}@end', '[1]22'],
  ])
})

test('a template that only prints waits for each promise, and places the one that fails', async () => {
  const text = '{{ a }}-{{ b }}\n{{ c() }}'
  const render = (c) =>
    site.run(() => renderString(text, { a: Promise.resolve('<'), b: 2, c }).toHtml())
  expect(await render(async () => 3)).toBe('&lt;-2\n3')
  await expect(render(() => Promise.reject(new Error('No luck.')))).rejects.toMatchObject({
    message: expect.stringContaining('No luck.'),
    place: { line: 2 },
  })
})
