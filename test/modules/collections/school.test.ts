import { records, resources, withLocale } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../support/panel.ts'
import { demo, failureOf, provider, sharedSite } from '../../support/sites.ts'
import { collectionsOn, titlesIn } from './support.ts'

const OWN = provider(`router().get('/admin/collections', () => 'Spring range').middleware('web')`)
const site = await adminSite(demo({ 'provider.ts': OWN }, { modules: ['collections'] }), sharedSite)
const { define } = collectionsOn(site)
const guest = site.visitor()
const textAt = async (path) => (await guest.get(path)).text

const teachers = await define('Teachers')
const [ann, bo] = [String(await teachers.add('Ann')), String(await teachers.add('Bo'))]
const hidden = await teachers.add('Secret', { status: 'draft' })
const courses = await define(
  'Courses',
  [
    { label: 'Teacher', type: 'relation', target: 'collections.teachers', filterable: true },
    { label: 'Price', type: 'number', currency: 'eur', listed: true, filterable: true },
    { label: 'Room', type: 'text', filterable: true },
  ],
  { singular: 'course', order: 'title' },
)
await courses.add('Dutch', { teacher: ann, price: 1200.5, room: 'Blue room' })
await courses.add('Greek', { teacher: bo, price: 90, room: 'Hall' })

test.each([
  [`teacher=${bo}`, ['Greek']],
  ['price-from=1+000,5', ['Dutch']],
  ['price-from=0&price-to=90', ['Greek']],
  ['room=blue', ['Dutch']],
  [`teacher=${hidden}&price-to=1,500&room=%01`, ['Dutch', 'Greek']],
  ['teacher[]=1&price-to[a]=1&room[a]=x', ['Dutch', 'Greek']],
])('a visitor filters the list by %s', async (query, titles) => {
  expect(titlesIn(await textAt(`/courses?${query}`))).toEqual(titles)
})

test('a filter offers only what visitors can see', async () => {
  const page = await textAt('/courses')
  expect(page).toContain(`<option value="${ann}"`)
  expect(page).not.toContain('Secret')
})

test('a price is shown as money, and its currency goes with the definition', async () => {
  expect(await textAt('/courses')).toMatch(/€1,200\.50[^]*€90\s/)
  expect((await site.get(`${courses.form}/file`)).text).toContain('"currency": "EUR"')
  const { errors } = await failureOf(courses.changeFields({ price: { currency: 'euro' } }))
  expect(errors.first('fields')).toContain('“euro” in “Price” is no currency')
})

test('the button for a new entry is in the language of the admin', async () => {
  const read = () => resources().get('collections.courses').create
  expect(await site.run(read)).toBe('New course')
  expect(await site.run(() => withLocale('ru', read))).toBe('Добавить: course')
})

test('the filter by author is named as the form names the field', async () => {
  expect((await site.get('/admin/content/teachers')).text).toMatch(/filter-owner[^>]*>Author</)
})

test('the menu marks the list whose trash is open', async () => {
  expect((await site.get('/admin/trash/collections.courses')).text).toMatch(
    /href="\/admin\/content\/courses"\s+aria-current/,
  )
})

test('a change that the trash would not follow is asked about, and none in an unused collection', async () => {
  const rooms = await define('Rooms', [{ label: 'Keeper', type: 'text' }])
  const change = { keeper: { type: 'relation', target: 'collections.teachers' } }
  expect(await rooms.warningsOf(change)).toEqual([])
  const id = await rooms.add('Hall', { keeper: 'Ann' })
  await site.run(() => records('collections.rooms').delete(id))
  expect(await rooms.warningsOf(change)).toEqual([expect.stringContaining('in the trash')])
})

test('a site keeps its own /admin/collections, and still has the definitions', async () => {
  expect((await site.get('/admin/collections')).text).toContain('Spring range')
  expect((await site.get('/admin')).text).toContain('href="/admin/flute-collections"')
  expect((await site.get('/admin/flute-collections')).text).toContain('Teacher, Price, Room')
})
