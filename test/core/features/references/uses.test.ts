import { recordList, records, references, rep } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite, picture, upload } from '../../../support/panel.ts'
import { sharedSite } from '../../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const [articles, categories, pages, menus] = [
  'blog.articles',
  'blog.categories',
  'editor.pages',
  'menus',
].map((name) => (work) => site.run(() => work(records(name))))
const make = async (all, values) => (await all((each) => each.create(values))).id
const dashboard = async () => (await site.get('/admin')).text

test('a draft counts as a use, follows a replacement, and is reported when it breaks', async () => {
  const [old, next] = [
    await make(categories, { name: 'Old' }),
    await make(categories, { name: 'Next' }),
  ]
  const id = await make(articles, { title: 'Waiting', status: 'published' })
  await articles((all) => all.drafts.save(id, { category: old }))
  expect((await categories((all) => all.uses(old))).places).toEqual([
    { label: 'Articles: Waiting (in a draft)', url: `/admin/articles/${id}` },
  ])
  await categories((all) => all.delete(old, { replacement: next }))
  expect((await articles((all) => all.drafts.read(id))).changes).toEqual({ category: String(next) })
  await categories((all) => all.delete(next))
  expect(await dashboard()).toMatch(/Waiting \(in a draft\).*in the trash/s)
  await articles((all) => all.delete(id))
})

test('deleting several says where they are used, and leaves those that are', async () => {
  const [used, idle] = [
    await make(categories, { name: 'Used' }),
    await make(categories, { name: 'Idle' }),
  ]
  for (const title of ['Oboe', 'Bassoon']) await make(articles, { title, category: used })
  const table = await site.live('/admin/categories')
  const { html } = await table.send({
    writes: { selected: [used, idle].map(String) },
    call: "choose('delete')",
  })
  expect(html).toMatch(/Delete: 2 records\?.*Used in 2 places.*Articles: Oboe/s)

  const refusals = await site.run(async () => {
    const list = recordList('blog.categories')
    const { id } = await list.act((await list.select([used, idle])).id, 'delete')
    while ((await list.advance(id)).stage === 'running');
    return (await list.refusals(id)).items
  })
  expect(refusals).toMatchObject([{ name: 'Used', reason: expect.stringContaining('Articles: 2') }])
  expect(await categories((all) => all.find(idle))).toBeNull()
})

test('a page and an image name their uses first, and the dashboard lists what broke', async () => {
  const page = await make(pages, { title: 'Prices', path: '/prices', published: true })
  const image = (await upload(site, await picture().png().toBuffer())).json
  await make(menus, { name: 'Top', items: [{ label: 'Prices', url: '/prices' }] })
  await make(articles, { title: 'Covered', cover: image.address })
  expect((await pages((all) => all.uses(page))).places).toMatchObject([{ label: 'Menus: Top' }])
  const shown = `/admin/media/${image.id}`
  expect((await site.get(shown)).text).toContain('Articles: Covered')
  expect((await site.request('DELETE', shown)).location).toBe(shown)

  await pages((all) => all.delete(page))
  await site.request('DELETE', shown, { form: { places: '1' } })
  const text = await dashboard()
  expect(text).toMatch(/Menus: Top.*The link to \/prices leads nowhere/s)
  expect(text).toContain(`The image ${image.address} is missing.`)
})

test('a large resource is searched in steps, to its last record', async () => {
  const rows = Array.from({ length: 2600 }, (_, index) => ({
    name: `Menu ${index}`,
    items: [{ label: 'Link', url: index === 2599 ? '/last' : '/' }],
  }))
  await site.run(async () => {
    await rep('MenusMenu').insertMany(rows)
    await references().recheck()
  })
  const steps = (await site.runJobs()).filter(({ name }) => name === 'flute.check-some-references')
  expect(steps.length).toBeGreaterThan(1)
  expect(await dashboard()).toContain('The link to /last leads nowhere.')
  await site.run(() => rep('MenusMenu').nativeDelete({ name: { $like: 'Menu %' } }))
})
