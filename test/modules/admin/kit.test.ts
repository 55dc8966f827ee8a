import { rep } from 'flute-cms'
import { expect, test } from 'vitest'
import { addressOf, addRow, adminSite, errorsIn, forge, save, submit } from '../../support/panel.ts'
import { demo, migration, provider, sharedSite, sql } from '../../support/sites.ts'

const PRODUCT = `export const Product = defineEntity({ name: 'Product', tableName: 'products', properties: (p) => ({
  id: p.integer().primary(), name: p.string().unique(), note: p.text().nullable(), price: p.double().nullable(), sold: p.boolean(), stock: p.integer().default(0),
  day: p.date().nullable(), at: p.datetime().nullable(), tags: p.json(), parts: p.json(), owner: () => p.manyToOne(User).nullable() }) })`

const TABLE = `await this.table('products').addColumn('id', 'primary').addColumn('name', 'string').addColumn('note', 'text', { nullable: true })
  .addColumn('price', 'float', { nullable: true }).addColumn('sold', 'boolean').addColumn('day', 'date', { nullable: true }).addColumn('at', 'datetime', { nullable: true })
  .addColumn('stock', 'integer', { default: 0 }).addColumn('tags', 'json').addColumn('parts', 'json').addColumn('owner_id', 'integer', { nullable: true }).addForeignKey('owner_id', 'users').addIndex(['name'], { unique: true }).create()`

const RESOURCE = `const { Product } = await import('./entities/product.ts')
  this.addResource(defineResource({ name: 'demo.products', path: '/admin/products', entity: Product, permission: 'demo.manage', label: 'Products', create: 'New', icon: 'package',
    columns: { name: { label: 'Name', sortable: true }, price: { label: 'Price', sortable: true }, owner: { label: 'Owner' }, tags: { label: 'Tags' }, note: { label: 'Note' } }, search: ['name', 'note'],
    prepare: async (product) => { if (product.note === 'flush') await inject(EntityManager).persist(product).flush() },
    fields: {
      name: { type: 'text', label: 'Name', required: true }, note: { type: 'textarea', label: 'Note' }, price: { type: 'number', label: 'Price', step: 0.01 },
      sold: { type: 'boolean', label: 'Sold' }, day: { type: 'date', label: 'Day', showIf: { sold: true }, required: true }, at: { type: 'datetime', label: 'At' },
      stock: { type: 'number', label: 'Stock' },
      tags: { type: 'multiselect', label: 'Tags', options: { a: 'A', b: 'B' } },
      parts: { type: 'group', label: 'Parts', fields: { size: { type: 'number', label: 'Size', default: 1, max: 9 } } },
      owner: { type: 'select', label: 'Owner', options: async () => (await rep(User).findAll()).map(({ id, name }) => [id, name]) },
    } }))
  this.addHook('blog.articles.form', { name: 'mood', after: 'title', field: { type: 'text', label: 'Mood', max: 5 },
    read: (article) => article && settings().get('demo.' + article.id), write: (mood, article) => settings().set('demo.' + article.id, mood) })
  this.changeHook('blog.articles.form', 'excerpt', { enabled: false })`

const site = await adminSite(
  demo(
    {
      'entities/product.ts': PRODUCT,
      'migrations/1.ts': migration(TABLE),
      'provider.ts': provider(RESOURCE),
    },
    { config: { app: { timeZone: 'America/New_York' } } },
  ),
  sharedSite,
)
const create = async (values) => addressOf(await save(site, '/admin/products/new', values))
const stored = (path) =>
  site.run(async () =>
    JSON.parse(JSON.stringify(await rep('Product').findOne(Number(path.split('/').at(-1))))),
  )
const namesIn = ({ html }) =>
  [...html.matchAll(/<th scope="row">\s*<a[^>]*>([^<]*)/g)].map(([, name]) => name)

test('optional fields that are left empty are stored as null, and stay so', async () => {
  const path = await create({ name: 'Bare' })
  const first = await stored(path)
  expect(first).toMatchObject({
    name: 'Bare',
    note: null,
    price: null,
    sold: false,
    day: null,
    at: null,
    tags: [],
    parts: [],
    owner: null,
  })
  expect((await save(site, path)).messages).toEqual(['Saved.'])
  expect(await stored(path)).toEqual(first)
})

test('every type of field gives back what was typed, and can be emptied again', async () => {
  const path = await create({ name: 'Full' })
  const form = await site.live(path)
  const row = await addRow(form, 'parts')
  await submit(form, {
    note: '\n two\nlines ',
    price: '0.10',
    sold: true,
    day: '2030-01-31',
    at: '2030-07-01T12:00',
    tags: ['b'],
    [`${row}.size`]: '7',
    owner: '1',
  })
  const full = await stored(path)
  expect(full).toMatchObject({
    note: '\n two\nlines ',
    price: 0.1,
    sold: true,
    day: '2030-01-31',
    at: '2030-07-01T16:00:00.000Z',
    tags: ['b'],
    parts: [{ size: 7 }],
    owner: 1,
  })
  expect((await save(site, path)).html).toContain('value="2030-07-01T12:00"')
  expect(await stored(path)).toEqual(full)

  await form.call('removeRow', 'values.parts', row.split('.')[1])
  await submit(form, { note: '', price: '', sold: false, day: '', at: '', tags: [], owner: '' })
  expect(await stored(path)).toMatchObject({
    note: null,
    price: null,
    day: null,
    at: null,
    tags: [],
    parts: [],
    owner: null,
  })
})

test('each wrong field has its message, and nothing is saved', async () => {
  await create({ name: 'Taken' })
  const form = await site.live('/admin/products/new')
  const row = await addRow(form, 'parts')
  expect(
    errorsIn(await forge(form, { price: 'x', sold: true, [`${row}.size`]: '10', owner: '99' })),
  ).toEqual([
    'The Name field is required.',
    'The Price field must be a number.',
    'The Day field is required.',
    'The Size field must be at most 9.',
    'The Owner field must be one of the choices offered.',
  ])
  expect(errorsIn(await save(site, '/admin/products/new', { name: 'Taken' }))).toEqual([
    'Another record already has this in the Name field.',
  ])
})

test.each(['plain', 'flush'])('a taken value is refused by its field (%s)', async (note) => {
  const name = `Taken ${note}`
  await create({ name })
  const other = await create({ name: `Free ${note}` })
  for (const path of [other, '/admin/products/new'])
    expect(errorsIn(await save(site, path, { name, note }))).toEqual([
      'Another record already has this in the Name field.',
    ])
  expect(await stored(other)).toMatchObject({ name: `Free ${note}`, note: null })
})

test('two people keep the changes of both, and are asked about a field that both have changed', async () => {
  const path = await create({ name: 'Shared' })
  const [ann, bob, cat] = [await site.live(path), await site.live(path), await site.live(path)]
  await submit(ann, { note: 'From Ann' })
  await submit(bob, { price: '5' })
  expect(await stored(path)).toMatchObject({ note: 'From Ann', price: 5 })

  expect((await submit(cat, { note: 'From Cat' })).html).toMatch(
    /From Cat.*Someone else has changed this.*From Ann/s,
  )
  await submit(ann, { note: 'Ann again' })
  expect((await submit(cat, {}, 'save(true)')).html).toContain('Ann again')
  expect((await stored(path)).note).toBe('Ann again')
  await submit(cat, {}, 'save(true)')
  expect((await stored(path)).note).toBe('From Cat')
})

test('of two saves at the same moment, one is told', async () => {
  const path = await create({ name: 'Race' })
  const forms = [await site.live(path), await site.live(path)]
  const answers = await Promise.all(
    forms.map((form, index) => submit(form, { note: `Note ${index}` })),
  )
  expect(answers.filter(({ html }) => html.includes('Someone else'))).toHaveLength(1)
})

test('the table searches in any case and script, sorts, pages and deletes', async () => {
  for (let n = 10; n < 32; n++)
    await sql(
      site,
      "insert into products (name, price, sold, tags, parts) values (?, ?, false, '[]', '[]')",
      [`Трость ${n}`, 100 - n],
    )
  await create({ name: '50%_[*]?' })
  const table = await site.live('/admin/products')
  expect(namesIn(await table.set({ search: 'тРОСТЬ 31' }))).toEqual(['Трость 31'])
  for (const search of ['%_[*]?', '?', '*'])
    expect(namesIn(await table.set({ search }))).toEqual(['50%_[*]?'])
  await table.set({ search: 'трость', sort: '-price' })
  expect(namesIn(await table.set({ page: 9 }))).toEqual(['Трость 30', 'Трость 31'])
  expect(table.query).toContain('sort=-price')
  const [{ id }] = await sql(site, "select id from products where name = 'Трость 30'")
  expect(namesIn(await table.call('remove', id))).toEqual(['Трость 31'])
  expect((await table.set({ sort: 'note; drop' })).status).toBe(200)
})

test('a record that others refer to is not deleted, and the reason is given', async () => {
  const { id } = await site.visitor().signIn()
  await create({ name: 'Owned', owner: String(id) })
  expect((await (await site.live('/admin/users')).call('remove', id)).messages[0]).toContain(
    'other records refer',
  )
})

test('an address that names no record is a 404', async () => {
  for (const id of ['999', 'x', '9'.repeat(30)])
    expect((await site.get(`/admin/products/${id}`)).status).toBe(404)
})

test('another module adds a field to a form, and takes one out', async () => {
  const form = await site.live('/admin/articles/new')
  expect(form.html).toMatch(/values\.title.*values\.mood.*values\.body/s)
  expect(form.html).not.toContain('values.excerpt')
  expect(errorsIn(await submit(form, { title: 'Hello', mood: 'too long' }))).toEqual([
    'The Mood field must have at most 5 characters.',
  ])
  const path = addressOf(await submit(form, { mood: 'calm' }))
  expect((await site.live(path)).html).toContain('value="calm"')
})

test('a row is known by its key, so a second click for a row that has gone changes nothing', async () => {
  const path = await create({ name: 'Rows' })
  const form = await site.live(path)
  const rows = [
    await addRow(form, 'parts'),
    await addRow(form, 'parts'),
    await addRow(form, 'parts'),
  ]
  await submit(
    form,
    Object.fromEntries(rows.map((row, index) => [`${row}.size`, String(index + 1)])),
  )
  const [first, , third] = rows.map((row) => row.split('.')[1])
  for (const key of [first, first]) await form.call('removeRow', 'values.parts', key)
  await form.call('moveRow', 'values.parts', third, -1)
  await submit(form, { [`${rows[1]}.size`]: '9' })
  expect((await stored(path)).parts).toEqual([{ size: 3 }, { size: 9 }])
})

test('an emptied field whose column cannot be null takes the default, and cells show relations by name', async () => {
  const path = await create({ name: 'Counted', stock: '4', owner: '1' })
  await save(site, path, { stock: '' })
  expect((await stored(path)).stock).toBe(0)
  expect((await site.live('/admin/products?q=counted')).html).toMatch(/<td\s*>admin<\/td>/)
})

test("a new record starts with the entity's defaults, and cells show labels and the start of a long text", async () => {
  expect((await site.get('/admin/products/new')).text).toMatch(
    /name="values.stock"[^>]* value="0"|value="0"[^>]* name="values.stock"/,
  )
  await create({ name: 'Wordy', tags: ['a', 'b'], note: '😀'.repeat(300) })
  expect((await site.get('/admin/products?q=wordy')).text).toMatch(/>A, B<.*>😀{160}…</su)
})
