import { auth, modules, records, rep, settings, transaction, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, failureOf, provider, siteFor } from '../../../support/sites.ts'

const LISTENER = provider(`
  for (const name of ['record.created', 'record.updated', 'record.deleted'])
    this.listen(name, async ({ resource, id, changed }) => {
      const stored = await rep('BlogCategory').count({ id })
      await settings().set('demo.heard', [...((await settings().get('demo.heard')) ?? []), [name, resource, stored, changed ?? null]])
    })
  this.addHook('blog.articles.form', {
    name: 'mood',
    field: { type: 'text', label: 'Mood', max: 5 },
    read: (article) => article && settings().get('demo.mood' + article.id),
    write: (mood, article) => settings().set('demo.mood' + article.id, mood),
  })`)

const blog = () => siteFor(demo({ 'provider.ts': LISTENER }, { modules: ['blog', 'account'] }))
const errorsOf = async (promise) => (await failureOf(promise)).errors.toJSON()
const heard = (site) => site.run(() => settings().get('demo.heard'))

test('a record is created, read, changed and deleted with no form, added fields included', async () => {
  const site = await blog()
  const { id } = await site.run(() =>
    records('blog.articles').create({
      title: 'Rye bread',
      status: 'published',
      category: 1,
      mood: 'calm',
    }),
  )
  expect((await site.get('/blog/rye-bread')).text).toContain('Rye bread')

  await site.run(() =>
    records('blog.articles').update(id, { excerpt: 'Dark and sour', title: undefined }),
  )
  expect(await site.run(() => records('blog.articles').read(id))).toMatchObject({
    title: 'Rye bread',
    excerpt: 'Dark and sour',
    category: 1,
    mood: 'calm',
  })
  const found = await site.run(() => records('blog.articles').list({ search: 'SOUR' }))
  expect(found.items.map(({ title }) => title)).toEqual(['Rye bread'])

  expect(await site.run(() => records('blog.articles').delete(id))).toBe(true)
  expect(await site.run(() => records('blog.articles').delete(id))).toBe(false)
  expect((await site.get('/blog/rye-bread')).status).toBe(404)
  expect(await failureOf(site.run(() => records('blog.articles').update(id, {})))).toMatchObject({
    status: 404,
  })
})

test('wrong input is refused by its field, and a later transaction saves none of it', async () => {
  const site = await blog()
  await site.run(async () => {
    const articles = records('blog.articles')
    expect(Object.keys(await errorsOf(articles.create({ category: 99, mood: 'gloomy' })))).toEqual([
      'title',
      'category',
      'mood',
    ])
    expect(await errorsOf(articles.validate({ titel: 'A' }))).toEqual({
      title: [expect.stringContaining('is required')],
      titel: ['There is no field “titel”. Did you mean "title"?'],
    })
    for (const row of [null, 'x', []])
      expect(await errorsOf(articles.create(row))).toHaveProperty('record')
    expect(() => records('blog.articles', { asuser: true })).toThrow('has no option "asuser"')
    await expect(articles.list({ where: {} })).rejects.toThrow('has no option "where"')
    const taken = { title: 'Refused', slug: 'a-module-in-a-minute', category: 2 }
    expect(await errorsOf(articles.update(1, taken))).toHaveProperty('slug')
    expect(await errorsOf(articles.create(taken))).toHaveProperty('slug')
    await articles.update(2, { title: 'Accepted' })
  })
  const titles = await site.run(async () =>
    (await rep('BlogArticle').findAll({ orderBy: { id: 'asc' } })).map(({ title }) => title),
  )
  expect(titles.slice(0, 2)).toEqual(['Your site is up', 'Accepted'])
  expect(titles).toHaveLength(4)
})

test('events follow the commit, and none follows a rollback', async () => {
  const site = await blog()
  await site.run(async () => {
    const categories = records('blog.categories')
    const undone = transaction(async () => {
      await categories.create({ name: 'Undone' })
      throw new Error('No.')
    })
    await failureOf(undone)
    const { id } = await transaction(async () => {
      const created = await categories.create({ name: 'Bread' })
      expect(await settings().get('demo.heard')).toBeUndefined()
      return created
    })
    await categories.update(id, { name: 'Loaves' })
    await categories.delete(id)
  })
  expect(await heard(site)).toEqual([
    ['record.created', 'blog.categories', 1, null],
    ['record.updated', 'blog.categories', 1, ['name']],
    ['record.deleted', 'blog.categories', 0, null],
  ])
})

test("they also follow a transaction of the entity manager's own", async () => {
  const site = await blog()
  await site.run(() =>
    rep('BlogCategory')
      .getEntityManager()
      .transactional(() => records('blog.categories').create({ name: 'Bread' })),
  )
  await expect.poll(() => heard(site)).toEqual([['record.created', 'blog.categories', 1, null]])
})

test('a command is trusted, and asUser needs the permission and respects a lock', async () => {
  const site = await blog()
  const keeper = { name: 'Kim', email: 'kim@example.com', password: 'a long password' }
  await site.run(async () => {
    await records('account.roles').create({ name: 'Keeper', permissions: ['roles.manage'] })
    await records('account.users').create({ ...keeper, roles: ['keeper'] })
  })
  await site.run(async () => {
    await auth().signIn(await users().verify(keeper.email, keeper.password))
    expect(() => records('blog.articles', { asUser: true })).toThrow(
      expect.objectContaining({ status: 403 }),
    )
    const roles = records('account.roles', { asUser: true })
    for (const attempt of [() => roles.update(1, { name: 'Mine' }), () => roles.delete(1)])
      expect(await failureOf(attempt())).toMatchObject({ status: 403 })
  })
})

test('a former address leads to its record, for those who may see it, until the record is gone', async () => {
  const site = await blog()
  const change = (values) => site.run(() => records('blog.articles').update(1, values))
  const leadsTo = async (path) => {
    const { status, location } = await site.get(path)
    return location ?? status
  }
  await change({ slug: 'привет' })
  await change({ slug: 'third' })
  expect(await leadsTo('/blog/your-site-is-up?from=feed')).toBe('/blog/third?from=feed')
  expect(await leadsTo(encodeURI('/blog/привет'))).toBe('/blog/third')

  await change({ status: 'draft' })
  expect(await leadsTo('/blog/your-site-is-up')).toBe(404)
  await change({ status: 'published', slug: 'your-site-is-up' })
  expect(await leadsTo('/blog/your-site-is-up')).toBe(200)
  expect(await leadsTo('/blog/third')).toBe('/blog/your-site-is-up')

  await site.run(() => modules().uninstall('blog', { purge: true }))
  await site.run(() => modules().install('blog'))
  expect(await leadsTo('/blog/third')).toBe(404)
})
