import { recordList, rep, Role, transaction } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../support/panel.ts'
import { finish, products, SHOP } from '../../support/shop.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite(SHOP, sharedSite)
const create = (name, more) => site.run(() => products().create({ name, price: 1, ...more }))

test('the blog lists titles by the alphabet, and its export has what the filters leave', async () => {
  await site.run(() => rep('BlogArticle').nativeUpdate({ id: 1 }, { title: 'élan' }))
  const { data } = (await site.get('/api/blog/articles?sort=title')).json
  expect(data.map(({ title }) => title[0])).toEqual(['A', 'A', 'C', 'é'])
  const { text, headers } = await site.get('/admin/lists/blog.articles/export?q=élan')
  expect(headers.get('content-disposition')).toMatch(/^attachment.*\.csv/)
  expect(text.match(/^\d+,.{4}/gm)).toEqual(['1,élan'])
})

test('deleting many leaves a category that articles are in', async () => {
  const { reasons } = await site.run(async () => {
    const list = recordList('blog.categories')
    return finish(list, await list.act((await list.select([1])).id, 'delete'))
  })
  expect(reasons).toEqual([expect.stringMatching(/It is in use \(Articles: \d/)])
})

test('the blog’s export imports back unchanged', async () => {
  const { text } = await site.get('/admin/lists/blog.articles/export')
  const task = await site.run(async () => {
    const list = recordList('blog.articles')
    const { id } = await list.upload({ name: 'a.csv', content: Buffer.from(text) })
    return finish(list, await list.check(id))
  })
  expect(task).toMatchObject({ unchanged: 4, reasons: [] })
})

test('an address with a wrong filter shows why, and no rows', async () => {
  await create('Oboe')
  const { text } = await site.get('/admin/products?filter[]=size:huge')
  expect(text).toContain('does not understand “huge”')
  expect(text).not.toContain('Oboe')
  expect((await site.get('/admin/lists/demo.products/export?filter[]=size:huge')).status).not.toBe(
    200,
  )
})

test('“all that match” is refused when more match than were shown', async () => {
  await create('Reed 1')
  const table = await site.live('/admin/products?q=reed', 'admin::table')
  await create('Reed 2')
  expect((await table.call('selectAll')).messages).toEqual([expect.stringContaining('has changed')])
  expect((await table.call('selectAll')).html).toContain('Selected: 2')
})

test('a contributor lists, exports, acts on and imports only what their form would allow', async () => {
  const { id: foreign } = await create('Foreign')
  await site.run(() =>
    transaction(
      (em) =>
        void em.create(Role, {
          key: 'helper',
          name: 'Helper',
          permissions: ['admin.access', 'demo.products.contribute'],
        }),
    ),
  )
  const helper = site.visitor()
  const { id } = await helper.signIn({ email: 'helper@example.com', roles: ['helper'] })
  const own = await create('Own')
  await site.run(() => rep('Product').nativeUpdate({ id: own.id }, { author: id }))

  const { text } = await helper.get('/admin/products?sort=name')
  expect(text.match(/choose\(&quot;\w+/g)).toEqual(['choose(&quot;delete'])
  expect(text).not.toContain('Foreign')
  const file = await helper.get('/admin/lists/demo.products/export')
  expect(file.text.match(/^\d+,\w+/gm)).toEqual([`${own.id},Own`])
  expect((await helper.get('/admin/lists/blog.articles/export')).status).toBe(403)

  const steps = await helper.live('/admin/lists/demo.products/import', 'admin::list-import')
  const form = steps.form()
  await form.fill({
    file: new File([`id,Name,Status\n${foreign},Mine,\n,Loud,Published\n,Quiet,Draft`], 'a.csv'),
  })
  await form.submit()
  const { html } = await steps.call('checkRows')
  expect(html).toMatch(/To create: 1[^]*With errors: 2[^]*may not do this[^]*may not publish/)
})
