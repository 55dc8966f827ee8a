import { layouts, records, references, rep, siteSettings } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite, picture, upload } from '../../../support/panel.ts'
import { failureOf, moduleFiles, provider, sharedSite, sql } from '../../../support/sites.ts'

const SCHOOL = moduleFiles('school', {
  'entities/course.ts': `export const Course = defineEntity({ name: 'Course', tableName: 'courses',
    properties: (p) => ({ id: p.integer().primary(), title: p.string() }) })`,
  'migrations/0001-create.ts': `export default class extends Migration { async up() {
    await this.table('courses').addColumn('id', 'primary').addColumn('title', 'string').create()
    await this.table('lessons').addColumn('id', 'primary').addColumn('course_id', 'integer').addColumn('facts', 'json')
      .addForeignKey('course_id', 'courses', { onDelete: 'cascade' }).create()
  } }`,
  'provider.ts': `import { Course } from './entities/course.ts'\n${provider(`
    this.addResource({ name: 'courses', path: '/admin/courses', entity: Course, permission: 'admin.access', trash: true,
      label: 'Courses', create: 'New', icon: 'book', columns: { title: { label: 'Title' } },
      fields: { title: { type: 'text', label: 'Title' } } })`)}`,
})

const site = await adminSite({ modules: ['school'], files: SCHOOL }, sharedSite)
const [articles, categories, pages, menus, courses] = [
  'blog.articles',
  'blog.categories',
  'editor.pages',
  'menus',
  'courses',
].map((name) => (work) => site.run(() => work(records(name))))
const make = async (all, values) => (await all((each) => each.create(values))).id
const read = (all, id) => all((each) => each.read(id))
const remove = (all, id, options?) => all((each) => each.delete(id, options))
const restore = (all, id) => all((each) => each.trash.restore(id))
const faults = async () =>
  (await site.run(() => references().broken())).places.flatMap((place) => place.faults)
const place = (path, widget, settings) =>
  site.run(() =>
    layouts().publish(`path:${path}`, (layout) => layout.add('main', { widget, settings })),
  )
async function page(path) {
  const id = await make(pages, { title: path, path })
  await pages((all) => all.update(id, { published: true }))
  return id
}

test('a category comes back with its articles, whichever is restored first, and its widget never widens', async () => {
  const category = await make(categories, { name: 'Reeds' })
  const [kept, trashed] = [
    await make(articles, { title: 'Oboe', category, status: 'published' }),
    await make(articles, { title: 'Bassoon', category }),
  ]
  await page('/reeds')
  await place('/reeds', 'recent-articles', { category: String(category) })
  expect((await categories((all) => all.uses(category))).kinds).toEqual([
    { label: 'Articles', count: 2 },
    { label: 'Widgets', count: 1 },
  ])
  await remove(categories, category)
  expect((await site.get('/reeds')).text).not.toContain('Oboe')
  expect((await site.get('/admin')).text).toMatch(/A widget on \/reeds.*in the trash/s)
  await remove(articles, trashed)
  expect((await restore(categories, category)).notes).toEqual([])
  await restore(articles, trashed)
  for (const id of [kept, trashed])
    expect(String((await read(articles, id)).category)).toBe(String(category))
  expect(await faults()).toEqual([])
})

test('a page comes back with its widgets and former addresses, under a free address', async () => {
  const id = await page('/old')
  await place('/old', 'text', { body: 'Words of old' })
  await pages((all) => all.update(id, { path: '/about' }))
  await remove(pages, id)
  expect((await site.get('/old')).status).toBe(404)
  await page('/about')
  expect((await restore(pages, id)).notes.join()).toContain('/about-2')
  expect((await site.get('/old')).location).toBe('/about-2')
  expect(JSON.stringify(await site.run(() => layouts().get('path:/about-2')))).toContain('of old')
})

test('child rows follow a record whose id has been taken', async () => {
  const id = await make(courses, { title: 'Scales' })
  await sql(site, 'insert into lessons (course_id, facts) values (?, ?)', [id, '{"key":"C"}'])
  await remove(courses, id)
  await sql(site, 'insert into courses (id, title) values (?, ?)', [id, 'Usurper'])
  const { record, notes } = await restore(courses, id)
  expect([record.title, notes.length, record.id > id]).toEqual(['Scales', 1, true])
  expect(await sql(site, 'select course_id from lessons')).toContainEqual({ course_id: record.id })
})

test('a row fits the columns that its table has by now, and says what differs', async () => {
  const id = await make(courses, { title: 'Rhythm' })
  await sql(site, 'insert into lessons (course_id, facts) values (?, ?)', [id, '{}'])
  await remove(courses, id)
  await sql(site, 'alter table lessons drop column facts')
  await sql(site, 'alter table lessons add column minutes integer not null default 45')
  expect((await restore(courses, id)).notes).toEqual([
    'facts no longer exists, so its value was left out.',
    'minutes has been added since, and has its default.',
  ])
  await sql(site, 'alter table lessons add column facts json')
  expect(await sql(site, 'select minutes from lessons where course_id = ?', [id])).toEqual([
    { minutes: 45 },
  ])
})

test('the list undoes a deletion, and the job deletes what is 30 days old', async () => {
  const id = await make(courses, { title: 'Chords' })
  const table = await site.live('/admin/courses')
  expect((await table.call('remove', id)).html).toContain('“Chords” is in the trash')
  await table.call('undo')
  expect((await read(courses, id)).title).toBe('Chords')
  await remove(courses, id)
  expect((await site.get('/admin/trash/courses')).text).toContain('Restore “Chords”')
  const deletedAt = new Date(Date.now() - 31 * 86_400_000)
  await site.run(() => rep('FluteTrash').nativeUpdate({ resource: 'courses' }, { deletedAt }))
  await site.runJobs()
  await site.runJobs({ at: new Date(Date.now() + 86_400_000) })
  expect((await failureOf(restore(courses, id))).status).toBe(404)
})

test('a replacement rewrites links in records and widgets, but not code, and redirects', async () => {
  const [id, other] = [await page('/prices'), await page('/fees')]
  const body = '[a](/prices#top "T") [b](/prices-old) `[c](/prices)`\n\n[d]: /prices?x=1'
  const article = await make(articles, { title: 'Linked', body })
  const menu = await make(menus, { name: 'M', items: [{ label: 'P', url: '/prices' }] })
  await place('/fees', 'html', { code: '<a href="/prices">P</a>' })
  expect((await failureOf(remove(pages, id, { replacement: id }))).status).toBe(409)
  await remove(pages, id, { replacement: other })
  expect((await read(articles, article)).body).toBe(
    '[a](/fees#top "T") [b](/prices-old) `[c](/prices)`\n\n[d]: /fees?x=1',
  )
  expect((await read(menus, menu)).items[0].url).toBe('/fees')
  expect((await site.get('/fees')).text).toContain('<a href="/fees">P</a>')
  expect((await site.get('/prices')).location).toBe('/fees')
  expect(await faults()).toEqual(['The link to /prices-old leads nowhere.'])
  await articles((all) => all.update(article, { body: '[a](/prices) [b](/blog) [c](#top)' }))
  expect(await faults()).toEqual([])
})

test('a deleted image is replaced everywhere, or reported', async () => {
  const add = async () => (await upload(site, await picture().png().toBuffer())).json
  const [first, second] = [await add(), await add()]
  const id = await make(articles, { title: 'Pictured', body: `![](${first.address})` })
  const { fields } = (await site.run(() => siteSettings().get('app')))!
  const setting = Object.keys(fields).find((name) => fields[name]!.type === 'image')!
  await site.run(() => siteSettings().configure('app', { [setting]: first.address }))
  const drop = (image, form) => site.request('DELETE', `/admin/media/${image.id}`, { form })
  await drop(first, { places: '2', replacement: second.address })
  expect((await read(articles, id)).body).toBe(`![](${second.address})`)
  await drop(second, { places: '2' })
  expect(await faults()).toEqual(Array(2).fill(`The image ${second.address} is missing.`))
  await site.run(() => siteSettings().configure('app', { [setting]: '' }))
  await remove(articles, id)
})

test('in a large resource, the job finds what a deletion has broken', async () => {
  const id = await page('/gone')
  const rows = Array.from({ length: 310 }, (_, index) => ({
    name: `Menu ${index}`,
    items: [{ label: 'Link', url: index === 7 ? '/gone' : '/' }],
  }))
  await site.run(() => rep('MenusMenu').insertMany(rows))
  await remove(pages, id)
  await site.runJobs()
  expect(await faults()).toEqual(['The link to /gone leads nowhere.'])
  await restore(pages, id)
  expect(await faults()).toEqual([])
})
