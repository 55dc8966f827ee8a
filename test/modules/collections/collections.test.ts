import { decodeHTML } from 'entities/decode'
import { layouts, pages, records, widgets } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { addRow, adminSite, errorsIn, HOSTILE, press, submit } from '../../support/panel.ts'
import { failureOf, sharedSite, sql, withViews } from '../../support/sites.ts'
import { choice, collectionsOn, titlesIn } from './support.ts'

const theme = withViews({
  'modules/collections/crew/show': `@extends('flute::layouts.app') @section('content') Own: {{ entry.fields.job }} @endsection`,
  'modules/collections/crew/card': '<b>{{ entry.title }} the {{ entry.fields.job }}</b>',
})
const site = await adminSite({ ...theme, modules: ['collections'] }, sharedSite)
const { define, read } = collectionsOn(site)
const guest = site.visitor()
const text = (label, more = {}) => ({ label, type: 'text', ...more })
const titlesAt = async (path) => titlesIn((await guest.get(path)).text)
const place = (target, name, settings) =>
  site.run(() =>
    layouts().publish(target, (layout) =>
      layout.insert('main', widgets().newPlacement(name, settings)),
    ),
  )
const refusalOf = async (promise) =>
  Object.values((await failureOf(promise)).errors.toJSON()).join()

describe('a definition', () => {
  test('is made in the form, and gives a menu entry, a form and pages', async () => {
    const form = await site.live('/admin/flute-collections/new')
    const row = await addRow(form, 'fields')
    const { redirect } = await submit(form, {
      name: 'Our Dogs',
      singular: 'dog',
      [`${row}.label`]: 'Порода',
    })
    expect((await site.get(redirect)).text).toContain('href="/admin/content/our-dogs"')
    expect((await site.get('/admin/content/our-dogs')).text).toContain('New dog')
    await submit(await site.live('/admin/content/our-dogs/new'), {
      title: 'Rex',
      poroda: 'Collie',
      status: 'published',
    })
    expect(await titlesAt('/our-dogs')).toEqual(['Rex'])
    expect((await guest.get('/our-dogs/rex')).text).toContain('Collie')
  })

  test('refuses an address that is in use, and says by what', async () => {
    await define('Shops')
    await site.run(() => pages().save({ title: 'Past', path: '/history/past' }))
    for (const [address, reason] of [
      ['/blog', 'already uses /blog'],
      ['/register', 'already uses /register'],
      ['/admin/x', 'already uses'],
      ['Shops/', 'collection “Shops”'],
      ['/shops/north', 'collection “Shops”'],
      ['/history', 'page “Past”'],
      ['/a?b', 'An address is'],
      ['/', 'An address is'],
    ])
      expect(await refusalOf(define('Other', [], { address })), address).toContain(reason)
  })

  test('that moves takes its old addresses and its widgets along', async () => {
    const maps = await define('Карты')
    const id = await maps.add('North')
    await maps.entries((all) => all.update(id, { slug: 'arctic' }))
    await place('path:/карты/arctic', 'text', { text: 'Wrap up warm' })
    await maps.change({ address: '/atlas' })
    await maps.entries((all) => all.update(id, { slug: 'pole' }))
    await maps.change({ address: '/world/atlas' })
    for (const path of ['/карты/north', '/карты/arctic', '/карты/pole', '/atlas/arctic'])
      expect((await guest.get(encodeURI(path), { follow: true })).text, path).toContain(
        'Wrap up warm',
      )
    expect(await guest.get(encodeURI('/карты'))).toMatchObject({
      status: 301,
      location: '/world/atlas',
    })
  })

  test('keeps what two admins change at once, and warns neither of a loss', async () => {
    const boats = await define('Boats', [text('Port')])
    const [mine, theirs] = [await site.live(boats.form), await site.live(boats.form)]
    await submit(theirs, { [`${await addRow(theirs, 'fields')}.label`]: 'Flag' })
    const id = await boats.add('Dawn', { port: 'Hull', flag: 'Red' })
    const { html } = await submit(mine, { 'fields.r0.label': 'Harbour' })
    expect(html).not.toContain('Removing')
    expect((await read(boats.id)).fields.map(({ label }) => label)).toEqual(['Harbour', 'Flag'])
    expect(await boats.valuesOf(id)).toMatchObject({ port: 'Hull', flag: 'Red' })
  })

  test('refuses twin fields, and a choice with no options', async () => {
    expect(await refusalOf(define('A', [text('Age'), text('age ')]))).toContain('Two fields')
    const form = await site.live('/admin/flute-collections/new')
    const row = await addRow(form, 'fields')
    const reply = await submit(form, {
      name: 'A',
      [`${row}.label`]: 'Size',
      [`${row}.type`]: 'select',
    })
    expect(errorsIn(reply)).toEqual(['“Size” needs at least one option.'])
  })

  test('that is damaged is left out alone, and can be mended', async () => {
    const [bad, good] = [await define('Bad', [text('Note')]), await define('Good')]
    const id = await bad.add('Kept', { note: 'Here' })
    const [{ settings }] = await sql(site, 'select settings from flute_collections where id = ?', [
      bad.id,
    ])
    const stored = typeof settings === 'string' ? JSON.parse(settings) : settings
    await sql(site, 'update flute_collections set settings = ? where id = ?', [
      JSON.stringify({ ...stored, singular: 7 }),
      bad.id,
    ])
    await good.change({ singular: 'one' })
    expect([(await guest.get('/bad')).status, (await guest.get('/good')).status]).toEqual([
      404, 200,
    ])
    expect((await site.get('/admin')).text).toContain('“Bad” is left out')
    await submit(await site.live(bad.form), { singular: 'thing' })
    expect((await bad.valuesOf(id)).note).toBe('Here')
  })
})

describe('a change of fields', () => {
  test('that renames or moves fields and options keeps the values', async () => {
    const crew = await define('Crew', [
      text('Job'),
      choice('Deck', ['Upper', 'Lower']),
      text('Status'),
    ])
    const id = await crew.add('Ann', { job: 'cook', deck: 'Upper', status_2: 'ashore' })
    const [job, deck, status] = (await read(crew.id)).fields
    const options = [
      { id: 'Lower', label: 'Hold' },
      { id: 'Upper', label: 'Top' },
    ]
    await crew.change({ fields: [status, { ...deck, options }, { ...job, label: 'Role' }] })
    expect(await crew.valuesOf(id)).toMatchObject({
      job: 'cook',
      deck: 'Upper',
      status_2: 'ashore',
    })
    expect((await guest.get('/crew/ann')).text).toContain('Own: cook')
    expect((await guest.get('/crew')).text).toContain('<b>Ann the cook</b>')
  })

  test('asks first, with what would not fit, and converts the rest', async () => {
    const pots = await define('Pots', [text('Size')])
    const ids = []
    for (const size of ['12.5', 'large', '1,5', '007', ''])
      ids.push(await pots.add(`Pot ${ids.length}`, { size }))
    const form = await site.live(pots.form)
    const { html } = await submit(form, { 'fields.r0.type': 'number' })
    expect(html).toMatch(/In 3 entries.*“large” in Pot 1; “1,5” in Pot 2; “007” in Pot 3/)
    expect((await pots.valuesOf(ids[1])).size).toBe('large')
    await form.call('saveAnyway')
    const sizes = []
    for (const id of ids) sizes.push((await pots.valuesOf(id)).size)
    expect(sizes).toEqual([12.5, null, null, null, null])
  })

  test('converts between the other types', async () => {
    const { id: category } = await site.run(() =>
      records('blog.categories').create({ name: 'Soups' }),
    )
    const mix = await define('Mix', [
      text('Tags'),
      text('Kind'),
      choice('Heat', ['Mild', 'Hot']),
      { label: 'Day', type: 'date' },
      { label: 'Steps', type: 'textarea' },
      { label: 'Note', type: 'markdown' },
    ])
    const id = await mix.add('One', {
      tags: 'a, b',
      kind: 'soups',
      heat: 'Hot',
      day: '2030-05-06',
      steps: 'Chop\nBoil',
      note: 'x',
    })
    const changes = {
      tags: { type: 'multiselect' },
      kind: { type: 'relation', target: 'blog.categories' },
      heat: { type: 'text' },
      day: { type: 'datetime' },
      steps: { type: 'group', fields: [text('Step')] },
      note: null,
    }
    expect(await mix.warningsOf(changes)).toEqual([
      'Removing “Note” deletes what 1 entry holds in it: “x” in One.',
      expect.stringMatching(/^“Kind” .* history, in drafts .* trash/),
      expect.stringMatching(/^“Steps” .* history, in drafts .* trash/),
    ])
    await mix.changeFields(changes)
    expect(await mix.valuesOf(id)).toMatchObject({
      tags: ['a', 'b'],
      kind_2: String(category),
      heat: 'Hot',
      day: new Date('2030-05-06T00:00Z'),
      steps_2: [{ step: 'Chop' }, { step: 'Boil' }],
    })
    await mix.changeFields({ kind: { type: 'text' } })
    expect((await mix.valuesOf(id)).kind_3).toBe('Soups')
  })
})

describe('the public side', () => {
  test('shows each filled field as text, and only what is published', async () => {
    const cooks = await define('Cooks')
    const [known, hidden] = [await cooks.add('Bo'), await cooks.add('Secret', { status: 'draft' })]
    const dishes = await define('Dishes', [
      { label: 'Photo', type: 'image' },
      { label: 'Story', type: 'markdown' },
      text(HOSTILE, { id: 'odd', listed: true }),
      text('Unused'),
      { label: 'By', type: 'relation', target: 'collections.cooks', many: true, listed: true },
      { label: 'Parts', type: 'group', fields: [text('Part'), { label: 'Grams', type: 'number' }] },
    ])
    await dishes.add('Stew', {
      photo: '/stew.jpg',
      story: 'Slow **and** warm',
      odd: HOSTILE,
      by: [known, hidden].map(String),
      parts: [{ part: 'Leek', grams: 0 }],
    })
    await dishes.add('Unready', { status: 'draft' })
    const { text: html } = await guest.get('/dishes/stew')
    for (const part of [
      'content="Slow and warm"',
      '/stew.jpg">',
      '<a href="/cooks/bo">Bo</a>',
      'Leek',
      'Grams',
      '<title>Stew',
    ])
      expect(html).toContain(part)
    for (const part of ['Unused', 'Secret', '<script>alert']) expect(html).not.toContain(part)
    expect(await titlesAt('/dishes')).toEqual(['Stew'])
    expect((await guest.get('/dishes/unready')).status).toBe(404)
    expect((await site.get('/dishes/unready')).text).toContain('This is a draft')
    expect((await site.get('/admin/content/dishes')).text).toMatch(/<td[^>]*>[^<]*Bo/)
  })

  test('orders, filters and pages, in the list and in the widget', async () => {
    const gigs = await define(
      'Gigs',
      [
        { label: 'On', type: 'date' },
        { label: 'Price', type: 'number', filterable: true },
        choice('Style', ['Jazz', 'Folk'], { type: 'multiselect', filterable: true }),
        { label: 'Free', type: 'boolean', filterable: true },
      ],
      { perPage: 2 },
    )
    await gigs.add('zither', { on: '2001-01-01', price: 9, style: ['Folk'] })
    await gigs.add('Élan', { on: '2090-02-01', price: 100, style: ['Jazz', 'Folk'] })
    await gigs.add('apple', { on: '2090-01-01', price: 20, free: true })
    await gigs.change({ order: 'title' })
    expect([await titlesAt('/gigs'), await titlesAt('/gigs?page=2')]).toEqual([
      ['apple', 'Élan'],
      ['zither'],
    ])
    expect((await guest.get('/gigs?page=3')).status).toBe(404)
    expect(await titlesAt('/gigs?style=Folk&free=no')).toEqual(['Élan', 'zither'])
    const shown = async (settings) =>
      titlesIn(await site.renderWidget('collection', { collection: 'gigs', ...settings }))
    expect(await shown({ 'gigs:order': 'price:desc' })).toEqual(['Élan', 'apple', 'zither'])
    expect(await shown({ 'gigs:order': 'on:upcoming', limit: 1 })).toEqual(['apple'])
    expect(await shown({ 'gigs:on:date': 'past' })).toEqual(['zither'])
    expect(await shown({ 'gigs:price:from': 10, 'gigs:price:to': 99 })).toEqual(['apple'])
    expect(await site.renderWidget('collection', { collection: 'gigs', look: 'table' })).toContain(
      '<table>',
    )

    await place('path:/gigs', 'collection', { collection: 'gigs', 'gigs:style:option': 'Jazz' })
    expect(await gigs.warningsOf({ style: { options: [{ id: 'Folk', label: 'Folk' }] } })).toEqual([
      expect.stringContaining('“Jazz, Folk” in Élan'),
      expect.stringContaining('1 widget filters by “Style”'),
    ])
  })
})

describe('a file', () => {
  const send = (content) =>
    site.post('/admin/flute-collections/from-file', {
      form: { file: new File([content], 'c.json') },
      follow: true,
    })

  test('of a ready start comes back as people save it, and asks before it replaces', async () => {
    const { html } = await press(site, '/admin/flute-collections', 'Create Recipes')
    const [file] = /\/admin\/flute-collections\/\d+\/file/.exec(html)
    const { id } = await site.run(() =>
      records('collections.recipes').create({ title: 'Pie', minutes: 40, servings: 4 }),
    )
    const exported = JSON.parse((await site.get(file)).text)
    exported.fields = exported.fields.filter(({ id }) => id !== 'servings')
    exported.fields.find(({ id }) => id === 'minutes').label = 'Time'
    const saved = Buffer.from(
      `\uFEFF// Ours\r\n${JSON.stringify(exported).replace(/}$/, ',}')}`,
      'utf16le',
    )
    const question = (await send(saved)).text
    expect(question).toContain('Removing “Servings” deletes what 1 entry holds')
    const valueOf = (name) =>
      decodeHTML(new RegExp(`name="${name}" value="([^"]*)"`).exec(question)[1])
    await site.post('/admin/flute-collections/from-file', {
      form: { text: valueOf('text'), shown: valueOf('shown') },
    })
    expect(JSON.parse((await site.get(file)).text)).toEqual(exported)
    expect((await site.run(() => records('collections.recipes').read(id))).minutes).toBe(40)
  })

  test.each([
    ['', 'is empty'],
    ['{"key": "a",\n"name" "A"}', 'line 2, column 8'],
    ['[]', 'not the definition'],
    ['{"key":"a","name":"A\\u0000","fields":[]}', 'a control character'],
    ['['.repeat(50_000), 'not the definition'],
    ['{"key":"a","name":"A","name":"B","fields":[]}', '“name” twice'],
    [
      '{"key":"a","name":"A","fields":[{"label":"B","type":"money"}]}',
      '“fields[0].type” cannot be',
    ],
    [
      '{"key":"a","name":"A","fields":[{"label":"B","type":"relation","target":"users"}]}',
      '(fields[0].target)',
    ],
  ])('that is wrong is refused with the cause (%#)', async (content, cause) => {
    expect((await send(content)).text).toContain(cause)
  })
})

test('only those who may define collections reach a definition', async () => {
  const { form, key } = await define('Notes')
  const editor = site.visitor()
  await editor.signIn({
    email: 'ed@example.com',
    permissions: ['admin.access', `collections.${key}.manage`],
  })
  const statuses = [
    await editor.get('/admin/content/notes'),
    await editor.get('/admin/articles'),
    await editor.get(form),
    await editor.get(`${form}/file`),
    await editor.post('/admin/flute-collections/start/staff'),
  ].map(({ status }) => status)
  expect(statuses).toEqual([200, 403, 403, 403, 403])
})
