import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { Page, pages, records, rep } from 'flute-cms'
import { createTestSite } from 'flute-cms/testing'

const site = await createTestSite({ modules: ['account', 'blog', 'editor'] })
afterAll(() => site.close())
afterEach(() => void vi.useRealTimers())

const articles = () => records<{ id: number }>('blog.articles')
const guest = site.visitor()
const inAnHour = () => new Date(Date.now() + 3_600_000)
const publish = (title: string, more = {}) =>
  site.run(async () => (await articles().create({ title, status: 'published', ...more })).id)

async function person(permission: string) {
  const visitor = site.visitor()
  return { visitor, user: await visitor.signIn({ permissions: ['admin.access', permission] }) }
}

test('a draft is seen only in its preview, and survives a change to another field', async () => {
  const { visitor } = await person('blog.manage')
  const id = await publish('Reeds')
  const form = await visitor.form(`/admin/articles/${id}`, 'Save')
  await form.fill({ Title: 'Unseen reeds' })
  await form.submit('Keep as draft')
  const preview = `/blog/reeds?preview-draft=blog.articles:${id}`
  expect((await visitor.get(preview)).text).toContain('<h1>Unseen reeds')
  expect((await guest.get(preview)).text).not.toContain('Unseen reeds')
  expect((await visitor.get('/admin/articles')).text).toContain('Unpublished changes')

  await site.run(() => articles().update(id, { excerpt: 'By another' }))
  await form.submit('Publish changes')
  expect((await guest.get('/blog/reeds')).text).toMatch(/<h1>Unseen reeds[^]*By another/)
})

test('with no worker, a scheduled draft and a scheduled page replace cached pages on time', async () => {
  const id = await publish('Early')
  await site.run(async () => {
    await articles().drafts.save(id, { title: 'Punctual' })
    await articles().drafts.schedule(id, inAnHour())
    await pages().save({ title: 'Soon', published: true, publishedAt: inAnHour() })
  })
  expect(await site.run(() => rep(Page).count({ path: '/soon', published: true }))).toBe(0)
  expect((await guest.get('/soon')).status).toBe(404)
  expect((await guest.get('/blog/early')).text).not.toContain('Punctual')
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_700_000 })
  expect((await guest.get('/blog/early')).text).toContain('Punctual')
  expect((await guest.get('/soon')).status).toBe(200)
})

test('a save asks before it publishes a draft that was made after the form was opened', async () => {
  const { visitor } = await person('blog.manage')
  const id = await publish('Calm')
  const form = await visitor.form(`/admin/articles/${id}`, 'Save')
  await site.run(() => articles().drafts.save(id, { title: 'Unreviewed' }))
  await form.fill({ 'values.excerpt': 'A small change' })
  expect((await form.submit()).html).toContain('it would go live too')
  expect((await guest.get('/blog/calm')).text).not.toContain('Unreviewed')
})

test('a scheduled page that comes back from the trash goes live on time', async () => {
  await site.run(async () => {
    const { id } = await pages().save({ title: 'Back', published: true, publishedAt: inAnHour() })
    await records('editor.pages').delete(id)
    await records('editor.pages').trash.restore(id)
  })
  expect((await guest.get('/back')).status).toBe(404)
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_700_000 })
  expect((await guest.get('/back')).status).toBe(200)
})

test('a contributor reaches only their own, and their edit of what is live is a draft', async () => {
  const { visitor, user } = await person('blog.articles.contribute')
  const [own, other] = [await publish('Mine', { author: user.id }), await publish('Theirs')]
  expect((await visitor.get(`/admin/articles/${other}`)).status).toBe(403)
  expect((await visitor.get('/admin/articles')).text).not.toContain('Theirs')
  const form = await visitor.form(`/admin/articles/${own}`, 'Save draft')
  await form.fill({ Title: 'Proposed' })
  await form.submit()
  expect((await guest.get('/blog/mine')).text).not.toContain('Proposed')
  expect((await site.run(() => articles().drafts.read(own)))?.changes).toEqual({
    title: 'Proposed',
  })

  const fresh = await visitor.form('/admin/articles/new', 'Create')
  await fresh.fill({ Title: 'Offered' })
  await fresh.submit()
  expect((await guest.get('/blog/offered')).status).toBe(404)
  expect((await visitor.get('/blog/offered')).status).toBe(200)
})

test('typing that is not valid is offered back, with word of what has changed since', async () => {
  const { visitor } = await person('blog.manage')
  const id = await publish('Left open')
  const address = `/admin/articles/${id}`
  const live = await visitor.live(address, 'admin::resource-form')
  await live.set({ 'values.title': '' })
  await live.call('autosave')
  await site.run(() => articles().update(id, { excerpt: 'Newer' }))
  const form = await visitor.form(address, 'Save')
  const { text } = await visitor.get(address)
  expect(/without saving them[^]*?<\/div>/.exec(text)?.[0]).toContain('changed since: Excerpt')
  const again = await visitor.live(address, 'admin::resource-form')
  await again.call('restoreAutosave', /restoreAutosave\((?:'|&#\w+;)([\w-]+)/.exec(text)![1])
  expect([await form.value('Title'), await (await again.form()).value('Title')]).toEqual([
    'Left open',
    '',
  ])
})
