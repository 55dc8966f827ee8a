import { pages, records, withLocale } from 'flute-cms'
import { expect, test } from 'vitest'
import { addRow, adminSite, errorsIn, forge, submit } from '../../../support/panel.ts'
import { SCHOOL } from '../../../support/school.ts'
import { failureOf, sharedSite, sql } from '../../../support/sites.ts'

const site = await adminSite(SCHOOL, sharedSite)
const guest = site.visitor()

const of = (name) => ({
  create: (input) => site.run(() => records(name).create(input)),
  update: (id, input) => site.run(() => records(name).update(id, input)),
  read: (id) => site.run(() => records(name).read(id)),
})
const [articles, courses, tags] = ['blog.articles', 'demo.courses', 'demo.tags'].map(of)
const errorsOf = async (promise) => (await failureOf(promise)).errors.toJSON()
const retitled = async (id, title) => (await articles.update(id, { title })).slug

test('a made slug follows the title until the record has been published', async () => {
  const { id } = await articles.create({ title: 'Working title' })
  expect(await retitled(id, 'Better title')).toBe('better-title')
  expect((await articles.create({ title: 'Working title' })).slug).toBe('working-title')
  await articles.update(id, { status: 'published' })
  await articles.update(id, { status: 'draft', publishedAt: '' })
  expect(await retitled(id, 'Best title')).toBe('better-title')

  const typed = await articles.create({ title: 'Istanbul', slug: 'İstanbul' })
  expect(await retitled(typed.id, 'Ankara')).toBe('istanbul')
  await sql(site, 'update blog_articles set slug = ? where id = ?', ['Old_Style', typed.id])
  expect((await articles.update(typed.id, { slug: 'Old_Style' })).slug).toBe('Old_Style')
})

test('a slug that still redirects is not made again, and a draft that has it leaves the redirect', async () => {
  const { id } = await articles.create({ title: 'Old', status: 'published' })
  await articles.update(id, { slug: 'new' })
  const draft = await articles.create({ title: 'Old' })
  expect(draft.slug).toBe('old-2')
  for (const slug of ['old', 'other', 'old']) {
    await articles.update(draft.id, { slug })
    expect(await guest.get('/blog/old')).toMatchObject({ status: 301, location: '/blog/new' })
  }
  await articles.update(draft.id, { status: 'published' })
  expect((await guest.get('/blog/old')).status).toBe(200)
})

test("a page's path is spelt as a slug is, and spares a redirect", async () => {
  const save = (...values) => site.run(() => pages().save(...values))
  expect((await save({ title: 'A', path: '/İzmir' })).path).toBe('/izmir')
  await site.run(async () => {
    const page = await pages().save({ title: 'О нас', published: true })
    await pages().save({ path: '/team' }, page)
  })
  expect((await save({ title: 'О нас' })).path).toBe('/o-nas-2')
  await save({ title: 'Typed', path: '/o-nas' })
  expect((await guest.get('/o-nas')).location).toBe('/team')
})

test('a slug is unique in its scope, also when several save at once, and keeps off other routes', async () => {
  const made = await Promise.all([1, 2, 3].map(() => tags.create({ name: { en: 'Calm' } })))
  expect(made.map(({ slug }) => slug).sort()).toEqual(['calm', 'calm-2', 'calm-3'])
  expect((await of('demo.moods').create({ name: 'Calm' })).slug).toBe('calm')

  const { id, slug } = await courses.create({ title: 'Search' })
  expect(slug).toBe('search-2')
  expect((await errorsOf(courses.update(id, { slug: 'Search' }))).slug[0]).toContain('Another page')
  await courses.update(id, { slug: 'seek' })
  expect((await guest.get('/courses/search-2')).location).toBe('/courses/seek')
})

test('a relation takes ids of its resource alone, and one that is gone holds up nothing', async () => {
  const [tag, other] = [await tags.create({ name: 'A' }), await tags.create({ name: 'B' })]
  const mood = await of('demo.moods').create({ name: 'C' })
  for (const wrong of [mood.id, 'x', '9'.repeat(30), {}])
    expect(await errorsOf(courses.create({ title: 'A', tags: [wrong] }))).toHaveProperty('tags')
  const { id } = await courses.create({ title: 'Tagged', tags: [tag.id] })
  await sql(site, 'delete from demo_tags where id = ?', [tag.id])

  const form = await site.live(`/admin/courses/${id}`)
  const saved = await forge(form, { title: 'Still', tags: [`${tag.id}`, `${other.id}`] })
  expect(errorsIn(saved)).toEqual([])
  expect(saved.html).toContain(`Deleted record #${tag.id}`)
  expect((await courses.read(id)).tags).toEqual([`${tag.id}`, `${other.id}`])
})

test('the lookup serves whoever has the form, and shows drafts only to those who manage them', async () => {
  await tags.create({ name: { en: 'Woodwind', ru: 'Духовые' } })
  const draft = await articles.create({ title: 'Zither secret' })
  await articles.create({ title: 'Zither news', status: 'published' })
  const teacher = site.visitor()
  await site.run(() =>
    records('account.roles').create({
      name: 'Teacher',
      permissions: ['admin.access', 'demo.courses'],
    }),
  )
  await teacher.signIn({ email: 'teacher@example.com', roles: ['teacher'] })
  const lookupsOf = async (visitor) =>
    [...(await visitor.get('/admin/courses/new')).text.matchAll(/data-relation="([^"]+)"/g)].map(
      ([, address]) => address,
    )
  const found = async (visitor, address) =>
    JSON.parse((await visitor.get(address)).text).items.map(({ label }) => label)

  const [[, asAdmin], [ofTags, ofArticles]] = [await lookupsOf(site), await lookupsOf(teacher)]
  expect(await found(site, `${asAdmin}&q=zither`)).toEqual(['Zither news', 'Zither secret'])
  expect(await found(teacher, `${ofArticles}&q=zither`)).toEqual(['Zither news'])
  expect(await found(teacher, `${ofTags}&q=${encodeURI('духов')}`)).toEqual(['Woodwind'])
  expect(await found(teacher, `${ofTags}&q=ru`)).toEqual([])
  for (const visitor of [guest, teacher]) expect((await visitor.get(asAdmin)).status).toBe(403)

  const refused = await forge(await teacher.live('/admin/courses/new'), {
    title: 'A',
    article: `${draft.id}`,
  })
  expect(errorsIn(refused)).toHaveLength(1)
  expect(refused.html).not.toContain('Zither secret')
})

test('child records keep their ids when they are edited, moved and removed', async () => {
  const tag = await tags.create({ name: 'Theory' })
  const lessons = [{ title: 'One', tag: tag.id }, { title: 'One!' }, { title: 'Three' }]
  const { id } = await courses.create({ title: 'Flute', lessons })
  const [one, two, three] = (await courses.read(id)).lessons
  expect([one.slug, two.slug, one.tag]).toEqual(['one', 'one-2', tag.id])

  await courses.update(id, {
    lessons: [{ id: three.id }, { title: 'Four' }, { id: one.id, title: 'Uno' }],
  })
  const now = (await courses.read(id)).lessons
  expect(now).toEqual([three, expect.objectContaining({ slug: 'four' }), { ...one, title: 'Uno' }])

  await courses.create({ title: 'Copy', lessons: now })
  await sql(site, 'insert into demo_marks (lesson_id) values (?)', [one.id])
  expect((await errorsOf(courses.update(id, { title: 'No', lessons: [] }))).lessons[0]).toContain(
    '“Uno”',
  )
  expect(await courses.read(id)).toMatchObject({ title: 'Flute', lessons: now })
  const tooMany = Array.from({ length: 201 }, () => ({ title: 'A' }))
  expect((await errorsOf(courses.update(id, { lessons: tooMany }))).lessons[0]).toContain('200')
})

test("two admins' changes to child records both count, and an error stands at its row's field", async () => {
  const { id } = await courses.create({ title: 'Oboe', lessons: [{ title: 'A' }, { title: 'B' }] })
  const [a, b] = (await courses.read(id)).lessons
  const form = await site.live(`/admin/courses/${id}`)
  await courses.update(id, { lessons: [{ id: b.id }, { id: a.id, slug: 'first' }] })
  const row = await addRow(form, 'lessons')
  const refused = await submit(form, { 'lessons.r0.title': 'Z', [`${row}.title`]: 'B' })
  expect(errorsIn(refused)).toEqual(['Another record already has this in the Title field.'])
  expect(refused.html).toMatch(new RegExp(`${row.replace('.', '-')}-title-error`))
  expect(errorsIn(await submit(form, { [`${row}.title`]: 'C' }))).toEqual([])
  const now = (await courses.read(id)).lessons
  expect(now.filter(({ title }) => title !== 'C')).toEqual([b, { ...a, title: 'Z', slug: 'first' }])
  expect(now).toHaveLength(3)
})

test.each(['demo.courses', 'demo.bookings'])(
  "in %s, a duplicate under a migration's index is an error of its fields",
  async (name) => {
    const input = { room: name, day: 'Monday', ...(name === 'demo.courses' && { title: 'A' }) }
    await of(name).create(input)
    const message = ['Another record already has this combination of Room and Day.']
    expect(await errorsOf(of(name).create(input))).toEqual({ room: message, day: message })
  },
)

test("a number is read in the user's language, and refused where that leaves a doubt", async () => {
  const priceIn = (language, price) =>
    site.run(() =>
      withLocale(
        language,
        async () => (await records('demo.courses').validate({ title: 'A', price })).price,
      ),
    )
  expect([
    await priceIn('en', '1,234'),
    await priceIn('ru', '1,234'),
    await priceIn('de', '1.234'),
  ]).toEqual([1234, 1.234, 1.234])

  const { id } = await courses.create({ title: 'Priced', price: 1.234 })
  const german = site.visitor()
  await german.signIn({ email: 'de@example.com', roles: ['admin'] })
  const form = await german.live(`/admin/courses/${id}?lang=de`)
  expect(errorsIn(await submit(form, { title: 'Preis' }))).toEqual([])
  expect(errorsIn(await submit(form, { price: '2.500' }))[0]).toContain('2500 or 2,500')
})
