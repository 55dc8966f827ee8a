import { apiTokens, records, rep } from 'flute-cms'
import { expect, onTestFinished, test, vi } from 'vitest'
import { demo, migration, provider, sharedSite } from '../../../support/sites.ts'

const SHOP = {
  'entities/product.ts': `export const Product = defineEntity({ name: 'Product', tableName: 'products', properties: (p) => ({
    id: p.integer().primary(), name: p.string(), slug: p.string().unique(), note: p.text().lazy(true, false),
    price: p.decimal().precision(8).scale(2).nullable(), pin: p.string(), rows: p.json().nullable(),
    twin: () => p.manyToOne(Product).nullable().deleteRule('set null'), author: () => p.manyToOne(User).nullable(),
    status: p.string(), publishedAt: p.datetime().nullable() }) })`,
  'migrations/0001-products.ts': migration(`await this.table('products').addColumn('id', 'primary')
    .addColumn('name', 'string').addColumn('slug', 'string').addColumn('note', 'text').addColumn('pin', 'string')
    .addColumn('price', 'decimal', { nullable: true }).addColumn('rows', 'json', { nullable: true })
    .addColumn('twin_id', 'integer', { nullable: true }).addColumn('author_id', 'integer', { nullable: true })
    .addColumn('status', 'string').addColumn('published_at', 'datetime', { nullable: true }).create()`),
  'provider.ts': `import { Product } from './entities/product.ts'\n${provider(`
    this.addPermission('demo.manage', 'Manage')
    const link = { type: 'relation', label: 'Twin', resource: 'demo.products' }
    const pin = { type: 'password', label: 'PIN' }
    const shared = { entity: Product, permission: 'demo.manage', label: 'Products', create: 'New', icon: 'file',
      columns: { name: { label: 'Name', sortable: true }, price: { label: 'Price', sortable: true } },
      search: ['name', 'note'], filters: ['price'], publishing: true, url: ({ slug }) => url('/p/' + slug),
      fields: { name: { type: 'text', label: 'Name', required: true }, slug: { type: 'slug', label: 'Slug', from: 'name' },
        note: { type: 'textarea', label: 'Note', default: 'None' }, price: { type: 'number', label: 'Price', step: 0.01 }, pin, twin: link,
        rows: { type: 'group', label: 'Rows', fields: { pin, links: { ...link, many: true } } } } }
    this.addResource({ ...shared, name: 'demo.products', path: '/admin/products', owner: 'author', api: true })
    this.addResource({ ...shared, name: 'demo.closed', path: '/admin/closed' })
    this.addResource({ ...shared, name: 'demo.few', path: '/admin/few',
      api: { path: '/api/few', fields: ['name'], where: () => ({ price: { $lt: 5 } }) } })
    this.addResource({ ...shared, name: 'demo.fixed', path: '/admin/fixed', api: { readOnly: true } })`)}`,
}
const API = '/api/demo/products'

const site = await sharedSite(demo(SHOP, { modules: ['admin'] }))
const guest = site.visitor()
async function tokenWith(...permissions) {
  const user = await site.visitor().signIn({ permissions })
  return site.run(() => apiTokens(user).create({ name: 'Test', permissions }))
}
const token = await tokenWith('demo.manage')
const send = (method, path, json, more) => guest.request(method, path, { token, json, ...more })
const add = async (name, more) =>
  (await site.run(() => records('demo.products').create({ name, status: 'published', ...more }))).id
const namesAt = async (path, options) => (await guest.get(path, options)).json.data.map(({ name }) => name)
const clear = () => site.run(() => rep('Product').nativeDelete({}))

test('anyone reads what is published, without passwords, owners or related drafts', async () => {
  const [draft, open] = [await add('Secret', { status: 'draft' }), await add('Open')]
  const rows = [{ pin: 'inner', links: [draft, open] }]
  const publishedAt = '2020-01-02T03:04:05.678Z'
  const id = await add('Reed', { price: 12.5, pin: 'outer', twin: draft, rows, publishedAt })
  const data = { id, url: `${site.url}/p/reed`, state: 'published', name: 'Reed', slug: 'reed', note: 'None', price: 12.5, twin: null, rows: [{ links: [open] }], status: 'published', publishedAt }
  for (const name of [id, 'reed']) expect((await guest.get(`${API}/${name}`)).json).toEqual({ data })
  expect((await guest.get(`${API}?q=reed`)).json).toEqual({ data: [data], page: 1, perPage: 20, lastPage: 1, total: 1 })

  await site.signIn({ roles: ['admin'] })
  const powerless = { token: await tokenWith() }
  for (const name of [draft, 'secret', '99999999999999999999'])
    for (const answer of [await site.get(`${API}/${name}`), await guest.get(`${API}/${name}`, powerless)])
      expect([answer.status, answer.json.message]).toEqual([404, `There is no record "${name}".`])
  expect((await guest.get(`${API}/secret`, { token })).json.data.state).toBe('draft')
  expect((await guest.get(`${API}/reed`, { token })).json.data.twin).toBe(draft)
  expect((await guest.get('/api/demo/closed')).status).toBe(404)
})

test('a list is searched, sorted, filtered and paged, and a query that is not understood is a 400', async () => {
  await clear()
  await add('Zebra', { price: 1, note: 'striped' })
  await add('apple', { price: 10 })
  await add('Élan', { price: 2.5 })
  await add('Draft', { price: 3, status: 'draft' })
  expect(await namesAt(`${API}?sort=name`)).toEqual(['apple', 'Élan', 'Zebra'])
  expect(await namesAt(`${API}?sort=-price&perPage=2&page=2`)).toEqual(['Zebra'])
  expect(await namesAt(`${API}?filter[price][from]=2&sort=price`)).toEqual(['Élan', 'apple'])
  expect(await namesAt(`${API}?q=STRIPED`)).toEqual(['Zebra'])
  expect(await namesAt(`${API}?filter[state]=draft`)).toEqual([])
  expect(await namesAt(`${API}?filter[state]=draft`, { token })).toEqual(['Draft'])
  expect((await guest.get(`${API}?perPage=5000`)).json.perPage).toBe(100)
  for (const query of ['sort=pin', 'sort[]=name', 'page=0', 'perPage=x', 'filter=1', 'filter[pin]=1', 'filter[author]=1', 'filter[price]=cheap', 'q[a]=1'])
    expect([query, (await guest.get(`${API}?${query}`)).status]).toEqual([query, 400])

  const [first, ...others] = (await guest.get('/api/few?sort=name')).json.data
  expect([Object.keys(first), others.length]).toEqual([['id', 'url', 'state', 'name'], 1])
  expect(await namesAt('/api/few?q=striped')).toEqual([])
  for (const query of ['sort=price', 'filter[price]=1'])
    expect((await guest.get(`/api/few?${query}`)).status).toBe(400)
  expect((await send('PATCH', `/api/few/${first.id}`, { price: 0 })).status).toBe(422)
})

test('a stored answer follows a write, and a related record that falls due', async () => {
  const due = Date.now() + 60_000
  const twin = await add('Later', { publishedAt: new Date(due) })
  await add('Stored', { twin })
  await guest.get(`${API}/stored`)
  expect((await guest.get(`${API}/stored`)).headers.get('x-flute-cache')).toBe('hit')
  await send('PATCH', `${API}/stored`, { price: 7 })
  expect((await guest.get(`${API}/stored`)).json.data).toMatchObject({ price: 7, twin: null })
  vi.useFakeTimers({ toFake: ['Date'], now: due + 1000 })
  onTestFinished(() => vi.useRealTimers())
  expect((await guest.get(`${API}/stored`)).json.data.twin).toBe(twin)
})

test('a token creates, changes and deletes, and can send back what it was given', async () => {
  const twin = await add('Twin', { status: 'draft' })
  const made = await send('POST', API, { name: 'Oboe', price: 9.9, twin, pin: 'kept', status: 'published' })
  const path = `${API}/${made.json.data.id}`
  expect([made.status, made.headers.get('location')]).toEqual([201, site.url + path])
  expect((await send('PUT', path, made.json)).json).toEqual(made.json)
  expect((await send('PUT', path, { ...made.json.data, price: null, note: null, twin: null })).json.data).toEqual({ ...made.json.data, price: null, note: '', twin: null })
  expect((await site.run(() => rep('Product').findOne({ slug: 'oboe' }))).pin).toBe('kept')
  expect((await send('POST', API, { ...made.json.data, slug: 'copy' })).status).toBe(201)

  const id = await add('Numbered')
  await site.run(() => rep('Product').nativeUpdate({ id }, { slug: String(made.json.data.id) }))
  expect((await send('DELETE', path)).status).toBe(204)
  expect((await send('DELETE', path)).status).toBe(404)
  expect((await guest.get(path)).json.data.name).toBe('Numbered')
})

test('of two writes from one reading, the second is refused', async () => {
  const path = `${API}/${await add('Shared')}`
  const tag = (await guest.get(path, { token })).headers.get('etag')
  expect((await guest.get(path, { token, headers: { 'if-none-match': tag } })).status).toBe(304)
  const headers = { 'if-match': tag }
  const both = await Promise.all([1, 2].map((price) => send('PATCH', path, { price }, { headers })))
  expect(both.map(({ status }) => status).sort()).toEqual([200, 412])
  expect((await send('DELETE', path, undefined, { headers })).status).toBe(412)
  const fresh = { 'if-match': both.find(({ status }) => status === 200).headers.get('etag') }
  expect((await send('DELETE', path, undefined, { headers: fresh })).status).toBe(204)
})

test('a refused write says why, and changes nothing', async () => {
  const path = `${API}/${await add('Firm')}`
  const before = (await guest.get(path, { token })).json
  await site.signIn({ roles: ['admin'] })
  const json = { name: 'Changed' }
  const answers = [
    [401, await site.request('PATCH', path, { json })],
    [401, await guest.request('DELETE', path)],
    [403, await send('PATCH', path, json, { token: await tokenWith() })],
    [405, await send('POST', '/api/demo/fixed', json)],
    [415, await send('PATCH', path, undefined, { body: JSON.stringify(json) })],
    [400, await send('PATCH', path, [json])],
    [422, await send('PATCH', path, { ...json, id: 987654 })],
    [422, await send('PATCH', path, { ...json, twin: 987654 })],
  ]
  for (const [status, answer] of answers)
    expect([answer.status, answer.json.success]).toEqual([status, false])
  const { errors } = (await send('PATCH', path, { name: '', prize: 1, price: 'x' })).json
  expect(Object.keys(errors).sort()).toEqual(['name', 'price', 'prize'])
  expect((await guest.get(path, { token })).json).toEqual(before)
})

test("a contributor's token has its own drafts, and publishes nothing", async () => {
  await clear()
  await add('Public')
  await add('Foreign', { status: 'draft' })
  const own = { token: await tokenWith('demo.products.contribute') }
  expect((await send('POST', API, { name: 'Mine' }, own)).status).toBe(201)
  expect(await namesAt(`${API}?sort=name`, own)).toEqual(['Mine', 'Public'])
  expect((await send('PATCH', `${API}/foreign`, { price: 1 }, own)).status).toBe(404)
  expect((await send('PATCH', `${API}/public`, { price: 1 }, own)).status).toBe(403)
  expect([403, 422]).toContain((await send('PATCH', `${API}/mine`, { status: 'published' }, own)).status)
  expect(await namesAt(API)).toEqual(['Public'])
})
