import fc from 'fast-check'
import { layouts, pages, SECTION, siteSearch } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { clashesIn, headingsOf, settingsIn } from '../../support/editor.ts'
import { adminSite } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const [guest, bob] = [site.visitor(), site.visitor()]
await bob.signIn({ email: 'bob@example.com', roles: ['admin'] })

const section = (id, settings = {}, more = {}) => ({ id, widget: SECTION, settings, ...more })
const text = (id, section?, column?, more = {}) => ({
  id,
  widget: 'text',
  settings: { title: id, text: 'Words' },
  section,
  column,
  ...more,
})

const publish = (target, placements) =>
  site.run(() =>
    layouts().publish(target, (layout) => {
      layout.document.regions = {}
      for (const placement of placements) layout.add('main', placement)
    }),
  )

let count = 0

/** A new page, on a site whose shared widgets are only these. */
async function pageWith(placements, shared = []) {
  const path = `/page-${count++}`
  await site.run(() => pages().save({ title: path, path, published: true }))
  await publish('site', shared)
  await publish(`path:${path}`, placements)
  return path
}

const editorOf = (path, admin = site) => admin.live(`/admin/editor?page=${path}`, 'page-editor')
const entriesIn = ({ html }) =>
  JSON.parse(/data-editor="([^"]*)"/.exec(html)[1].replaceAll('&quot;', '"')).entries

/** Such as `[ A:0 B:1 C`, for a section with a widget in each column, and a loose one. */
const shapeOf = (answer, region = 'main') =>
  entriesIn(answer)
    .filter((entry) => entry.region === region)
    .map(({ columns, hint, within }) =>
      columns ? '[' : hint + (within ? `:${within.column}` : ''),
    )
    .join(' ')

const TWO = { columns: '1-1' }

test('widgets stack in their columns, and one whose section is gone is loose', async () => {
  const path = await pageWith([
    text('Right', 's', 7),
    text('Loose', 'gone', 1),
    section('s', { ...TWO, scheme: 'dark', anchor: '#our menu' }),
    text('Left', 's'),
    section('empty'),
  ])
  const page = await guest.get(path)
  expect(headingsOf(page)).toEqual(['Loose', 'Left', 'Right'])
  expect(page.text.match(/<div class="region__item section"[^>]*>/g)).toEqual([
    expect.stringMatching(/data-scheme-of="dark".* id="our-menu"/),
  ])
  expect(page.text).not.toContain('<script')
  expect((await guest.get(await pageWith([text('Plain')]))).text).not.toContain('section__')
})

test.each([
  ['<div>Open', '<div>Open</div>'],
  ['<b>Bold', '<b>Bold</b>'],
  ['<form>Ask', '<form>Ask</form>'],
  ['Shut</main></div>', 'Shut'],
  ['</div>Both<div>', 'Both<div></div>'],
  ["<p class='sound'>Kept<br/></p>", "<p class='sound'>Kept<br/></p>"],
])('in a section, %s is printed as %s', async (code, printed) => {
  const html = { widget: 'html', settings: { code }, section: 's' }
  const page = await guest.get(await pageWith([section('s'), html]))
  expect(page.text).toContain(`style="--span: 12">${printed}</div>\n`)
})

test('a section that guests do not see hides its widgets, also from search', async () => {
  const path = await pageWith([
    section('s', {}, { visibility: { audience: 'users' } }),
    text('Walrus', 's'),
    section('t'),
    text('Narwhal', 't'),
  ])
  expect(headingsOf(await guest.get(path))).toEqual(['Narwhal'])
  expect(headingsOf(await site.get(path))).toEqual(['Walrus', 'Narwhal'])
  const found = (word) => site.run(async () => (await siteSearch().find(word)).total)
  expect([await found('walrus'), await found('narwhal')]).toEqual([0, 1])
})

test('an own widget stands above a shared one, and goes last when that is gone', async () => {
  const own = [text('Last'), text('First', undefined, undefined, { before: 'Shared' })]
  const path = await pageWith(own, [text('Shared')])
  expect(headingsOf(await guest.get(path))).toEqual(['First', 'Shared', 'Last'])
  await publish('site', [section('s'), text('Shared', 's')])
  expect(headingsOf(await guest.get(path))).toEqual(['First', 'Shared', 'Last'])
  await publish('site', [text('Other')])
  expect(headingsOf(await guest.get(path))).toEqual(['Other', 'Last', 'First'])
})

test('a widget steps through the columns and past a shared widget, and back', async () => {
  const path = await pageWith([text('A'), section('s', TWO), text('B', 's', 0)], [text('S')])
  const editor = await editorOf(path)
  const shapes = [
    'A S [ B:0',
    'S A [ B:0',
    'S [ A:0 B:0',
    'S [ B:0 A:0',
    'S [ B:0 A:1',
    'S [ B:0 A',
  ]
  await editor.call('step', 'A', -1)
  for (const shape of shapes.slice(1))
    expect(shapeOf(await editor.call('step', 'A', 1))).toBe(shape)
  for (const shape of shapes.toReversed().slice(1))
    expect(shapeOf(await editor.call('step', 'A', -1))).toBe(shape)
  await editor.call('publish')
  expect(headingsOf(await guest.get(path))).toEqual(['A', 'S', 'B'])
  expect((await editor.call('move', 'S', 'main', null, { section: 's', column: 0 })).status).toBe(
    409,
  )
  expect((await editor.call('move', 's', 'main', null, { section: 's', column: 0 })).status).toBe(
    409,
  )
})

test('whatever is moved above whatever, the rest keeps its order', async () => {
  const path = await pageWith([text('A'), text('B'), text('C')], [text('S'), text('T')])
  const editor = await editorOf(path)
  let order = ['S', 'T', 'A', 'B', 'C']
  const moves = fc.tuple(fc.constantFrom(...order), fc.constantFrom(...order, '@end'))
  for (const [id, before] of fc.sample(moves, { seed: 23, numRuns: 25 })) {
    if (id === before) continue
    order = order.filter((each) => each !== id)
    order.splice(before === '@end' ? order.length : order.indexOf(before), 0, id)
    expect(shapeOf(await editor.call('move', id, 'main', before))).toBe(order.join(' '))
  }
  await editor.call('revert', 'discard')
})

test('a section is duplicated, moved, shared and deleted with its widgets, each in one step', async () => {
  const path = await pageWith([section('s', TWO), text('A', 's', 0), text('B', 's', 1), text('C')])
  const editor = await editorOf(path)
  expect(shapeOf(await editor.call('duplicate', 's'))).toBe('[ A:0 B:1 [ A:0 B:1 C')
  expect(shapeOf(await editor.call('move', 's', 'footer'), 'footer')).toBe('[ A:0 B:1')
  await editor.call('select', 's')
  const shared = entriesIn(await editor.set({ 'place.layer': 0 })).filter(
    ({ layer }) => layer === 0,
  )
  expect(shared.map(({ id }) => id)).toEqual(['s', 'A', 'B'])
  expect(shapeOf(await editor.call('remove', 's'), 'footer')).toBe('')
  for (let step = 0; step < 3; step++) await editor.call('revert', 'undo')
  expect(shapeOf(await editor.call('revert', 'undo'))).toBe('[ A:0 B:1 C')

  await (await settingsIn(editor, site, 's')).set({ 'values.columns': '1' })
  expect(shapeOf(await editor.call('select', 'C'))).toBe('[ A:0 B:0 C')
  expect(shapeOf(await editor.set({ 'place.column': '0 s' }))).toBe('[ A:0 B:0 C:0')
  await editor.call('select', 'A')
  expect(shapeOf(await editor.set({ 'place.column': '' }))).toBe('[ B:0 C:0 A')
})

test('publishing a part never drops a widget out of its section', async () => {
  const hidden = section('s', {}, { visibility: { audience: 'users' } })
  const path = await pageWith([hidden, text('Secret', 's'), text('Open')])
  const editor = await editorOf(path)
  await editor.call('remove', 's')
  const added = entriesIn(await editor.call('addSection', '1-1')).at(-1).id
  await editor.call('move', 'Open', 'main', null, { section: added, column: 1 })
  await editor.send({ writes: { ticked: ['s', 'Open'] }, call: 'publishTicked' })
  const published = await site.run(() => layouts().get(`path:${path}`))
  expect(published.all().map(({ id }) => id)).toEqual([added, 'Open'])
})

test('a widget follows a section that another admin has moved, and two places are one clash', async () => {
  const path = await pageWith([section('s', TWO), section('t', TWO), text('A'), text('B')])
  const [mine, theirs] = [await editorOf(path), await editorOf(path, bob)]
  await mine.call('move', 'A', 'main', null, { section: 's', column: 1 })
  await mine.call('move', 'B', 'main', null, { section: 's', column: 0 })
  await theirs.call('move', 'B', 'main', null, { section: 't', column: 1 })
  await theirs.call('move', 's', 'footer')
  await theirs.call('publish')
  const clashes = clashesIn(await mine.call('merge'))
  expect(clashes.map(({ text }) => text)).toEqual([
    expect.stringMatching(/Place.*column 1.*column 2/),
  ])
  const merged = await mine.call('choose', clashes[0].key, 'theirs')
  expect([shapeOf(merged), shapeOf(merged, 'footer')]).toEqual(['[ B:1', '[ A:1'])
})

test('a locked widget cannot be shown to more visitors by way of its section', async () => {
  const html = { id: 'h', widget: 'html', settings: { code: 'Hush' }, section: 's' }
  const path = await pageWith([section('s', {}, { visibility: { audience: 'users' } }), html])
  const helper = site.visitor()
  await helper.signIn({ email: 'cy@example.com', permissions: ['admin.access', 'widgets.place'] })
  const editor = await editorOf(path, helper)
  expect((await editor.call('move', 'h', 'main')).status).toBe(403)
  expect((await editor.call('move', 's', 'footer')).status).toBe(200)
})

test('a heading that only names the widget is no sample text', async () => {
  const items = [{ question: 'Why?', answer: 'Because.' }]
  const faq = { id: 'f', widget: 'faq', settings: { title: 'Questions and answers', items } }
  const editor = await editorOf(await pageWith([faq]))
  await editor.call('resize', 'f', 6)
  expect((await editor.call('publish')).messages).toEqual(['Published. Visitors see it now.'])
})

test('a layout file is of format 2 only if it needs to be, and carries sections', async () => {
  const folder = siteFolder()
  const exported = async (path) =>
    JSON.parse(await folder.flute('layout:export', '--page', path, '--root', site.root))
  expect((await exported(await pageWith([text('Plain')]))).format).toBe(1)
  const path = await pageWith([section('s', TWO, { before: 'x' }), text('A', 's', 1)])
  const file = await exported(path)
  expect(file.format).toBe(2)
  await publish(`path:${path}`, [])
  folder.write({ 'page.json': file })
  const output = await folder.flute('layout:import', 'page.json', '--root', site.root)
  expect(output).not.toContain('once their modules')
  expect(await exported(path)).toEqual(file)
})
