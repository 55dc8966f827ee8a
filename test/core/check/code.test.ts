import { cpSync, symlinkSync } from 'node:fs'
import * as flute from 'flute-cms'
import { expect, test } from 'vitest'
import { CODE_SPELLINGS } from '../../../core/kernel/mistakes/code-spellings.ts'
import { PROJECT, siteFolder } from '../../support/cli.ts'
import {
  demo,
  migration,
  moduleFiles,
  provider,
  sharedSite,
  siteFor,
  themeFiles,
} from '../../support/sites.ts'

const ENTITY = `export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({ id: p.integer().primary(), title: p.string() }) })`
const NOTES = {
  'entities/note.ts': ENTITY,
  'migrations/0001-notes.ts': migration(
    `await this.table('notes').addColumn('id', 'primary').addColumn('title', 'string').create()`,
  ),
}
let count = 0
const controller = (members) =>
  `import { Note } from '../entities/note.ts'; export default class extends BaseController { ${members} }`
const action = (body) => [
  `controllers/c${++count}.ts`,
  controller(`@Get('/c${count}') async go() { ${body} }`),
]
const handler = (path, method) => [
  `controllers/c${++count}.ts`,
  controller(`@Get('/c${count}${path}') ${method}`),
]
const part = (members, base = 'Component') => [
  `components/p${++count}.ts`,
  `export default class extends ${base} { ${members} }`,
]

/** A file, its text with `§` at the place of the warning, and some words of the hint. */
const UNLOADED = [
  [
    'app/shop.ts',
    `§export default class extends BaseController { @Get('/lost') go() {} }`,
    'controllers/',
  ],
  [
    'blocks/clock.ts',
    `export default §defineWidget({ name: 'clock', render: () => '' })`,
    'widgets/',
  ],
  ['ui/card.ts', 'export §class Card extends Component {}', 'components/'],
  [
    'models/tag.ts',
    `export const Tag = §defineEntity({ name: 'Tag', properties: () => ({}) })`,
    'entities/',
  ],
  ['setup/other.ts', '§export default class extends ModuleServiceProvider {}', 'module.json'],
  ['schema/0002-tags.ts', '§export default class extends Migration { up() {} }', 'migrations/'],
  [
    'routing/web.ts',
    `export default (router) => { §router.get('/web', () => 'a') }`,
    'loadRoutesFrom',
  ],
  ['templates/page.edge', '§Text', 'views/'],
  ['views/old.blade.php', '§Text', '.edge'],
  ['views/old.html.twig', '§Text', '.edge'],
  ['controllers/Old.php', '§<?php', 'TypeScript'],
  ['translations/en/lost.json', '§{}', 'i18n/'],
  ['i18n/en/old.yaml', '§a: b', 'JSON'],
  ['controllers/idle.ts', '§export default class extends BaseController { index() {} }', '@Get'],
  [
    'controllers/hidden.ts',
    `§class Hidden extends BaseController { @Get('/hidden') go() {} }`,
    'Export it',
  ],
  [
    'controllers/astray.ts',
    `export default §defineWidget({ name: 'astray', render: () => '' })`,
    'widgets/',
  ],
  ['widgets/plain.ts', `export default §{ name: 'plain', render: () => '' }`, 'defineWidget'],
  ['widgets/classy.ts', `§export default class { show() {} }`, 'defineWidget'],
  [
    'components/plain.ts',
    'export §class Plain { constructor(props) {} render() {} }',
    'extends Component',
  ],
  [
    'migrations/0002-two.ts',
    `${migration('')}\nexport §class Second extends Migration { up() {} }`,
    'its own file',
  ],
]
const MEMBERS = [
  [...part('static §propTypes = {}'), 'static props'],
  [...part('static §defaultProps = {}'), 'default'],
  [...part('§cacheTtl = 3600'), 'static cache'],
  [...part('§cache = 3600'), 'static cache'],
  [...part('§onInit() {}'), 'mount()'],
  [...part('§componentDidMount() {}'), 'mount()'],
  [...part('§muont() {}'), '"mount"'],
  [...part('static §providers = []'), 'provide('],
  [...part(`@Prop() q = ''; §updatedQ() {}`, 'LiveComponent'), 'updated(name'],
  [...part('§rules = {}', 'LiveComponent'), 'this.check('],
  [
    'components/f1.tsx',
    'export default function F() { return <b /> }\nF.§propTypes = {}',
    'static props',
  ],
  [
    'components/f2.tsx',
    'export default function F() { return <b /> }\nF.§props = {}',
    'static props',
  ],
  [...handler('', `go() {}\n§middleware = ['auth']`), '@Middleware'],
  ['provider.ts', provider('', '§singletons = []'), 'container.singleton'],
  [
    'widgets/timed.ts',
    `export default defineWidget({ name: 'timed', §cacheTtl: 5, render: () => '' })`,
    'cache: 3600',
  ],
]
const PARAMETERS = [
  [...handler('/{id}', 'show(§id: number) { return id }'), '({ id })'],
  [...handler('/{id}', 'show(§key: string) { return key }'), '({ id })'],
  [
    ...handler('/{year}/{month}', 'archive(§year, month) { return [year, month] }'),
    '({ year, month })',
  ],
  [...handler('', 'store(§req) { return req.all() }'), 'request()'],
  [...handler('', 'go() {}\nconstructor(private §log: object) { super() }'), 'inject('],
  [...part('constructor(§props) { super(); this.p = props }'), 'as a field'],
  [
    'routes.ts',
    `export default (router) => { router.get('/r/{slug}', (§slug) => slug) }`,
    '({ slug })',
  ],
  [
    'service.ts',
    'class Mail { constructor(private §log: object) {} }\nexport const bind = (container) => container.singleton(Mail) && logs()',
    'inject(',
  ],
  [
    'components/layout.tsx',
    'export default function Layout(props, §children) { return <main>{children}</main> }',
    'props.children',
  ],
  [
    'components/outer.tsx',
    'class Form { render() {} }\nexport default () => <§Form />',
    'extend Component',
  ],
]
/** These also throw when they run. */
const MISSING = [
  ['return rep(Note).§findByPK(1)', 'findOne(id)'],
  [`return rep(Note).§select().where('id', 1).fetchAll()`, '.find('],
  [`return Note.§where('id', 1)`, '.find('],
  ['return Note.§find(1)', 'findOne(id)'],
  ['return §new Note()', '.create('],
  ['await transaction(() => {}).§run()', '.create('],
  ['const notes = await paginate(rep(Note)); return notes.§items()', '.items'],
  ['return (await paginate(rep(Note))).§currentPage()', '.page'],
  ['return request().query.§all()', 'request().query'],
  [`return request().request.§get('a')`, 'request().get('],
  [`return request().files.§get('a')`, 'request().file('],
  [`return request().headers.§get('a')`, 'request().header('],
  [`return request().§getAttribute('id')`, 'params'],
  [`return this.§getError('title')`, '@error'],
  [`return redirect().§route('home')`, 'redirect(route('],
  ['return §csrf_field()', '@csrf'],
  [`return §set_title('a')`, '@title'],
  [`return §add_meta('a', 'b')`, '@meta'],
  ['return §form_errors()', 'errors'],
  ['return §has_flash()', 'flashMessages()'],
  [`return §form_action('send')`, '@Action()'],
  [`const note = { createdAt: new Date() }; return note.createdAt.§format('d.m.Y')`, 'formatDate('],
].map(([body, hint]) => [...action(body), hint])
const MISUSED = [
  [...action(`return §url('demo.show', { id: 1 })`), 'route('],
  [...action(`return §formatDate(new Date(), 'd.m.Y')`), '2-digit'],
  [...action('return rep(Note).§find(1)'), 'findOne(id)'],
  [
    ...action(`const validated = await this.validate({}); if (§validated !== true) return 1`),
    'checked values',
  ],
  [...action('const note = §rep(Note).findOne(1); if (!note) return 1'), 'await'],
  [...action('return §rep(Note).findAll().length'), 'await'],
  [...action(`§this.validate({ a: 'required' })`), 'await'],
  [...action(`return view('demo::note', { note: §rep(Note).findOne(1) })`), 'await'],
  [
    'more-routes.ts',
    'export default (router) => { router.§configure([]); logs() }\n',
    'router.get(',
  ],
]
const CASES = [...UNLOADED, ...MEMBERS, ...PARAMETERS, ...MISSING, ...MISUSED]

const INNOCENT = {
  'views/note.edge': '{{ note.title }} @each(row in rows) @end',
  'text.ts': 'export class Slugger { where() {} }\nexport const cut = (list) => list.items()',
  'assets/page.ts': `document.body.getAttribute('a'); alert(app())`,
  'test/a.test.ts': 'export class Fake extends Component {}',
  'scripts/seed.ts': 'export class Seeder extends Migration {}',
  'base.ts':
    'export abstract class Base extends BaseController { constructor(protected size: number) { super() }\nabstract name(): string\ntitle() { return this.name() } }',
  'controllers/fine.ts': `import { Base } from '../base.ts'; import { Note } from '../entities/note.ts'
    export class Helper {}
    @Route('/fine') @Middleware('web') export default class extends Base {
      constructor(private log = logs()) { super(1) }
      name() { return 'a' }
      @Get('/a/{id}') a(params) { return params.id }
      @Get('/b/{id}') b({ id }) { return [this.title(), url('/a.xml', { absolute: true }), id] }
      @Get('/c') async c() {
        const [rows, total] = [rep(Note).findAll(), rep(Note).count()]
        return view('demo::note', { rows: rep(Note).findAll(), all: await Promise.all([rows, total]) })
      }
    }`,
  'components/own.ts': `export default class extends Component { template = 'a'; count() {} amount = 1\nsetup() {} mount() { this.setup() } }`,
  'views/components/own.edge': '{{ template }}',
}

const files = Object.fromEntries(CASES.map(([file, text]) => [file, `\n${text.replace('§', '')}`]))
const site = await sharedSite(
  demo(
    {
      ...NOTES,
      ...INNOCENT,
      ...files,
      'components/uses.ts': `export const later = () => import('../more-routes.ts')`,
    },
    {
      theme: 'look',
      env: { NODE_ENV: 'development' },
      files: themeFiles('look', {
        'theme-loader.ts': `import { AbstractThemeLoader } from 'flute-cms'\nexport default class extends AbstractThemeLoader { register() {}\nboot() {} }`,
      }),
    },
  ),
)
await site.get('/fine/a/1')
const warnings = site
  .logs()
  .filter(({ code }) => /^W_(UNLOADED|MEMBER|PARAMETER|CALL|AWAIT)$/.test(code))

test.each(CASES)('%s is reported at its place in development: %s', (file, text, hint) => {
  const before = text.split('§')[0].split('\n')
  const place = /\.tsx?$/.test(file)
    ? { line: before.length + 1, column: before.at(-1).length + 1 }
    : { line: 1, column: 1 }
  expect(warnings.filter((each) => each.file.endsWith(`/demo/${file}`))).toMatchObject([
    { ...place, message: expect.stringContaining(hint) },
  ])
})

test("a theme's code is read too, and nothing that is right is reported", () => {
  const others = warnings.filter(
    ({ file }) => !CASES.some(([name]) => file.endsWith(`/demo/${name}`)),
  )
  expect(others).toMatchObject([
    { code: 'W_MEMBER', line: 3, message: expect.stringContaining('register(views)') },
  ])
})

test.each(MISSING)('the error of %s has the same hint: %s', async (file, _, hint) => {
  const { default: Controller } = await import(`${site.root}/modules/demo/${file}`)
  const error = await site.run(() => new Controller().go()).catch((thrown) => thrown)
  expect(flute.describeError(error).hint).toContain(hint)
})

test('no export is called missing that is there', () => {
  expect(Object.keys(CODE_SPELLINGS.export).filter((name) => name in flute)).toEqual([])
})

test('what the hints say to write runs', async () => {
  const code = (key) =>
    /^Write (.*?)(\.$|\. |, (or|with|which) )/.exec(CODE_SPELLINGS.method[key])[1]
  const keys = [
    'entity.new',
    'findByPK',
    'fetchAll',
    'rep.paginate',
    'rep.delete',
    'request.input',
    'request.getAttribute',
    'files.get',
    'headers.get',
    'query.all',
    'session.put',
    'date.format',
    'response.redirect',
  ]
  const steps = keys.map((key) => `await (${code(key)})`).join(';\n')
  const body = `const [Article, id, title, value, date] = [Note, 1, 'a', 1, new Date()];\n${steps}; return 'ran'`
  await site.write(
    moduleFiles(
      'demo',
      { 'controllers/hints.ts': controller(`@Get('/hints') async go() { ${body} }`) },
      { providers: ['provider.ts'] },
    ),
  )
  expect((await site.get('/hints')).text).toBe('ran')
  expect(site.logs().filter(({ file }) => file?.endsWith('hints.ts'))).toEqual([])
})

test('a live site does not read its code', async () => {
  const env = { NODE_ENV: 'production', APP_KEY: 'k'.repeat(44), APP_URL: 'http://127.0.0.1' }
  const live = await siteFor(demo({ 'views/old.twig': '' }, { env }))
  await live.get('/')
  expect(live.logs().filter(({ code }) => code === 'W_UNLOADED')).toEqual([])
})

test('flute check reads the code of a module that is not installed, and finds no fault in the bundled ones', async () => {
  const folder = siteFolder({
    ...moduleFiles('idle'),
    'modules/idle/controllers/a.ts': `import { csrf_field } from 'flute-cms'\nexport const a = csrf_field()`,
  })
  symlinkSync(`${PROJECT}/node_modules`, folder.path('node_modules'))
  cpSync(`${PROJECT}/modules`, folder.path('modules'), { recursive: true })
  for (const key of [
    'admin',
    'account',
    'media',
    'widgets',
    'blog',
    'collections',
    'editor',
    'menus',
  ])
    await folder.flute('module:install', key)
  const { warnings } = await folder.json('check')
  expect(warnings).toMatchObject([
    { type: 'W_CALL', line: 1, column: 10, hint: expect.stringContaining('@csrf') },
  ])
  expect(await folder.flute('module:install', 'idle').catch((error) => error.message)).toContain(
    '@csrf',
  )
})

test("a component's fields get what its provide() binds, and its children get the same", async () => {
  const own = await siteFor(
    demo({
      'users.ts': 'let made = 0; export class Users { id = ++made }',
      'components/list.ts': `import { Users } from '../users.ts'
        export default class extends Component { #users = inject(Users); provide(c) { c.scoped(Users) }
          render() { return h('p', null, this.#users.id, h(() => inject(Users).id)) } }
        export class Late extends Component { #users = inject(Users); provide(c) { c.value(Users, this) } }`,
    }),
  )
  expect(await own.renderComponent('list')).toBe('<p>11</p>')
  await expect(own.renderComponent('late')).rejects.toMatchObject({
    hint: expect.stringContaining('in mount()'),
  })
})
