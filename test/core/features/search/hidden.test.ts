import { layouts, modules, pages, records } from 'flute-cms'
import { afterEach, expect, test, vi } from 'vitest'
import {
  demo,
  migration,
  moduleFiles,
  provider,
  routes,
  sharedSite,
  sql,
} from '../../../support/sites.ts'

const notes = (name, searchable) => `
  this.addResource({ name: 'demo.${name}', path: '/admin/${name}', permission: 'demo.manage', label: '${name}', create: 'New',
    icon: 'box', entity: 'Note', scope: { kind: '${name}' }, columns: { title: { label: 'Title' } },
    fields: { title: { type: 'text', label: 'Title' } }, url: ({ id }) => '/${name}/' + id, searchable: ${searchable} })`
const routesWith = (guards) =>
  routes(`
    router.get('/open/{id}', () => 'ok').middleware(${JSON.stringify(guards)})
    router.get('/staff/{id}', () => 'ok').middleware(['can:demo.read'])`)

const site = await sharedSite(
  demo(
    {
      'entities/note.ts': `export const Note = defineEntity({ name: 'Note', tableName: 'notes',
        properties: (p) => ({ id: p.integer().primary(), kind: p.string(), title: p.string() }) })`,
      'migrations/0001-notes.ts': migration(
        `await this.table('notes').addColumn('id', 'primary').addColumn('kind', 'string').addColumn('title', 'string').create()`,
      ),
      'routes.ts': routesWith([]),
      'widgets/teaser.ts': `export default defineWidget({ name: 'teaser', title: 'Teaser',
        settings: { text: { type: 'markdown', label: 'Text' } }, render: ({ text }) => (user() ? text : text.split('.')[0]) })`,
      'provider.ts': provider(`
        this.addPermission('demo.manage', 'Manage')
        this.addPermission('demo.read', 'Read')
        ${notes('open', `{ when: ({ title }) => !title.includes('unlisted') }`)}
        ${notes('staff', 'true')}
        ${notes('board', `{ permission: 'demo.read' }`)}`),
    },
    { modules: ['blog', 'search', 'widgets'] },
  ),
)
afterEach(() => vi.useRealTimers())

const guest = site.visitor()
const articles = () => records('blog.articles')
const inAnHour = () => new Date(Date.now() + 3_600_000)
const write = (title, more) =>
  site.run(() => articles().create({ title, status: 'published', ...more }))
const note = (kind, title) => site.run(() => records(`demo.${kind}`).create({ title }))
const pageWith = (title, placements, more) =>
  site.run(async () => {
    const { path } = await pages().save({ title, published: true, ...more })
    await layouts().publish(`path:${path}`, (layout) => {
      for (const placement of placements) layout.add('main', placement)
    })
  })

/** A page past the last has no records to check, so its count is the index's own. It is asked for first. */
async function expectFound(word, count, visitor = guest) {
  const far = await visitor.get(`/search?q=${word}&page=9`)
  const { text } = await visitor.get(`/search?q=${word}`)
  const countIn = (html) => Number(/(\d+) results?/.exec(html)?.[1] ?? 0)
  const shown = text.split('class="search-result"').length - 1
  expect([far.status, countIn(far.text), countIn(text), shown], word).toEqual([
    200,
    count,
    count,
    count,
  ])
  expect(text.includes('may be missing'), word).toBe(false)
  return text
}

test('records behind a permission are found and counted only by those who have it', async () => {
  for (const kind of ['open', 'staff', 'board']) await note(kind, `Budget ${kind}`)
  await note('open', 'Budget unlisted')
  const [member, reader] = [site.visitor(), site.visitor()]
  await member.signIn()
  await reader.signIn({ permissions: ['demo.read'] })
  await expectFound('budget', 3, reader)
  await expectFound('budget', 1)
  await expectFound('budget', 1, member)
})

test('a record is not counted once its page has come to need a sign-in', async () => {
  await note('open', 'Minutes')
  await expectFound('minutes', 1)
  const guard = (guards) =>
    site.write(
      moduleFiles('demo', { 'routes.ts': routesWith(guards) }, { providers: ['provider.ts'] }),
    )
  await guard(['auth'])
  await expectFound('minutes', 0)
  await guard([])
  await expectFound('minutes', 1)
})

test('a record is not found in the trash, and is again when restored', async () => {
  const { id } = await write('Gannet')
  await expectFound('gannet', 1)
  await site.run(() => articles().delete(id))
  await expectFound('gannet', 0)
  await site.run(() => articles().trash.restore(id))
  await expectFound('gannet', 1)
})

test('a pending draft is found only when it has been published', async () => {
  const { id } = await write('Plover', { body: 'Sand' })
  await site.run(() => articles().drafts.save(id, { body: 'Shingle' }))
  await expectFound('shingle', 0)
  expect(await expectFound('plover', 1)).not.toContain('Shingle')
  await site.run(() => articles().drafts.publish(id))
  await expectFound('shingle', 1)
  await expectFound('sand', 0)
})

test('of a page, only what a guest is shown is found or quoted', async () => {
  const text = (words, visibility) => ({ widget: 'text', settings: { text: words }, visibility })
  await pageWith('Club', [
    text('**Open** to `<all>` who [row](/boats) & sail -- "daily"...', { audience: 'guests' }),
    text('Hushone', { audience: 'users' }),
    text('Hushtwo', { roles: ['admin'] }),
    text('Hushthree', { except: ['/club'] }),
    { widget: 'teaser', settings: { text: 'Regatta ahead. Hushfour is the word.' } },
  ])
  await pageWith('Hushfive', [], { published: false })
  await pageWith('Hushsix', [], { indexed: false })
  await expectFound('hush', 0)
  await expectFound('all+row+daily', 1)
  expect(await expectFound('regatta', 1)).not.toContain('Hush')
})

test('what a module that is off has brought is not found, until it is on again', async () => {
  await note('open', 'Curlew')
  await pageWith('Marsh', [{ widget: 'teaser', settings: { text: 'Curlew' } }])
  await expectFound('curlew', 2)
  await site.run(() => modules().disable('demo'))
  await expectFound('curlew', 0)
  await sql(site, `insert into notes (kind, title) values ('open', 'Another curlew')`)
  await site.run(() => modules().enable('demo'))
  await expectFound('curlew', 3)
})

test('what is scheduled appears on time, also on a stored page', async () => {
  const { id } = await write('Early')
  await write('Dunlin', { publishedAt: inAnHour() })
  await pageWith('Dunlin walk', [], { publishedAt: new Date(Date.now() + 7_200_000) })
  await site.run(async () => {
    await articles().drafts.save(id, { body: 'A dunlin' })
    await articles().drafts.schedule(id, new Date(Date.now() + 10_800_000))
  })
  for (const count of [0, 1, 2, 3]) {
    await expectFound('dunlin', count)
    await expectFound('dunlin', count)
    expect((await guest.get('/search?q=dunlin')).headers.get('x-flute-cache')).toBe('hit')
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_601_000 })
  }
})
