import { randomBytes } from 'node:crypto'
import { EntityManager, inject, rep, records, transaction } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { DATABASE } from '../../support/databases.ts'
import { failureOf, sharedSite, siteFor, sql } from '../../support/sites.ts'

const COUNT = 1200
const site = await sharedSite({ modules: ['blog'] })
const article = (slug, more) => ({
  title: slug,
  slug,
  cover: '',
  excerpt: '',
  opening: '',
  body: 'reed '.repeat(1600),
  status: 'published',
  publishedAt: new Date('2020-01-01'),
  updatedAt: new Date('2020-01-01'),
  ...more,
})
await site.run(async () => {
  await rep('BlogArticle').nativeDelete({})
  for (let done = 0; done < COUNT; done += 200)
    await rep('BlogArticle').insertMany(
      Array.from({ length: 200 }, (_, index) => article(`note-${done + index}`)),
    )
})

test('the sitemap has each article once, across its batches, and is stored', async () => {
  const slugs = (await site.get('/sitemap.xml')).text.match(/note-\d+/g)
  expect([slugs.length, new Set(slugs).size]).toEqual([COUNT, COUNT])
  expect((await site.get('/sitemap.xml')).headers.get('x-flute-cache')).toBe('hit')
})

test("the lists' totals follow each write", async () => {
  const totals = async () => [
    (await site.get('/api/blog/articles')).json.total,
    (await site.get('/api/blog/articles?category=for-admins')).json.total,
    (await site.run(() => records('blog.articles').list())).total,
  ]
  expect(await totals()).toEqual([COUNT, 0, COUNT])
  await site.run(async () => {
    const { id } = await rep('BlogCategory').findOne({ slug: 'for-admins' })
    await rep('BlogArticle').insertMany([
      article('extra-out', { category: id }),
      article('extra-draft', { category: id, status: 'draft' }),
    ])
  })
  expect(await totals()).toEqual([COUNT + 1, 1, COUNT + 2])
  await sql(site, `delete from blog_articles where slug like 'extra-%'`)
  expect(await totals()).toEqual([COUNT, 0, COUNT])
})

test("a list's total heeds the filters of the request's entity manager", async () => {
  const totals = await site.run(async () => {
    const all = (await records('blog.articles').list()).total
    inject(EntityManager).addFilter('one', { slug: 'note-1' }, ['BlogArticle'])
    return [all, (await records('blog.articles').list()).total]
  })
  expect(totals).toEqual([COUNT, 1])
})

describe.runIf(DATABASE === 'sqlite')('on a large SQLite file', () => {
  /** The threads' connections are the only ones that cannot write. */
  const PLACE = '(select query_only from main.pragma_query_only) as aside'
  const SEARCH = `select count(*) as found, ${PLACE} from blog_articles where title like ?`

  test('a search runs on another thread, and a transaction searches its own writes', async () => {
    expect(await sql(site, SEARCH, ['note-119_'])).toEqual([{ found: 10, aside: 1 }])
    const inside = await site.run(() =>
      transaction(async (em) => {
        const id = await em.insert('BlogArticle', article('unsaved'))
        const rows = await em.execute(SEARCH, ['unsaved'])
        await em.nativeDelete('BlogArticle', id)
        return rows
      }),
    )
    expect(inside).toEqual([{ found: 1, aside: 0 }])
  })

  test('a read that took long moves there, whatever its values', async () => {
    const long = `with recursive n(i) as (select 1 union all select i + 1 from n where i < ?)
      select count(*) as total, ${PLACE} from n`
    expect(await sql(site, long, [900_000])).toEqual([{ total: 900_000, aside: 0 }])
    expect(await sql(site, long, [800_000])).toEqual([{ total: 800_000, aside: 1 }])
  })

  test('values and errors come back as they do from the main thread', async () => {
    const values = `select ? as bytes, 9007199254740993 as big, 1.5 as half, null as none, 'я' as text`
    const bytes = randomBytes(5)
    const read = (query) => site.run(() => inject(EntityManager).getKnex().raw(query, [bytes]))
    expect(await read(`${values} where 'a' like 'a'`)).toStrictEqual(await read(values))
    const failure = await failureOf(sql(site, `select 1 from absent where a like 'a'`))
    expect(failure).toMatchObject({ name: 'TableNotFoundException', code: 'SQLITE_ERROR' })
  })

  test("a repository's search gives the same records as in a transaction", async () => {
    const where = { title: { $like: 'note-11_' }, publishedAt: { $lte: new Date() } }
    const find = async () => JSON.stringify(await rep('BlogArticle').find(where, { limit: 5 }))
    const found = await site.run(find)
    expect(JSON.parse(found)).toHaveLength(5)
    expect(found).toBe(await site.run(() => transaction(find)))
  })

  test('a stored search is dropped by a write to what it read', async () => {
    await site.command('search:rebuild')
    const search = async () => {
      const { headers, json } = await site.get('/api/blog/articles?q=piccolo')
      return [headers.get('x-flute-cache'), json.total]
    }
    expect([await search(), await search()]).toEqual([
      ['miss', 0],
      ['hit', 0],
    ])
    await sql(site, `update blog_articles set excerpt = 'Piccolo' where slug = 'note-7'`)
    // This search brings the index up to date, and a page that writes is not stored.
    expect(await search()).toEqual(['bypass', 1])
  })

  test('a temporary table can be searched', async () => {
    const own = await siteFor()
    await sql(own, 'create table filler as select zeroblob(5000000) as bytes')
    await sql(own, `create temp table words as select 'reed' as word`)
    expect(await sql(own, `select * from words where word like 'r%'`)).toEqual([{ word: 'reed' }])
  })
})
