import { emit, layouts, modules, recordHistory, rep, Role, widgets } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../support/panel.ts'
import { failureOf, sharedSite, sql } from '../../support/sites.ts'
import { choice, collectionsOn, titlesIn } from './support.ts'

// What any resource can have, tried on entries whose fields are in JSON and share a table.

const site = await adminSite({ modules: ['collections', 'search'] }, sharedSite)
const { define } = collectionsOn(site)
const guest = site.visitor()
const textAt = async (path) => (await guest.get(path)).text

const makers = await define('Makers')
const maker = String(await makers.add('Acme'))
const tools = await define('Tools', [
  { label: 'Weight', type: 'text', listed: true },
  choice('Kind', ['Saw', 'Drill'], { filterable: true }),
  { label: 'Maker', type: 'relation', target: 'collections.makers', filterable: true },
  { label: 'Photo', type: 'image' },
  { label: 'Bought', type: 'datetime' },
  { label: 'Notes', type: 'markdown' },
])

test('a slug is free in each collection, and the list keeps to its own', async () => {
  await tools.add('Acme', { kind: 'Drill', maker })
  expect([
    (await guest.get('/tools/acme')).status,
    (await guest.get('/makers/acme')).status,
  ]).toEqual([200, 200])
  const listed = (query) =>
    tools.entries(async (all) => (await all.list(query)).items.map(({ title }) => title))
  expect(await listed({ filters: { maker, kind: 'Drill' } })).toEqual(['Acme'])
  expect(await listed({ search: 'kind' })).toEqual([])
  expect(
    titlesIn(
      await site.renderWidget('collection', { collection: 'tools', 'tools:maker:relation': maker }),
    ),
  ).toEqual(['Acme'])
})

test('entries are searched, in the sitemap and in CSV, and in the API once it is on', async () => {
  await tools.add('Fretsaw', { kind: 'Saw', maker, notes: 'For **marquetry**' })
  await tools.add('Unfinished', { notes: 'marquetry', status: 'draft' })
  await site.runJobs()
  const found = await textAt('/search?q=marquetry')
  expect([found.includes('/tools/fretsaw'), found.includes('Unfinished')]).toEqual([true, false])
  expect((await textAt('/sitemap.xml')).match(/\/tools(\/(fretsaw|unfinished))?</g)).toEqual(
    expect.arrayContaining(['/tools<', '/tools/fretsaw<']),
  )
  expect((await site.get('/admin/lists/collections.tools/export')).text).toMatch(
    /Fretsaw,.*Saw,Acme/,
  )
  expect((await guest.get('/api/collections/tools')).status).toBe(404)
  await tools.change({ api: true })
  expect((await guest.get('/api/collections/tools/fretsaw')).json.data).toMatchObject({
    kind: 'Saw',
    notes: 'For **marquetry**',
  })
})

test('history, a draft and the trash outlast a change of fields and of address', async () => {
  const cups = await define('Cups', [
    { label: 'Size', type: 'text' },
    { label: 'Glaze', type: 'text' },
  ])
  const [kept, binned] = [
    await cups.add('Kept', { size: '1', glaze: 'blue' }),
    await cups.add('Binned', { size: '7' }),
  ]
  await site.run(() =>
    layouts().publish('path:/cups/binned', (layout) =>
      layout.insert('main', widgets().newPlacement('text', { text: 'Fragile' })),
    ),
  )
  await cups.entries((all) => all.update(kept, { size: '2' }))
  await cups.entries((all) => all.drafts.save(kept, { size: '3', glaze: 'red' }))
  await cups.entries((all) => all.delete(binned))
  expect((await site.get(`/cups/kept?preview-draft=collections.cups:${kept}`)).text).toContain(
    'red',
  )
  expect(await textAt('/cups/kept')).toContain('blue')

  await cups.changeFields({ size: { type: 'number', label: 'Volume' }, glaze: null })
  await cups.change({ address: '/mugs' })
  await cups.entries((all) => all.drafts.publish(kept))
  expect((await cups.valuesOf(kept)).size).toBe(3)
  await site.run(async () => {
    const history = recordHistory('collections.cups', kept)
    await history.restore((await history.list()).at(-1).id)
  })
  expect((await cups.valuesOf(kept)).size).toBe(1)
  await cups.entries((all) => all.trash.restore(binned))
  expect((await cups.valuesOf(binned)).size).toBe(7)
  expect(await textAt('/mugs/binned')).toContain('Fragile')
})

test('a contributor drafts entries of one collection, and cannot publish', async () => {
  const writer = site.visitor()
  await writer.signIn({
    email: 'wren@example.com',
    permissions: ['admin.access', 'collections.tools.contribute'],
  })
  const form = await writer.form('/admin/content/tools/new', 'admin::resource-form')
  await form.fill({ Title: 'Awl' })
  await form.submit()
  expect((await guest.get('/tools/awl')).status).toBe(404)
  const { text } = await writer.get('/admin/content/tools')
  expect([text.includes('Awl'), text.includes('Fretsaw')]).toEqual([true, false])
  expect((await writer.get('/admin/content/makers')).status).toBe(403)
})

test('an image and a related entry know where they are used', async () => {
  await tools.add('Plane', { photo: '/media/plane.webp', maker })
  const places = []
  await site.run(() => emit('image.uses', { address: '/media/plane.webp', places }))
  expect(places.map(({ label }) => label)).toEqual(['Tools: Plane'])
  expect(JSON.stringify(await makers.entries((all) => all.uses(maker)))).toContain('Plane')
})

test('a relation keeps its values while the module that it leads to is off', async () => {
  const notes = await define('Notes', [
    { label: 'Topic', type: 'relation', target: 'blog.categories', filterable: true, listed: true },
  ])
  const [{ id: topic }] = await sql(site, 'select id from blog_categories')
  const id = await notes.add('First', { topic: String(topic) })
  await site.run(() => modules().disable('blog'))
  await notes.entries((all) => all.update(id, { title: 'Renamed' }))
  for (const path of ['/notes', '/admin/content/notes', notes.form])
    expect((await site.get(path)).status, path).toBe(200)
  const squatter = await define('Blog')
  await site.run(() => modules().enable('blog'))
  expect((await notes.valuesOf(id)).topic).toBe(String(topic))
  expect((await site.get(squatter.form)).text).toContain('a module now uses /blog')
})

test('a save on a build that is behind is refused', async () => {
  const pens = await define('Pens')
  await sql(site, 'update flute_collections set revision = 9 where id = ?', [pens.id])
  expect((await failureOf(pens.add('Late'))).status).toBe(409)
})

test('a deleted collection says what goes with it, and leaves nothing to its namesake', async () => {
  const hats = await define('Hats')
  const [kept, binned] = [await hats.add('Cap'), await hats.add('Fez')]
  await hats.entries((all) => all.drafts.save(kept, { title: 'Beret' }))
  await hats.entries((all) => all.delete(binned))
  await site
    .visitor()
    .signIn({ email: 'hatter@example.com', permissions: ['collections.hats.own'] })
  expect((await hats.deleteWarnings()).join(' ')).toMatch(
    /1 entry is deleted for good.*pages at \/hats/,
  )
  await hats.remove()
  expect((await guest.get('/hats')).status).toBe(404)
  for (const table of ['flute_trash', 'flute_record_drafts', 'flute_versions'])
    expect(
      await sql(site, `select 1 from ${table} where resource = 'collections.hats'`),
      table,
    ).toEqual([])
  const roles = await site.run(() => rep(Role).findAll())
  expect(roles.flatMap(({ permissions }) => permissions)).not.toContain('collections.hats.own')
  expect((await define('Hats')).key).toBe('hats')
})
