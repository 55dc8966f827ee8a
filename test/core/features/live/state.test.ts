import { expect, test } from 'vitest'
import {
  demo,
  failureOf,
  live,
  migration,
  pagesWith,
  sharedSite,
  sql,
} from '../../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      'entities/note.ts': `export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({ id: p.integer().primary(), title: p.string(), stars: p.integer().nullable(), secret: p.string() }) })`,
      'migrations/1.ts': migration(
        `await this.table('notes').addColumn('id', 'primary').addColumn('title', 'string').addColumn('stars', 'integer', { nullable: true }).addColumn('secret', 'string').create()
         await this.table('notes').insert([1, 2, 3, 4].map((id) => ({ id, title: 'Note ' + id, secret: 'kept' })))`,
      ),
      ...live(
        'kinds',
        `@Prop() all = { when: new Date(5), big: 2n ** 70n, list: [1, 'a', null], nested: { nan: NaN, set: new Set([1]) } }
         @Prop({ writable: true, hydrator: { dehydrate: (url) => url.href, hydrate: (text) => new URL(text) } }) link = new URL('https://example.com/a')
         @Prop({ writable: true }) code = ''
         @Prop({ writable: true }) age = 1
         @Prop({ writable: true, type: Number }) maybe = null
         @Prop({ writable: true }) on = false
         @Prop({ writable: true }) big = 1n
         @Prop({ writable: true, type: Date }) day = null
         @Prop({ writable: true, type: [Number] }) ids = []
         @Prop({ writable: true }) form = { name: '', rows: [{ size: 1 }] }
         @Action() tell(name) { const { inspect } = process.getBuiltinModule('util'); this.toast(inspect(name === 'link' ? this.link.host : this[name], { breakLength: Infinity, depth: 5, compact: 9 })) }`,
        `<div><input yoyo:val="age"> {{ errors.all().join('|') }}</div>`,
      ),
      ...live(
        'note',
        `@Prop({ writable: ['title', 'stars'] }) note = null
         @Prop() others = []
         async mount({ number }) { this.note = await rep('Note').findOne(number); this.others = await rep('Note').find([3, 4]) }
         validate() { return this.check({ 'note.title': 'required|min-str-len:3' }) }
         @Action() async flush() { await transaction(() => {}) }`,
        `<div><input yoyo:val="note.title"> {{ note.title }}/{{ note.secret }}/{{ others.length }} {{ errors.first() }}</div>`,
      ),
      ...live(
        'hooks',
        `@Prop({ writable: true }) size = 1
         log = []; runs = 0
         #em = inject(EntityManager)
         mount({ extra }) { this.log.push('mount ' + extra) }
         hydrated() { this.log.push('hydrated ' + this.size) }
         updated(name, value, previous) { this.log.push(['updated', name, value, previous].join(' ')) }
         beforeRender() { this.log.push('render') }
         viewData() { return { injected: Boolean(this.#em) } }
         @Computed() get total() { return ++this.runs }
         @Computed() times(n) { return n * ++this.runs }
         @Action() compute() { this.log.push([this.total, this.total, this.times(10), this.times(10), this.times(100)].join()); this.forget('total'); this.log.push([this.total, this.times(10)].join()) }`,
        `<p>{{ log.join('; ') }} {{ injected }} @spinning again @endspinning</p>`,
      ),
      ...live(
        'search',
        `@Prop({ writable: true, url: 'q' }) search = ''
         @Prop({ writable: true, url: true }) category = 'all'
         @Prop({ writable: true, url: true }) page = 1
         @Prop({ writable: true, url: true }) tags = []`,
        `<div>{{ [search, category, page, tags].join('|') }} {{ currentUrl() }}</div>`,
      ),
      ...live('odd', `@Prop() thing = { run: new (class Thing {})() }`, '<p></p>'),
      'components/inline.ts': `export default class extends LiveComponent { @Prop() n = 1; @Action() up() { this.n++ } render() { return renderString('<b {{ attributes }}>{{ n }} {{ slot }}</b>') } }`,
      'views/components/alone.edge': `@props({ count: 0, label: '' })\n<div yoyo:props="count">{{ label }} {{ count + 1 }}</div>`,
      ...pagesWith({
        kinds: `@yoyo('kinds')`,
        note: `@yoyo('note', { number: request().get('n', 1) })`,
        hooks: `<x-hooks extra="x" />`,
        search: `@yoyo('search', { category: 'news' })`,
        inline: `<x-inline n="5" class="wide"><i>{{ '<slot>' }}</i></x-inline>`,
        alone: `<x-alone label="Next:" />`,
        lazy: `<x-note :number="2" yoyo:lazy />`,
      }),
    },
    { config: { app: { timeZone: 'Europe/Berlin' } } },
  ),
)

const told = async (component, name) => (await component.call('tell', name)).messages[0]

test('dates, big integers, nested data and custom types survive requests', async () => {
  const kinds = await site.live('/kinds')
  await kinds.call('refresh')
  expect(await told(kinds, 'all')).toBe(
    "{ when: 1970-01-01T00:00:00.005Z, big: 1180591620717411303424n, list: [ 1, 'a', null ], nested: { nan: NaN, set: Set(1) { 1 } } }",
  )
  expect(await told(kinds, 'link')).toBe("'example.com'")
})

test.each([
  ['code', '007', "'007'"],
  ['code', 7, "'7'"],
  ['age', '007', '7'],
  ['maybe', '', 'null'],
  ['maybe', '1.5', '1.5'],
  ['on', 'on', 'true'],
  ['big', '9007199254740993', '9007199254740993n'],
  ['day', '2030-07-01T12:00', '2030-07-01T10:00:00.000Z'],
  ['ids', ['1', '2'], '[ 1, 2 ]'],
  ['link', 'https://example.org', "'example.org'"],
  ['form[rows][0][size]', '4', "{ name: '', rows: [ { size: 4 } ] }"],
])('%s takes %j as its own type', async (path, sent, expected) => {
  const kinds = await site.live('/kinds')
  await kinds.set({ [path]: sent })
  expect(await told(kinds, path.replace(/\[.*/, ''))).toBe(expected)
})

test('text that does not convert stays in its field with an error, and the prop keeps its value', async () => {
  const kinds = await site.live('/kinds')
  await kinds.set({ age: 'ten"', code: { $ne: '' }, link: 'no address' })
  const { html } = await kinds.call('refresh')
  expect(html).toContain('value="ten&quot;"')
  expect(html).toMatch(
    /age field must be a number.*code field must be text.*link field is not valid/,
  )
  expect(await told(kinds, 'age')).toBe('1')
  expect((await kinds.set({ age: '10' })).html).not.toContain('must be a number')
})

test('an entity is loaded again, and keeps the unsaved fields that the browser may write', async () => {
  const note = await site.live('/note')
  await note.set({ 'note.title': 'Edited', 'note.stars': '4' })
  await sql(site, "update notes set secret = 'fresh' where id = 1")
  await sql(site, 'delete from notes where id = 4')
  expect((await note.call('refresh')).html).toContain('Edited/fresh/1')
  expect((await note.set({ 'note.secret': 'x' })).status).toBe(403)
  expect((await note.set({ note: 2 })).status).toBe(403)

  await note.send({ writes: { 'note.title': 'x' }, call: 'flush' })
  expect(note.html).toMatch(/value="x".*at least 3/)
  expect(await sql(site, 'select title, stars from notes where id = 1')).toEqual([
    { title: 'Edited', stars: 4 },
  ])
  await sql(site, 'delete from notes where id = 1')
  expect(await note.call('refresh')).toMatchObject({
    status: 410,
    messages: [expect.stringContaining('deleted')],
  })
})

test('hooks run in their order, and computed values last for one request', async () => {
  const hooks = await site.live('/hooks')
  expect(hooks.html).toMatch(/>mount x; render true\s*</)
  expect((await hooks.set({ size: '2' })).html).toMatch(
    />hydrated 1; updated size 2 1; render true\s+again/,
  )
  for (let request = 0; request < 2; request++)
    expect((await hooks.call('compute')).html).toContain('1,1,20,20,300; 4,20')
})

test('mirrored props come from the query string, and leave their defaults out of it', async () => {
  expect((await site.live('/search?page=abc&q[x]=1')).html).toContain('>|news|1| ')
  expect((await site.live('/search?tags[0]=a&tags[2]=b')).html).toContain('|1|a,b ')
  const search = await site.live('/search?q=007&tags[]=a&utm=1')
  expect(search.html).toContain('007|news|1|a')
  await search.set({ page: 2, category: '', tags: [] })
  expect(search.query).toBe('q=007&category=&page=2')
  expect(search.html).toContain('/search?utm=1&amp;q=007&amp;category=&amp;page=2')
  expect((await search.send({ restore: true, query: 'page=3' })).html).toContain('>|news|3| ')
})

test('an inline template keeps its slot and attributes', async () => {
  expect((await (await site.live('/inline')).call('up')).html).toMatch(
    /<b class="wide".*>6 <i>&lt;slot&gt;<\/i><\/b>/,
  )
})

test('a template alone is live, and the browser changes only what it names', async () => {
  const alone = await site.live('/alone')
  expect((await alone.send({ sent: { count: '4' } })).html).toContain('Next: 5')
  expect((await alone.send({ vals: '{ count: 8 }' })).html).toContain('Next: 9')
  expect((await alone.set({ label: 'x' })).status).toBe(403)
})

test('a lazy component mounts at its first update', async () => {
  const lazy = await site.live('/lazy')
  expect(lazy.html).not.toContain('Note 2')
  expect((await lazy.send()).html).toContain('Note 2/kept')
})

test('a prop that cannot be kept is named', async () => {
  expect((await failureOf(site.renderComponent('odd'))).message).toBe(
    'The prop "thing.run" of "demo::odd" cannot be kept between requests.',
  )
})
