import { paginate, rep, renderString, transaction, users } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import {
  demo,
  failureOf,
  migration,
  routes,
  siteFor,
  sql,
  warningsOf,
} from '../../support/sites.ts'

const NOTES = {
  'entities/note.ts': `export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({ id: p.integer().primary(), text: p.string(),
    parent: () => p.manyToOne(Note).nullable(), replies: () => p.oneToMany(Note).mappedBy('parent') }) })`,
  'migrations/1.ts':
    migration(`await this.table('notes').addColumn('id', 'primary').addColumn('text', 'string').addColumn('parent_id', 'integer', { nullable: true })
    .addForeignKey('parent_id', 'notes', { onDelete: 'cascade' }).create()`),
}

test('a transaction saves all or nothing, and keeps any text as text', async () => {
  const site = await siteFor(demo(NOTES))
  const text = `'); drop table notes; -- ? \\? :x $1 😀`
  await site.run(() => transaction(() => rep('Note').create({ text })))
  const failing = () =>
    transaction(async () => {
      await rep('Note').insert({ text: 'lost' })
      await transaction(() => rep('Note').create({ text: 'lost too' }))
      throw new Error('stop')
    })
  await failureOf(site.run(failing))
  await Promise.all(
    [1, 2, 3].map((n) => site.run(() => transaction(() => rep('Note').create({ text: `n${n}` })))),
  )
  expect((await sql(site, 'select text from notes order by text')).map((row) => row.text)).toEqual([
    text,
    'n1',
    'n2',
    'n3',
  ])
})

test('a repository that was taken before a transaction takes part in it', async () => {
  const site = await siteFor(demo(NOTES))
  await site.run(async () => {
    const notes = rep('Note')
    await transaction(() => notes.create({ text: 'kept' }))
    await failureOf(transaction(async () => Promise.reject(await notes.insert({ text: 'lost' }))))
  })
  expect(await sql(site, 'select text from notes')).toEqual([{ text: 'kept' }])
})

describe('records that were loaded before a transaction', () => {
  const notesSite = async () => {
    const site = await siteFor(demo(NOTES))
    await sql(site, `insert into notes values (1, 'a', null), (2, 'b', 1), (3, 'c', 1)`)
    return site
  }

  test('lose no update of another request', async () => {
    const site = await notesSite()
    const loaded = []
    await Promise.all(
      [1, 2, 3, 4].map((n) =>
        site.run(async () => {
          const note = await rep('Note').findOne(1)
          loaded.push(n)
          await expect.poll(() => loaded.length, { interval: 5 }).toBe(4)
          await transaction(async () => ((n % 2 ? note : await rep('Note').findOne(1)).text += '+'))
        }),
      ),
    )
    expect(await sql(site, 'select text from notes where id = 1')).toEqual([{ text: 'a++++' }])
  })

  test('show what was emptied or deleted meanwhile, and keep their own changes', async () => {
    const site = await notesSite()
    await site.run(async () => {
      const [, emptied, changed] = await rep('Note').findAll({ orderBy: { id: 'asc' } })
      changed.text = 'mine'
      await sql(site, `update notes set parent_id = null, text = 'theirs'`)
      await sql(site, 'delete from notes where id = 1')
      await transaction(async () => {
        expect([emptied.parent, await rep('Note').findOne(1)]).toEqual([null, null])
      })
    })
    expect(await sql(site, 'select text, parent_id from notes order by id')).toEqual([
      { text: 'theirs', parent_id: null },
      { text: 'mine', parent_id: null },
    ])
  })

  test('keep their lazy, partial and related parts, and are not written to', async () => {
    const site = await siteFor({ modules: ['blog'] })
    const stored = () => sql(site, 'select * from blog_articles order by id')
    await site.run(async () => {
      const records = [
        await rep('BlogArticle').findOne(1, { populate: ['body', 'category'] }),
        await rep('BlogArticle').findOne(2, { fields: ['title'] }),
        await rep('BlogArticle').findOne(3),
      ]
      const before = JSON.parse(JSON.stringify(records))
      await sql(site, `update blog_articles set body = 'theirs'`)
      const rows = await stored()
      await transaction(() => {})
      before[0].body = 'theirs'
      expect([JSON.parse(JSON.stringify(records)), await stored()]).toEqual([before, rows])
    })
  })

  test('keep the unsaved changes of their collections', async () => {
    const site = await siteFor({})
    await site.run(async () => {
      const user = await users().create({ email: 'a@example.com', password: 'long enough' })
      const role = await rep('Role').findOne({ key: 'admin' })
      await user.roles.load()
      user.roles.add(role)
      await transaction(() => {})
    })
    expect(await sql(site, 'select * from user_roles')).toHaveLength(1)
  })
})

test('a template loops over a collection that is not loaded yet', async () => {
  const site = await siteFor(demo(NOTES))
  await sql(site, `insert into notes values (1, 'a', null), (2, 'b', 1), (3, 'c', 1)`)
  const source =
    '@foreach(note.replies as reply){{ reply.text }}@empty(reply.replies)!@endempty@endforeach'
  expect(
    await site.run(async () =>
      renderString(source, { note: await rep('Note').findOne(1) }).toHtml(),
    ),
  ).toBe('b!c!')
})

test('a paginator counts pages, forgives odd numbers, and its pager keeps the query', async () => {
  const list = `router.get('/notes', async () => renderString('<x-pager :paginator />', { paginator: await paginate(rep('Note'), { page: request().get('page'), perPage: 2 }) }))`
  const site = await siteFor(demo({ ...NOTES, 'routes.ts': routes(list) }))
  await site.run(() =>
    rep('Note').insertMany(Array.from({ length: 25 }, (_, n) => ({ text: `n${n}` }))),
  )
  const pageOf = (page) =>
    site.run(() => paginate(rep('Note'), { page, perPage: 10, orderBy: { id: 'asc' } }))
  expect(JSON.parse(JSON.stringify(await pageOf('3')))).toMatchObject({
    items: { length: 5, 0: { text: 'n20' } },
    page: 3,
    perPage: 10,
    total: 25,
    lastPage: 3,
  })
  for (const odd of ['-1', 'abc', '1e30', '9'.repeat(30), ['2'], undefined])
    expect((await pageOf(odd)).page).toBe(1)
  expect((await pageOf(9)).items).toEqual([])

  const { text } = await site.get('/notes?q=a%26b&page=7')
  expect(
    text
      .replace(/<[^>]+>/g, ' ')
      .trim()
      .split(/\s+/)
      .join(),
  ).toBe('1,…,5,6,7,8,9,…,13')
  expect(text).toContain('href="/notes?q=a%26b&amp;page=8" rel="next"')
})

test('a record that is not found is a 404, and one that is not saved is a warning', async () => {
  const both = `router.get('/note', () => rep('Note').findOneOrFail(7)); router.post('/note', () => void rep('Note').create({ text: 'a' }))`
  const site = await siteFor(demo({ ...NOTES, 'routes.ts': routes(both) }))
  expect(await site.get('/note')).toMatchObject({
    status: 404,
    text: expect.not.stringContaining('Note'),
  })
  await site.post('/note')
  expect(site.logs()).toMatchObject([
    { level: 'warn', message: expect.stringContaining('transaction()') },
  ])
})

test('a removal that is not saved is a warning', async () => {
  const removing = `router.post('/remove', async () => { inject(EntityManager).remove(await rep(Role).findOne({ key: 'admin' })) })`
  const site = await siteFor(
    demo({ 'routes.ts': routes(removing) }, { env: { NODE_ENV: 'development' } }),
  )
  await site.post('/remove')
  expect(warningsOf(site)).toEqual([expect.stringContaining('did not save that')])
})
