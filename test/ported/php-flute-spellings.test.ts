import { __, formatDate, renderString, widgets } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import {
  demo,
  migration,
  moduleFiles,
  provider,
  routes,
  sharedSite,
  siteFor,
  sql,
  stateOf,
  themeFiles,
  warningsOf,
} from '../support/sites.ts'

const env = { NODE_ENV: 'development' }
const entity = (name, more = '') =>
  `export const ${name} = defineEntity({ name: '${name}', tableName: '${name.toLowerCase()}s', properties: (p) => ({ id: p.integer().primary(), ${more} }) })`
const controller = (path, reply) =>
  `export class Pages { @Get('${path}') show() { return '${reply}' } }`
const widgetClass = (name) =>
  `export default class { getName() { return '${name}' } render() { return '<b>${name}</b>' } }`

const site = await sharedSite(
  demo(
    {
      'entities/vote.ts': entity('Vote'),
      'migrations/1-votes.ts': migration(`this.table('votes').addColumn('id', 'primary').create()`),
      'controllers/forms.ts': `import { Vote } from '../entities/vote.ts'
        export class Forms extends BaseController {
          @Post('/vote') async vote() { this.throttle('vote', 2, 60); await transaction(() => rep(Vote).create({})); return 'ok' }
          @Get('/quick') quick() { this.throttle('quick', 1, 60); return 'ok' }
          @Get('/caught') async caught() { try { await this.throttle('caught', 1, 60) } catch { return 'later' } return 'ok' }
          @Post('/copy') copy() { return this.validate({ ...request().all() }, { title: 'required' }) }
          @Post('/field') field() { return this.validate(request().all(), { input: 'required' }) }
          @Post('/no-rules') noRules() { return this.validate(request().all()) }
          @Post('/usual') usual() { return this.validate({ title: 'required' }, { input: request().get('post') }) }
          @Post('/hasty') hasty() { return this.validate(request().all(), { title: 'required' }) !== true ? 'refused' : 'ok' }
        }`,
      'i18n/en/demo.json': {
        at: ':name at 10:30, a:count, :names, :other',
        mixed: 'Type :name for {{name}}',
        own: '{{text}}',
      },
      'widgets/bold.ts': widgetClass('bold'),
      'components/AlertComponent.ts': `export default class extends Component { tone = 'class' }`,
      'views/components/alert.edge': `alert {{ tone ?? 'alone' }}`,
      'components/CardComponent.ts': `export default class extends Component {}`,
      'views/components/card-component.edge': 'long card',
      'views/components/card.edge': 'short card',
      'components/ThingComponent.ts': `export default class extends LiveComponent { @Prop() count = 0; @Action() add() { this.count++ } render() { return view('demo::components.thing') } }`,
      'views/components/thing.edge': '<p>count {{ count }}</p>',
      'components/FinderComponent.ts': `export default class extends LiveComponent { query = 'class'; render() { return this.view('finder') } }`,
      'views/yoyo/finder.edge': `<p>{{ query ?? 'alone' }}</p>`,
      'components/SeekerComponent.ts': `export default class extends LiveComponent { query = 'class'; render() { return this.view('seeker') } }`,
      'views/components/seeker.edge': `<p>{{ query ?? 'alone' }}</p>`,
      'views/yoyo/filter.edge': `<p><input name="query" yoyo:on="keyup"> found {{ query ?? '' }}</p>`,
      'views/filter.edge': `@extends('layouts.app') @push('content') @yoyo('filter') @endpush`,
      'views/things.edge': `@extends('layouts.app') @push('content') @yoyo('thing') @endpush`,
      'views/both.edge': `<main>@yield('content')</main><aside>@stack('content')</aside>`,
      'views/yields.edge': `<main>@yield('content')</main>`,
      'routes.ts': routes(
        `router.view('/things', 'demo::things'); router.view('/filter', 'demo::filter')`,
      ),
    },
    { env },
  ),
)
const statusOf = async (path, json) => (await site.post(path, { json })).status

describe('a controller', () => {
  test('is throttled without await, and writes nothing once it is', async () => {
    const statuses = []
    for (let count = 0; count < 4; count++) statuses.push(await statusOf('/vote', {}))
    expect(statuses).toEqual([200, 200, 429, 429])
    expect(await sql(site, 'select id from votes')).toHaveLength(2)
    await site.get('/quick')
    expect((await site.get('/quick')).status).toBe(429)
  })

  test('keeps its own answer to a refusal that it has caught', async () => {
    await site.get('/caught')
    expect((await site.get('/caught')).text).toBe('later')
  })

  test("never takes a visitor's input for rules", async () => {
    expect(await statusOf('/copy', {})).toBe(422)
    expect(await statusOf('/copy', { title: 'x' })).toBe(200)
    expect(await statusOf('/field', {})).toBe(422)
    expect(await statusOf('/no-rules', {})).toBe(500)
    expect(await statusOf('/usual', { post: { title: 'required' } })).toBe(200)
    expect(await statusOf('/usual', { post: 'required' })).toBe(500)
  })

  test('that does not await its validation refuses bad input, and is told', async () => {
    expect(await statusOf('/hasty', {})).toBe(422)
    await statusOf('/hasty', { title: 'x' })
    expect(warningsOf(site).join()).toMatch(/gives a promise.*forms\.ts:\d+:\d+/)
  })
})

test(':name is filled where it is passed, and starts a word', async () => {
  const say = (key, values) => site.run(() => __(`demo.${key}`, values))
  expect(await say('at', { name: ':count', count: 2 })).toBe(
    ':count at 10:30, a:count, :names, :other',
  )
  expect(await say('mixed', { name: 'Ann' })).toBe('Type :name for Ann')
  expect(await say('own', { text: ':secret', secret: 'x' })).toBe(':secret')
})

test('the suffix Component may be left out, unless the short name is taken', async () => {
  const names = ['demo::alert', 'alert-component', 'card', 'card-component']
  expect(await Promise.all(names.map((name) => site.renderComponent(name)))).toEqual([
    'alert class',
    'alert class',
    'short card',
    'long card',
  ])
  expect(await site.renderComponent('alert')).toContain('alert--info')
  const thing = await site.live('/things')
  await thing.call('add')
  expect(thing.html).toContain('count 1')
})

test.each(['finder', 'seeker'])(
  'the class that calls this.view(%j) has that name',
  async (name) => {
    expect(await site.render(renderString(`@yoyo('demo::${name}')`))).toContain('>class</p>')
  },
)

test('a template alone gets the values of its controls in development too', async () => {
  const filter = await site.live('/filter')
  expect((await filter.set({ query: 'reed' })).html).toContain('found reed')
})

test("check knows a theme's ignored setters, and the coded phrases of a module that is off", async () => {
  const loader = (calls) => `import { AbstractThemeLoader } from 'flute-cms'
const NAME = 'Worked out'; export default class extends AbstractThemeLoader { register() {
${calls} } }`
  const folder = siteFolder({
    ...themeFiles('both', {
      'ThemeLoader.ts': loader(`this.setName('Other')\nthis.setKey('both')`),
    }),
    'themes/alone/ThemeLoader.ts': loader(`this.setVersion('2')\nthis.setName(NAME)`),
    ...moduleFiles('off', {
      'Resources/lang/en/off.ts': `export default { title: 'Title' }`,
      'views/page.edge': `@t('off.title') @t('other.title')`,
    }),
  })
  const { errors, warnings } = await folder.json('check')
  expect([...errors, ...warnings]).toMatchObject([
    { message: 'There is no phrase "other.title".' },
    { line: 4, column: 6, hint: 'Give it one plain string.' },
    { line: 3, column: 6, hint: 'Set "name" there, and remove this call.' },
  ])
})

test.each([
  ['yields', '<main>SP</main>'],
  ['both', '<main>S</main><aside>P</aside>'],
])('pushed content is printed once under the layout "%s"', async (layout, html) => {
  const page = `@extends('demo::${layout}')@section('content', 'S')@push('content', 'P')`
  expect(await site.render(renderString(page))).toBe(html)
})

test('HTML as a string and a date pattern are reported', async () => {
  expect(await site.renderWidget('bold')).toBe('&lt;b&gt;bold&lt;/b&gt;')
  await site.run(() => formatDate(new Date(), 'd.m.Y'))
  expect(warningsOf(site).join()).toMatch(/"bold" returns HTML as a string.*bold\.ts/)
  expect(warningsOf(site).join()).toContain('ignores the pattern "d.m.Y"')
})

test("nothing in PHP Flute's folders fails a module that works, or is registered twice", async () => {
  const strays = {
    'Http/Controllers/Broken.ts': 'export class {',
    'Http/Controllers/Rival.ts': controller('/later', 'rival'),
    'Http/Controllers/Guarded.ts': `export class Guarded { @Get('/guarded') @Middleware('nope') show() {} }`,
    'Resources/lang/en/demo.json': '{ oops',
    'i18n/en/helper.ts': 'export const one = 1',
    'Widgets/Nameless.ts': widgetClass(''),
    'database/Entities/Rival.ts': entity('Later'),
    'database/Entities/Wrong.ts': entity('Wrong', 'owner: () => p.manyToOne(Nobody)'),
    'ServiceProviders/Old.ts': provider(`this.loadRoutesFrom('gone.ts')`),
  }
  const working = await siteFor({
    env,
    modules: ['demo', 'later'],
    theme: 'plain',
    files: {
      ...moduleFiles('demo', {
        ...strays,
        'Installer.ts': 'throw new Error("no installer")',
        'database/migrations/knex.ts': 'export const up = () => {}',
        'Http/Controllers/Pages.ts': controller('/once', 'once'),
        'controllers/index.ts': `export * from '../Http/Controllers/Pages.ts'`,
        'Widgets/One.ts': `export default defineWidget({ name: 'one', render: () => '' })`,
        'widgets/one.ts': `export { default } from '../Widgets/One.ts'`,
      }),
      ...moduleFiles('later', {
        'controllers/pages.ts': controller('/later', 'later'),
        'entities/later.ts': entity('Later'),
      }),
      ...themeFiles('plain', { 'layout.edge': '@if(', 'ThemeLoader.ts': 'export {}' }),
    },
  })
  for (const key of ['demo', 'later']) expect((await stateOf(working, key)).state).toBe('enabled')
  expect((await working.get('/later')).text).toBe('later')
  expect((await working.get('/once')).text).toBe('once')
  expect((await working.get('/')).status).toBe(200)
  expect(await working.run(() => widgets().all())).toHaveLength(1)
  const warnings = warningsOf(working).join('\n')
  for (const name of [
    ...Object.keys(strays).slice(0, -1),
    'gone.ts',
    'Installer.ts',
    'layout.edge',
    'ThemeLoader.ts',
  ])
    expect(warnings).toContain(name)
  expect(warnings).not.toMatch(/Pages\.ts|One\.ts/)
})

test('router() at the top of a file that is only imported says how to load it', async () => {
  const other = await siteFor(demo({}))
  await other.write(
    moduleFiles('demo', {
      'routes.ts': `import './more.ts'`,
      'more.ts': `router().get('/more', () => 'more')`,
    }),
  )
  expect((await stateOf(other, 'demo')).problem.hint).toContain('loadRoutesFrom')
})
