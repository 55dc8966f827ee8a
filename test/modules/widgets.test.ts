import { layouts, modules } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFor, sql } from '../support/sites.ts'

async function panel() {
  const site = await siteFor({ modules: ['account', 'widgets', 'blog'] })
  const admin = await site.signIn({ roles: ['admin'] })
  return {
    site,
    admin,
    placed: (target, region) =>
      site.run(async () => (await layouts().get(target)).placements(region)),
  }
}

test('wrong settings come back by their field with the input kept, and nothing is placed', async () => {
  const { site, placed } = await panel()
  const address = '/admin/widgets/new/recent-articles?region=footer'
  await site.get(address)
  const { text } = await site.post(address, {
    form: { region: 'footer', settings: { title: 'Kept', limit: '99', dates: '0' } },
    follow: true,
  })
  expect(text).toMatch(/value="Kept".*value="99".*Number of articles field must be at most 20/s)
  expect(text).not.toContain('checked')
  expect(await placed('site', 'footer')).toEqual([])
})

test("a page's widget can be added, edited and moved, with its author recorded", async () => {
  const { site, placed, admin } = await panel()
  const page = `?page=${encodeURIComponent(`${site.url}/blog/`)}`
  await site.post(`/admin/widgets/new/text${page}`, {
    form: { region: 'header', settings: { text: '<i>a\r\n\r\nb' } },
  })
  expect((await site.get('/blog')).text).toMatch(/<p>&lt;i&gt;a<\/p>\s*<p>b<\/p>/)
  expect((await site.get('/')).text).not.toContain('&lt;i&gt;')

  const [{ id }] = await placed('path:/blog', 'header')
  await site.request('PUT', `/admin/widgets/${id}${page}`, {
    form: { region: 'footer', width: 6, settings: { title: 'T', text: 'c' } },
  })
  expect(await placed('path:/blog', 'footer')).toEqual([
    { id, widget: 'text', width: 6, settings: { title: 'T', text: 'c' } },
  ])
  expect((await sql(site, 'select author_id from flute_layout_revisions')).at(-1)).toEqual({
    author_id: admin.id,
  })
  expect((await site.get('/admin/widgets/absent')).status).toBe(404)
})

test('a widget whose module is off is listed as such', async () => {
  const { site } = await panel()
  await site.run(() => modules().disable('blog'))
  expect((await site.get('/admin/widgets?page=/')).text).toMatch(/recent-articles.*switched off/s)
})
