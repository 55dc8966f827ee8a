import { recordHistory, records, rep, resources, settings } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite, submit } from '../../../support/panel.ts'
import { sharedSite, sql } from '../../../support/sites.ts'

const provider = `
  import { defineResource, ModuleServiceProvider, settings } from 'flute-cms'
  import { Note } from '../entities/note.ts'
  const NOTES = defineResource({
    name: 'notes', path: '/admin/notes', entity: Note, permission: 'blog.manage',
    label: 'Notes', create: 'New', icon: 'tags', history: { versions: 4 }, publishing: true,
    columns: { id: { label: 'Code' } },
    fields: (note) => ({
      id: { type: 'text', label: 'Code' },
      ...(note?.text !== 'Plain' && { mood: { type: 'text', label: 'Mood' } }),
      text: { type: 'textarea', label: 'Text' },
      parts: { type: 'group', label: 'Parts', fields: {
        text: { type: 'markdown', label: 'Words', translatable: true },
        pin: { type: 'password', label: 'PIN' },
      } },
    }),
  })
  export default class extends ModuleServiceProvider {
    async boot() {
      this.addResource(NOTES)
      this.addHook('notes.form', {
        name: 'shelf', field: { type: 'text', label: 'Shelf' },
        read: async (note) => (note && (await settings().get('notes.' + note.id))) ?? '',
        write: (value, note) => settings().set('notes.' + note.id, value),
      })
      await this.bootstrapModule()
    }
  }`
const files = {
  'modules/notes/module.json': JSON.stringify({ key: 'notes', name: 'Notes', version: '1.0.0' }),
  'modules/notes/providers/notes-provider.ts': provider,
  'modules/notes/entities/note.ts': `
    import { defineEntity } from 'flute-cms'
    export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({
      id: p.string().primary(), mood: p.string(), text: p.text(), parts: p.json(),
      published: p.boolean().default(false) }) })`,
  'modules/notes/migrations/0001-create-notes.ts': `
    import { Migration } from 'flute-cms'
    export default class extends Migration {
      async up() {
        await this.table('notes').addColumn('id', 'string').addPrimaryKey(['id']).addColumn('mood', 'string')
          .addColumn('text', 'text').addColumn('parts', 'json').addColumn('published', 'boolean', { default: false }).create()
      }
    }`,
  'modules/notes/components/motd.ts': `
    import { FormComponent, settings } from 'flute-cms'
    export default class extends FormComponent {
      hook = 'notes.motd'
      fields() { return { text: { type: 'markdown', label: 'Text' } } }
      async load() { return { text: await settings().get('notes.motd') } }
      store({ text }) { return settings().set('notes.motd', text) }
    }`,
  'modules/notes/controllers/motd-controller.ts': `
    import { BaseController, Get, renderString } from 'flute-cms'
    export default class extends BaseController {
      @Get('/motd') show() { return renderString('<x-notes::motd />@stack("scripts")') }
    }`,
}
const site = await adminSite({ modules: ['notes'], files }, sharedSite)
const create = (name, values) => site.run(() => records(name).create(values))
const update = (name, id, values) => site.run(() => records(name).update(id, values))
const read = (name, id) => site.run(() => records(name).read(id))
const withHistory = (name, id, work) =>
  site.run(async () => {
    const history = recordHistory(name, id)
    return work(history, await history.list())
  })
const kindsOf = (name, id) => withHistory(name, id, (_, all) => all.map(({ kind }) => kind))
const valuesOf = (name, id, field) =>
  withHistory(name, id, (history, all) =>
    Promise.all(all.map(async (version) => (await history.read(version.id))[field])),
  )
const written = (pieces) => pieces.map(({ text, marked }) => (marked ? `[${text}]` : text)).join('')
const lastChanges = (name, id) =>
  withHistory(name, id, async (history, [newest]) =>
    (await history.compare(newest.id)).flatMap(({ label, passages }) =>
      passages.map(({ before, after }) => `${label}: ${written(before)} → ${written(after)}`),
    ),
  )
let nights = 0
async function nextNight() {
  await site.runJobs()
  await site.runJobs({ at: new Date(Date.now() + ++nights * 25 * 60 * 60 * 1000) })
}
const [ARTICLES, CATEGORIES] = ['blog.articles', 'blog.categories']

test('a save keeps a version with its author, and one that changes nothing keeps none', async () => {
  const { id } = await create(ARTICLES, { title: 'Rye', body: 'Mix well.', status: 'published' })
  await update(ARTICLES, id, { title: 'Rye' })
  await submit(await site.live(`/admin/articles/${id}`), { body: 'Mix gently.' })
  expect(await withHistory(ARTICLES, id, (_, all) => all)).toMatchObject([
    { kind: 'saved', via: 'web', person: expect.any(String), changed: ['body'] },
    { kind: 'created' },
  ])
  expect(await lastChanges(ARTICLES, id)).toEqual(['Text: Mix [well]. → Mix [gently].'])
})

test('what rep() has made or changed is kept before the next save', async () => {
  const notes = () => rep(resources().get('notes').entity)
  await site.run(() => notes().insert({ id: 'old', mood: '', text: 'A', parts: [] }))
  await update('notes', 'old', { text: 'B' })
  await site.run(() => notes().nativeUpdate({ id: 'old' }, { text: 'C' }))
  await update('notes', 'old', { text: 'D' })
  expect(await kindsOf('notes', 'old')).toEqual(['saved', 'found', 'saved', 'found'])
  await update('notes', 'old', { text: 'E' })
  expect(await valuesOf('notes', 'old', 'text')).toEqual(['E', 'D', 'C', 'B'])

  await site.run(() => notes().nativeDelete({ id: 'old' }))
  await nextNight()
  expect(await sql(site, "select id from flute_versions where record = 'old'")).toEqual([])
})

test('added fields and rows come back, a gone field is named, and no password is kept', async () => {
  const parts = [{ text: { en: 'One' }, pin: 'hunter2' }]
  await create('notes', { id: 'n', mood: 'Calm', text: 'Rich', shelf: 'Top', parts })
  await update('notes', 'n', { text: 'Plain', shelf: 'Low', parts: [] })
  const { omissions } = await withHistory('notes', 'n', (history, all) =>
    history.restore(all[1].id),
  )
  expect(omissions).toEqual(['The field “Mood” is gone, so its value cannot be brought back.'])
  expect(await read('notes', 'n')).toMatchObject({ shelf: 'Top', parts: [{ text: { en: 'One' } }] })
  expect(await kindsOf('notes', 'n')).toEqual(['restored', 'saved', 'created'])
  expect(JSON.stringify(await sql(site, 'select * from flute_versions'))).not.toContain('hunter2')

  await site.run(() => records('notes').delete('n'))
  expect(await sql(site, "select id from flute_versions where record = 'n'")).toEqual([])
})

test('a deleted category is shown by its name, and the rest of the version is restored', async () => {
  const [cakes, pies] = [
    await create(CATEGORIES, { name: 'Cakes' }),
    await create(CATEGORIES, { name: 'Pies' }),
  ]
  const { id } = await create(ARTICLES, { title: 'Tart', category: cakes.id })
  await update(ARTICLES, id, { title: 'Flan', category: pies.id })
  await site.run(() => records(CATEGORIES).delete(cakes.id))
  expect(await lastChanges(ARTICLES, id)).toContain('Category: [Cakes (no longer there)] → [Pies]')

  const first = await withHistory(ARTICLES, id, (_, all) => all.at(-1).id)
  const address = `/admin/articles/${id}/history?version=${first}`
  expect((await site.get(address)).text).toContain('“Cakes” no longer exists')
  await (await site.form(address, 'Restore this version')).submit('Restore this version')
  const { title, category } = await read(ARTICLES, id)
  expect([title, String(category)]).toEqual(['Tart', String(pies.id)])
})

test('a history survives the trash, and goes when that is emptied', async () => {
  const { id } = await create(ARTICLES, { title: 'Bun' })
  await update(ARTICLES, id, { title: 'Roll' })
  await site.run(() => records(ARTICLES).delete(id))
  await nextNight()
  await site.run(() => records(ARTICLES).trash.restore(id))
  expect(await valuesOf(ARTICLES, id, 'title')).toEqual(['Roll', 'Bun'])
  await site.run(() => records(ARTICLES).delete(id))
  await site.run(() => records(ARTICLES).trash.purge(id))
  const query = 'select id from flute_versions where resource = ? and record = ?'
  expect(await sql(site, query, [ARTICLES, String(id)])).toEqual([])
})

test('an old version neither withdraws a record nor takes an address that is another’s', async () => {
  await create('notes', { id: 'live', text: 'First' })
  await update('notes', 'live', { text: 'Second', published: true })
  await withHistory('notes', 'live', (history, all) => history.restore(all[1].id))
  expect(await read('notes', 'live')).toMatchObject({ text: 'First', published: true })
  await site.run(() => records('notes').drafts.save('live', { text: 'Third' }))
  expect(await kindsOf('notes', 'live')).toEqual(['draft', 'restored', 'saved', 'created'])

  const page = await create('editor.pages', { title: 'Old', path: '/taken' })
  await update('editor.pages', page.id, { title: 'New', path: '/free' })
  await create('editor.pages', { title: 'Other', path: '/taken' })
  const restore = (fields) =>
    withHistory('editor.pages', page.id, (history, all) => history.restore(all[1].id, fields))
  await expect(restore()).rejects.toMatchObject({ status: 422 })
  await restore(['title'])
  expect(await read('editor.pages', page.id)).toMatchObject({ title: 'Old', path: '/free' })
})

test('rows are compared one by one, and a translation by its language', async () => {
  const [a, b, c, d] = ['A', 'B', 'C', 'D'].map((name) => ({ label: name, url: `/${name}` }))
  const { id } = await create('menus', { name: 'Side', items: [a, b, c] })
  await update('menus', id, { items: [{ ...c, label: { en: 'C', ru: 'Ц' } }, a] })
  await update('menus', id, { items: [{ ...c, label: { en: 'C', ru: 'Це' } }, a, d] })
  expect(await lastChanges('menus', id)).toEqual([
    expect.stringMatching(/ 1 › .* › Русский: \[Ц\] → \[Це\]$/i),
    expect.stringMatching(/ 3: {2}→ \[D · \/D\]$/),
  ])
})

test('history is only for those who may edit the record, and only that record’s', async () => {
  const [one, other] = [
    await create(ARTICLES, { title: 'One' }),
    await create(ARTICLES, { title: 'Secret' }),
  ]
  const foreign = await withHistory(ARTICLES, other.id, (_, [{ id }]) => id)
  const restoring = withHistory(ARTICLES, one.id, (history) => history.restore(foreign))
  await expect(restoring).rejects.toMatchObject({ status: 404 })
  const page = await site.get(`/admin/articles/${one.id}/history?version=${foreign}`)
  expect(page.text).toContain('no longer kept')
  const stranger = site.visitor()
  await stranger.signIn({ permissions: ['admin.access'] })
  expect((await stranger.get(`/admin/articles/${one.id}/history`)).status).toBe(403)
})

const TEXT = 'The first paragraph is here.\n\nThe second one is about cats.\n\nThe end.'

test('a form with no history merges a long text, and shows what it took in', async () => {
  await site.run(() => settings().set('notes.motd', TEXT))
  const [ann, bob] = [await site.live('/motd'), await site.live('/motd')]
  await submit(ann, { text: TEXT.replace('cats', 'dogs') })
  const { html } = await submit(bob, { text: TEXT.replace('second', 'next') })
  expect(html).toMatch(/Merged with.*<ins[^>]*>dogs</s)
  expect(await site.run(() => settings().get('notes.motd'))).toContain('next one is about dogs')
})

test('a long text merges inside a row and a translation', async () => {
  const parts = (text) => [{ text: { en: text } }]
  await create('notes', { id: 'rows', parts: parts(TEXT) })
  const form = await site.live('/admin/notes/rows')
  await update('notes', 'rows', { parts: parts(TEXT.replace('first', 'top')) })
  await submit(form, { 'parts.r0.text.en': `${TEXT} Bye.` })
  const merged = `${TEXT.replace('first', 'top')} Bye.`
  expect((await read('notes', 'rows')).parts).toMatchObject(parts(merged))
})

test.each([
  ['save(true)', 'owls', 'dogs'],
  ['takeTheirs', 'dogs', 'owls'],
])('after %s the side that lost is in the history', async (call, kept, lost) => {
  const [ours, theirs] = [
    await create(CATEGORIES, { name: `Ours ${kept}` }),
    await create(CATEGORIES, { name: `Theirs ${kept}` }),
  ]
  const { id } = await create(ARTICLES, { title: call, body: TEXT })
  const form = await site.live(`/admin/articles/${id}`)
  await update(ARTICLES, id, { body: `${TEXT.replace('cats', 'dogs')} Bye.`, category: theirs.id })
  const body = TEXT.replace('cats', 'owls').replace('first', 'top')
  const { html } = await submit(form, { body, category: String(ours.id) })
  const marked = [...html.matchAll(/<(?:del|ins) [^>]*>([^<]*)/g)].map(([, text]) => text)
  expect(marked).toEqual(['dogs', 'owls', theirs.name, ours.name])

  await submit(form, {}, call)
  await submit(form)
  expect((await read(ARTICLES, id)).body).toBe(`${body.replace('owls', kept)} Bye.`)
  expect((await valuesOf(ARTICLES, id, 'body')).filter((text) => text.includes(lost))).toHaveLength(
    1,
  )
})
