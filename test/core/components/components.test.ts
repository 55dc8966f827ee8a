import { component, describeError, h, renderString } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { demo, failureOf, provider, sharedSite, siteFor, withViews } from '../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      'tone.ts': `export const Tone = new Token('Tone'); export class Prices { of(sku) { return sku.length } }`,
      'provider.ts': `import { Tone, Prices } from './tone.ts'; ${provider('', `register(c) { c.value(Tone, 'plain').singleton(Prices) }`)}`,
      'components/price.ts': `import { Prices } from '../tone.ts'
        export default class extends Component {
          static props = { sku: z.string(), taxRate: z.number() }
          sku; taxRate = 1; cents = 0; reads = 0; #prices = inject(Prices)
          async mount() { this.cents = await this.#prices.of(this.sku) }
          get total() { this.reads++; return this.cents * this.taxRate }
          get doubled() { return this.total * 2 }
          get unused() { throw new Error('never read') }
          format(n) { return this.sku + n }
        }`,
      'views/components/price.edge':
        '<b {{ attributes }}>{{ total }} {{ doubled }} {{ format(total) }} {{ reads }} {{ slot }}</b>@if(false){{ unused }}@endif',
      'components/toned.ts': `import { Tone } from '../tone.ts'
        export default class extends Component { tone = ''; provide(c) { c.value(Tone, this.tone) } render() { return renderString('{{ slot }}') } }`,
      'components/badge.tsx': `import { Tone } from '../tone.ts'
        export default async function Badge({ helpText, children, footer, ...rest }) {
          await null
          return <i class={['badge', { on: true }]} title={helpText} {...rest}>{inject(Tone)}{children}{footer}{false}{[1, '<']}</i>
        }`,
      'components/all.tsx': `import Price from './price.ts'; import Badge from './badge.tsx'
        export default () => <><Price sku="ab"><Badge>{'<'}</Badge></Price><x-show a={1}>s</x-show><br />{renderString('{{ n }}', { n: 2 })}</>`,
      'components/faulty.tsx': `export default function Faulty() {\n  throw new Error('inside')\n}`,
      'views/components/card.edge': 'module card',
    },
    withViews({
      'components/show': '{{{ JSON.stringify(attributes.all()) }}}{{ slot }}',
      'components/forms/input/index': '<input {{ attributes }}>',
      'components/base': `[@yield('content')]`,
      'components/modal': `@extends('components.base')@section('content'){{ slot }}@endsection`,
      'components/alert': `@extends('parent::components.alert')`,
      'components/wrap': '<x-forms.input class="a" {{ attributes }} />',
      'components/attrs': `{{ eval(attributes) }}`.replace('eval', 'use'),
      'components/typed': `@props({ title: z.string().describe('The heading'), size: z.enum(['s', 'l']).default('s'), n: z.number().optional(),
        tags: z.array(z.string()).default([]), at: z.instanceof(Date).optional(), run: z.function().optional(), id: z.union([z.string(), z.number()]).optional() })
{{ title }}{{ size }}{{ run?.() }}`,
      'components/panel': `@block('head')Default@endblock|@block('slot')Empty@endblock|{{ head?.attributes }}|{{ slot.isEmpty() }}`,
      'components/assets': `@css .a { color: {{ colour }} } @endcss@js if (a<Max && b>1) go() @endjs{{ uid() }}={{ uid() }},{{ uid('x') }};`,
    }),
  ),
)
const render = (source, data) => site.render(renderString(source, data))

test.each([
  [
    'static, bare and unquoted',
    `<x-show a="x &amp; y" b c=d e='' />`,
    '{"a":"x & y","b":true,"c":"d","e":""}',
  ],
  [
    'interpolated',
    `<x-show a="{{ text }}-{{ "q" }}@if(n) on @endif" b="{{ later }}" />`,
    '{"a":"<&amp;>-q on ","b":"soon"}',
  ],
  [
    'bound, with a bracket inside',
    '<x-show :a="n > 1 ? [n] : null" ::b="c" :n />',
    '{"a":[2],":b":"c","n":2}',
  ],
  [
    'JSX style',
    '<Show {n} important count={n + 1} {...rest} s={{ a: "}" }}>{{ n }}</Show>',
    '{"n":2,"important":true,"count":3,"r":1,"s":{"a":"}"}}2',
  ],
  [
    'directives and events',
    `<x-show class="a" @class({ b: n }) @disabled(!n) @click.stop="go()" />`,
    '{"class":"a b","disabled":false,"@click.stop":"go()"}',
  ],
  ['dynamic', `<x-dynamic-component :component="'sh' + 'ow'" a="1" />`, '{"a":"1"}'],
  ['a helper', `{{ component('show', { a: 1 }, { slot: '<' }) }}`, '{"a":1}&lt;'],
  [
    'folders and namespaces',
    '<Forms.Input /><x-demo::card /> <Demo::Card /> <x-card />',
    '<input >module card module card module card',
  ],
  [
    'passed on',
    '<x-wrap class="b" :title="text" />',
    '<input class="a b" title="&lt;&amp;amp;&gt;">',
  ],
  ['after an empty style', '<svg><style/></svg><x-show />', '<svg><style/></svg>{}'],
  [
    'names that HTML spells its own way',
    '<Forms.Input className="a" :draggable="false" />',
    '<input class="a" draggable="false">',
  ],
  [
    'upper-case HTML',
    '<DIV><P>a<BR></P><Table></Table></DIV>',
    '<DIV><P>a<BR></P><Table></Table></DIV>',
  ],
  [
    'scripts, styles, comments and values',
    `<script>a<Show && "<x-show />"</script><STYLE>/*<Show/>*/</STYLE><!-- <Show> --><a title="<Show>"><Show />`,
    `<script>a<Show && "<x-show />"</script><STYLE>/*<Show/>*/</STYLE><!-- <Show> --><a title="<Show>">{}`,
  ],
])('a call: %s', async (_, source, expected) => {
  expect(
    await render(source, { n: 2, text: '<&amp;>', rest: { r: 1 }, later: Promise.resolve('soon') }),
  ).toBe(expected)
})

test.each([
  [
    (a) => a.merge({ class: 'x', style: 'top: 0', id: 'd', role: 'r' }),
    'class="x own" style="top: 0; left: 0;" id="i" role="r"',
  ],
  [(a) => a.defaults({ class: 'x', role: 'r' }).except('style', 'id'), 'class="own" role="r"'],
  [(a) => a.class(['x', { y: true, z: false }]).only(['class']), 'class="x y own"'],
  [(a) => [a.has('id'), a.has('toString'), a.get('id'), a.get('no', 'd')].join(), 'true,false,i,d'],
])('attributes: %s', async (use, expected) => {
  expect(await render('<x-attrs :use="use" class="own" style="left: 0" id="i" />', { use })).toBe(
    expected,
  )
})

test('names that would break out of a tag are refused', async () => {
  const rest = { 'a onload=x': 1 }
  for (const markup of [
    renderString('<Forms.Input {...rest} />', { rest }),
    h('a', rest),
    renderString('{{ html.attrs(rest) }}', { rest }),
  ]) {
    expect((await failureOf(site.render(markup))).code).toBe('E_ATTRIBUTE_NAME')
  }
  expect(() => h('a><script')).toThrow("cannot be an element's name")
})

describe('props', () => {
  test('a schema passes right values, and fills in defaults', async () => {
    expect(
      await render(
        `<x-typed title="T" :at="new Date()" :run="() => 7" :id="1" :tags="['a']" :n="null" />`,
      ),
    ).toBe('Ts7')
    expect(await render('<x-typed size="l"><x-slot:title><b>T</b></x-slot></x-typed>')).toBe(
      '<b>T</b>l',
    )
  })

  test.each([
    ['', 'needs the prop "title" (The heading)'],
    ['title="T" size="m"', 'prop "size"'],
    ['title="T" :tags="[1]"', 'prop "tags.0"'],
    ['title="T" at="today"', 'prop "at"'],
    ['title="T" :run="1"', 'prop "run"'],
    ['title="T" :id="true"', 'prop "id"'],
  ])("<x-typed %s> names the component, the prop and the caller's line", async (given, message) => {
    const error = await failureOf(render(`\n\n  <x-typed ${given} />`))
    expect(error.message).toContain('"typed"')
    expect(error.message).toContain(message)
    expect(error.place).toMatchObject({ file: '(inline template)', line: 3, column: 3 })
  })

  test('text for a number gets the hint to bind it', async () => {
    expect((await failureOf(render('<x-typed title="T" n="3" />'))).hint).toContain(':n="…"')
  })
})

test.each([
  ['<x-panel />', 'Default|Empty||true'],
  [
    '<x-panel><x-slot:head id="h">@parent and more</x-slot:head> Body </x-panel>',
    'Default and more|Body|id="h"|false',
  ],
  ['<x-panel>@if(true)<x-slot name="head">If</x-slot>@endif</x-panel>', 'If|Empty||true'],
  ['<x-panel>@let(a = 1)<x-slot:head>{{ a }}</x-slot>[@parent]</x-panel>', '1|[Empty]||false'],
])('slots and blocks: %s', async (source, expected) => {
  expect(await render(source)).toBe(expected)
})

test('assets go to the stacks once for each content, and each instance has its own id', async () => {
  const html = await render(
    `@stack('styles', { siteWide: false })|<x-assets colour="red" /><x-assets colour="red" /><x-assets colour="tan" />|@stack('scripts')`,
  )
  const [styles, body, scripts] = html.split('|')
  expect(styles).toBe(
    '<style>\n.a { color: red }\n</style>\n<style>\n.a { color: tan }\n</style>\n',
  )
  expect(scripts).toBe('<script>\nif (a<Max && b>1) go()\n</script>\n')
  const ids = [...body.matchAll(/([\w-]+)=\1,\1-x;/g)].map(([, id]) => id)
  expect(new Set(ids).size).toBe(3)
})

test('a value at the edge of a slot keeps its white space', async () => {
  expect(await render('<x-show>\n  {{ text }}\n</x-show>', { text: '  a\n\n' })).toBe('{}  a\n')
})

test('a component that extends a view has sections of its own', async () => {
  const page = `@section('content')page <x-modal>1</x-modal>@endsection@yield('content')<x-modal>2</x-modal>`
  expect(await render(page)).toBe('page [1][2]')
  expect(await render('<x-alert type="error" id="a">x</x-alert>')).toMatch(
    /^<div class="alert alert--error" role="alert" id="a">/,
  )
})

test('an icon is inlined, and a misspelt one is named', async () => {
  expect(await render('<x-icon name="heart" class="big" label="Like" />')).toMatch(
    /^<svg class="icon big".*aria-label="Like".*<path/,
  )
  expect((await failureOf(render('<x-icon name="haert" />'))).hint).toContain('"heart"')
})

describe('classes and functions', () => {
  test('a class has services, mount(), methods, and getters that are computed once', async () => {
    expect(await render('<x-price sku="abc" :tax-rate="2" id="p">s</x-price>')).toBe(
      '<b id="p">6 12 abc6 1 s</b>',
    )
    expect((await failureOf(render('<x-price />'))).message).toContain('needs the prop "sku"')
  })

  test('a function gets props and slots, and escapes text and attributes', async () => {
    const html = await render(
      `<x-badge help-text='"' data-id="1"><b>s</b><x-slot:footer>f</x-slot></x-badge>`,
    )
    expect(html).toBe('<i class="badge on" title="&quot;" data-id="1">plain<b>s</b>f1&lt;</i>')
  })

  test('each kind can use the others', async () => {
    expect(await site.render(component('all'))).toBe(
      '<b >2 4 ab2 1 <i class="badge on">plain&lt;1&lt;</i></b>{"a":1}s<br>2',
    )
    expect(await site.render(h('p', { hidden: true }, '<', h('x-show', null, 1)))).toBe(
      '<p hidden="hidden">&lt;{}1</p>',
    )
  })

  test("a provided service reaches a component's children, and nothing beside them", async () => {
    const html = await render(
      '<x-toned tone="warm"><x-badge /><x-toned tone="cold"><x-badge /></x-toned><x-badge /></x-toned><x-badge />',
    )
    expect(html.match(/warm|cold|plain/g)).toEqual(['warm', 'cold', 'warm', 'plain'])
  })

  test('an error in a function is placed in its file', async () => {
    expect((await failureOf(render('<x-faulty />'))).place).toMatchObject({
      file: expect.stringMatching(/faulty\.tsx$/),
      line: 2,
    })
  })
})

test('extra folders and a prefix can be configured, and the first match wins', async () => {
  const config = { views: { componentFolders: ['one', 'two'], componentPrefix: 'ui' } }
  const files = { 'one/a.edge': '1', 'two/a.edge': '2', 'two/alert.edge': 'mine' }
  const configured = await siteFor({ config, files })
  expect(await configured.render(renderString('<ui-a /><x-a /><ui-alert></ui-alert>'))).toBe(
    '11mine',
  )
})

test.each([
  ['<x-pager :paginator="later" />', 'Put await before'],
  ['<x-pager paginator="later" />', 'write :paginator='],
])('%s is told what it got', async (source, hint) => {
  const rendering = render(source, { later: Promise.resolve() })
  expect(describeError(await failureOf(rendering)).hint).toContain(hint)
})
