import { config, layouts, records, siteSettings } from 'flute-cms'
import { expect, test } from 'vitest'
import { DATABASE } from '../../../support/databases.ts'
import { demo, failureOf, migration, provider, sharedSite, sql } from '../../../support/sites.ts'

const FILES = {
  'entities/books.ts': `
    export const Topic = defineEntity({ name: 'Topic', tableName: 'topics', properties: (p) => ({ id: p.integer().primary(), name: p.string() }) })
    export const Book = defineEntity({ name: 'Book', tableName: 'books', properties: (p) => ({
      id: p.integer().primary(), title: p.string(), blurb: p.json().nullable(), year: p.integer().nullable(),
      price: p.decimal().precision(5).scale(2).nullable(), author: () => p.manyToOne(User).nullable(), topic: () => p.manyToOne(Topic).nullable(),
      chapters: () => p.oneToMany(Chapter).mappedBy('book').orderBy({ position: 'asc' }) }) })
    export const Chapter = defineEntity({ name: 'Chapter', tableName: 'chapters', properties: (p) => ({
      id: p.integer().primary(), title: p.string().length(20), position: p.integer(), book: () => p.manyToOne(Book).deleteRule('cascade'),
      notes: () => p.oneToMany(Note).mappedBy('chapter') }) })
    export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({
      id: p.integer().primary(), title: p.string(), position: p.integer(), topic: () => p.manyToOne(Topic).nullable(),
      chapter: () => p.manyToOne(Chapter).deleteRule('cascade') }) })`,
  'migrations/0001-books.ts': migration(`const nullable = { nullable: true }
    await this.table('topics').addColumn('id', 'primary').addColumn('name', 'string').create()
    await this.table('books').addColumn('id', 'primary').addColumn('title', 'string').addColumn('blurb', 'json', nullable)
      .addColumn('year', 'integer', nullable).addColumn('price', 'decimal', { ...nullable, precision: 5, scale: 2 })
      .addColumn('author_id', 'integer', nullable).addColumn('topic_id', 'integer', nullable).addIndex(['title', 'year'], { unique: true }).create()
    await this.table('chapters').addColumn('id', 'primary').addColumn('title', 'string', { length: 20 }).addColumn('position', 'integer')
      .addColumn('book_id', 'integer').addForeignKey('book_id', 'books', { onDelete: 'cascade' }).create()
    await this.table('notes').addColumn('id', 'primary').addColumn('title', 'string').addColumn('position', 'integer').addColumn('topic_id', 'integer', nullable)
      .addColumn('chapter_id', 'integer').addForeignKey('chapter_id', 'chapters', { onDelete: 'cascade' }).create()`),
  'widgets/topics.ts': `export default defineWidget({ name: 'topics', title: 'Topics', description: 'Some', icon: 'tag',
    settings: { topics: { type: 'relation', label: 'Topics', resource: 'demo.topics', many: true } }, render: ({ topics }) => 'topics:' + topics.join('+') + ';' })`,
  'provider.ts': provider(
    `this.addPermission('demo.manage', 'Manage')
    const add = (name, rest) => this.addResource({ name: 'demo.' + name, path: '/admin/' + name, permission: 'demo.manage', label: name, create: 'New', icon: 'tag', ...rest })
    const title = { type: 'text', label: 'Title', required: true }
    const topic = { type: 'relation', label: 'Topic', resource: 'demo.topics' }
    add('topics', { entity: 'Topic', columns: { name: { label: 'Name' } }, fields: { name: title } })
    add('books', { entity: 'Book', columns: { title: { label: 'Title' } }, trash: true, api: true, owner: 'author', filters: ['topic'],
      fields: { title, topic, blurb: { type: 'text', label: 'Blurb', translatable: true },
        year: { type: 'number', label: 'Year' }, price: { type: 'number', label: 'Price', step: 0.01 },
        chapters: { type: 'group', label: 'Chapters', fields: { title, notes: { type: 'group', label: 'Notes', fields: { title, topic } } } } } })`,
    `register() { this.addSettings({ featured: { type: 'relation', label: 'Featured', resource: 'demo.topics' } }) }`,
  ),
}

const site = await sharedSite(demo(FILES, { modules: ['admin'] }))
const inBooks = (work) => site.run(() => work(records('demo.books')))
const addTopic = async (name) => (await site.run(() => records('demo.topics').create({ name }))).id
const errorsOf = async (promise) => (await failureOf(promise)).errors.toJSON()
const outlineOf = async (id) =>
  (await inBooks((books) => books.read(id))).chapters.map(
    ({ title, notes }) => `${title}: ${notes.map((note) => note.title)}`,
  )

test('rows inside rows keep their ids and order, go with their parent, and return from the trash', async () => {
  const topic = await addTopic('Reeds')
  const chapters = [
    { title: 'One', notes: [{ title: 'a', topic }, { title: 'b' }] },
    { title: 'Two', notes: [{ title: 'c' }] },
    { title: 'Three', notes: [{ title: 'd' }] },
  ]
  const { id } = await inBooks((books) => books.create({ title: 'Nested', chapters }))
  const [one, two] = (await inBooks((books) => books.read(id))).chapters
  const [a, b] = one.notes
  const changed = [
    { id: two.id },
    { id: one.id, notes: [{ id: b.id }, { title: 'new' }, { id: a.id }] },
  ]
  await inBooks((books) => books.update(id, { chapters: changed }))
  expect(await outlineOf(id)).toEqual(['Two: c', 'One: b,new,a'])
  expect(await sql(site, 'select id from notes')).toHaveLength(4)

  const wrong = [{ id: one.id, notes: [{ title: '' }, { title: 'x', topic: 999 }] }]
  expect(
    Object.keys(await errorsOf(inBooks((books) => books.update(id, { chapters: wrong })))),
  ).toEqual(['chapters.0.notes.0.title', 'chapters.0.notes.1.topic'])

  await inBooks((books) => books.delete(id))
  expect(await sql(site, 'select id from notes')).toEqual([])
  await inBooks(async ({ trash }) => trash.restore((await trash.list()).items[0]))
  expect(await outlineOf(id)).toEqual(['Two: c', 'One: b,new,a'])
  expect((await inBooks((books) => books.read(id))).chapters[1].notes[2]).toEqual({
    id: a.id,
    title: 'a',
    topic,
  })
})

test('a relation in settings takes only a record that is there, counts as a use, and follows a replacement', async () => {
  const [old, other] = [await addTopic('Old'), await addTopic('Other')]
  const feature = (featured) => site.run(() => siteSettings().configure('demo', { featured }))
  expect(await errorsOf(feature('999'))).toHaveProperty(['settings.featured'])
  await feature(String(old))
  await site.run(() =>
    layouts().publish('site', (layout) =>
      layout.add('main', { widget: 'topics', settings: { topics: [old] } }),
    ),
  )
  expect((await site.run(() => records('demo.topics').uses(old))).total).toBe(2)

  await site.run(() => records('demo.topics').delete(old, { replacement: other }))
  expect((await site.get('/')).text).toContain(`topics:${other};`)
  expect(await site.run(() => config('demo.featured'))).toBe(String(other))
})

test.skipIf(DATABASE === 'sqlite')(
  'a value that its column has no room for is an error of its field',
  async () => {
    const create = (input) => errorsOf(inBooks((books) => books.create({ title: 'Big', ...input })))
    expect(await create({ year: 99_999_999_999 })).toEqual({
      year: [expect.stringMatching(/2\D?147\D?483\D?647/)],
    })
    expect(await create({ price: 1000, year: 1 })).toEqual({
      price: [expect.stringContaining('999.99')],
    })
    expect(await create({ chapters: [{ title: 'x'.repeat(21) }] })).toEqual({
      'chapters.0.title': [expect.stringContaining('20')],
    })
  },
)

test('a text with a zero byte or half of a character is stored alike everywhere', async () => {
  const { id } = await inBooks((books) =>
    books.create({ title: 'a\0b', blurb: { en: '\ud800 🎵' } }),
  )
  expect(await inBooks((books) => books.read(id))).toMatchObject({
    title: 'a\ufffdb',
    blurb: { en: '\ufffd 🎵' },
  })
})

test('a duplicate of two columns is told once', async () => {
  const create = () => inBooks((books) => books.create({ title: 'Twin', year: 2030 }))
  await create()
  expect((await failureOf(create())).message).toBe(
    'Another record already has this combination of Title and Year.',
  )
})

test('the API gives a translatable text by language, and tells a guest nothing of owners', async () => {
  const { id } = await inBooks((books) => books.create({ title: 'Plain', blurb: 'Short' }))
  const guest = site.visitor()
  expect((await guest.get(`/api/demo/books/${id}`)).json.data.blurb).toEqual({ en: 'Short' })
  expect((await guest.get('/api/demo/books?filter[owner]=1')).status).toBe(400)
})

test('a filter finds a related record by words of its name', async () => {
  await inBooks(async (books) =>
    books.create({
      title: 'Found',
      topic: (await records('demo.topics').create({ name: 'Медные духовые' })).id,
    }),
  )
  const titlesFor = async (name) =>
    (await inBooks((books) => books.list({ filters: { topic: { name } } }))).items.map(
      ({ title }) => title,
    )
  expect(await titlesFor('духов медн')).toEqual(['Found'])
  expect(await titlesFor('%')).toEqual([])
})
