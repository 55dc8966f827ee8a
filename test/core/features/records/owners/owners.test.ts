import { apiTokens, auth, recordHistory, recordList, records, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite, picture, upload } from '../../../../support/panel.ts'
import { failureOf, moduleFiles, provider, sharedSite } from '../../../../support/sites.ts'

const DESK = moduleFiles('desk', {
  'entities/note.ts': `export const Note = defineEntity({ name: 'Note', tableName: 'notes', properties: (p) => ({
    id: p.integer().primary(), title: p.string(), published: p.boolean(), about: p.string(), author: () => p.manyToOne(User) }) })`,
  'migrations/0001-create.ts': `export default class extends Migration { async up() {
    await this.table('notes').addColumn('id', 'primary').addColumn('title', 'string')
      .addColumn('published', 'boolean').addColumn('about', 'string').addColumn('author_id', 'integer').create() } }`,
  'provider.ts': `import { Note } from './entities/note.ts'\n${provider(`
    this.addPermission('desk.manage', 'Manage')
    this.addResource({ name: 'notes', path: '/admin/notes', entity: Note, permission: 'desk.manage', label: 'Notes',
      create: 'New', icon: 'book', columns: { title: { label: 'Title' } }, publishing: true, owner: 'author',
      export: true, api: true, locked: ({ title }) => title === 'Sealed' && 'It is sealed.',
      actions: { shout: { label: 'Shout', run: (note) => void (note.title = note.title.toUpperCase()) } },
      fields: { title: { type: 'text', label: 'Title' },
        about: { type: 'relation', label: 'About', resource: 'blog.articles' } } })`)}`,
})
const site = await adminSite({ modules: ['desk'], files: DESK }, sharedSite)
const ARTICLES = 'blog.articles'
const OWN = { asUser: true }

async function person(right) {
  const visitor = site.visitor()
  const permissions = ['admin.access', 'media.manage', `${ARTICLES}.${right}`, `notes.${right}`]
  const { id, email } = await visitor.signIn({ permissions })
  const run = (work) =>
    site.run(async () => {
      await auth().signIn(await users().find(email))
      return work()
    })
  const token = await run(() => apiTokens(auth().user).create({ name: 'Test', permissions }))
  return { id, visitor, run, token }
}
const [writer, contributor, other] = [
  await person('own'),
  await person('contribute'),
  await person('own'),
]

const create = async (name, values) => (await site.run(() => records(name).create(values))).id
const write = (by, title, more = {}) => create(ARTICLES, { title, author: by.id, ...more })
const publish = (by, title, more = {}) => write(by, title, { status: 'published', ...more })
const read = (id, name = ARTICLES) => site.run(() => records(name).read(id))
const refusal = async (by, work) =>
  (await failureOf(by.run(() => work(records(ARTICLES, OWN))))).status
const act = (by, name, action, ids) =>
  by.run(async () => {
    const list = recordList(name, OWN)
    const { id } = await list.act((await list.select(ids)).id, action)
    while ((await list.advance(id)).stage === 'running');
    return (await list.refusals(id)).items.map((row) => row.name)
  })
const importAs = (by, csv) =>
  by.run(async () => {
    const list = recordList(ARTICLES, OWN)
    const { id } = await list.upload({ name: 'a.csv', content: Buffer.from(csv) })
    await list.check(id)
    while ((await list.advance(id)).stage === 'checking');
    await list.import(id)
    while ((await list.advance(id)).stage === 'running');
    return (await list.refusals(id)).total
  })
const exportOf = async ({ visitor }, path) =>
  (await visitor.get(/list-tools__export" href="([^"]+)/.exec((await visitor.get(path)).text)![1]))
    .text

test("no screen shows a writer another's draft", async () => {
  const { id: image, address } = (await upload(site, await picture().png().toBuffer())).json
  const own = await write(writer, 'Own words', { slug: 'own' })
  const body = `![](${address}) [a](/blog/own) [b](/nowhere)`
  const [secret, binned] = [
    await write(other, 'Secret', { body }),
    await write(other, 'Secret too'),
  ]
  const live = await publish(other, 'Open')
  await site.run(async () => {
    await records(ARTICLES).delete(binned)
    await records(ARTICLES).drafts.save(live, { title: 'Secret change', body })
  })
  const { visitor } = writer
  const [, lookup] = /data-relation="([^"]+)/.exec((await visitor.get('/admin/notes/new')).text)!
  expect((await visitor.get(`${lookup}&q=own`)).text).toContain('Own words')
  const preview = `/blog/open?preview-draft=${ARTICLES}:${live}`
  const screens = ['', '/articles', `/trash/${ARTICLES}`, `/media/${image}`].map(
    (path) => `/admin${path}`,
  )
  for (const path of [...screens, lookup, preview]) {
    const { status, text } = await visitor.get(path)
    expect([status, text.includes('Secret')], path).toEqual([200, false])
  }
  for (const path of [`/admin/articles/${secret}`, `/admin/articles/${secret}/history`])
    expect((await visitor.get(path)).status, path).toBe(403)
  expect((await visitor.get('/blog/secret')).status).toBe(404)
  expect(await exportOf(writer, '/admin/articles')).toMatch(/^(?![^]*Secret)[^]*Own words/)
  const uses = await writer.run(() => records(ARTICLES, OWN).uses(own))
  expect([uses.total, uses.places]).toEqual([2, []])
})

test("a writer changes nothing of another's", async () => {
  const [theirs, binned] = [await publish(other, 'Theirs'), await write(other, 'Binned')]
  await site.run(() => records(ARTICLES).delete(binned))
  expect([
    await refusal(writer, (all) => all.update(theirs, { title: 'Taken' })),
    await refusal(writer, (all) => all.drafts.save(theirs, { title: 'Taken' })),
    await refusal(writer, (all) => all.delete(theirs)),
    await refusal(writer, (all) => all.create({ title: 'Planted', author: other.id })),
    await refusal(writer, (all) => all.trash.restore(binned)),
  ]).toEqual([403, 403, 403, 403, 404])
  await writer.run(() => records(ARTICLES, OWN).trash.empty())
  expect(await site.run(() => records(ARTICLES).trash.find(binned))).not.toBeNull()
  for (const action of ['delete', 'unpublish'])
    expect(await act(writer, ARTICLES, action, [theirs])).toEqual([`#${theirs}`])
  expect(await importAs(writer, `id,title\n${theirs},Taken`)).toBe(1)
  expect(await read(theirs)).toMatchObject({ title: 'Theirs', status: 'published' })
})

test('a contributor changes nothing that is live, and has no Delete for it', async () => {
  const [id, unready] = [await publish(contributor, 'First'), await write(contributor, 'Unready')]
  await site.run(() => records(ARTICLES).update(id, { title: 'Second' }))
  const { text } = await contributor.visitor.get('/admin/articles')
  expect([text.includes('Delete “Unready”'), text.includes('Delete “Second”')]).toEqual([
    true,
    false,
  ])

  await contributor.run(async () => {
    const history = recordHistory(ARTICLES, id, OWN)
    await history.restore((await history.list()).at(-1)!.id)
  })
  expect(
    await importAs(
      contributor,
      `id,excerpt,status\n${id},Offered,published\n${unready},,published`,
    ),
  ).toBe(1)
  expect(await act(contributor, ARTICLES, 'delete', [id])).toEqual(['Second'])
  const later = new Date('2099-01-01')
  await contributor.run(() => records(ARTICLES, OWN).drafts.save(unready, { title: 'Planted' }))
  const scheduled = await publish(contributor, 'Withdrawn', { publishedAt: later })
  await site.run(() => records(ARTICLES).delete(scheduled))
  expect([
    await refusal(contributor, (all) => all.drafts.publish(id)),
    await refusal(contributor, (all) => all.drafts.schedule(unready, later)),
    await refusal(contributor, (all) => all.trash.restore(scheduled)),
  ]).toEqual([403, 403, 404])
  expect(await read(id)).toMatchObject({ title: 'Second', excerpt: '' })
  expect((await site.run(() => records(ARTICLES).drafts.read(id)))!.changes).toEqual({
    title: 'First',
    excerpt: 'Offered',
  })
})

test("the API and a module's action hold to the same rights", async () => {
  const id = await create('notes', { title: 'Quiet', published: true, author: contributor.id })
  const hidden = await create('notes', { title: 'Hidden', author: contributor.id })
  const send = async ({ token }, method, note, json?) =>
    (await site.visitor().request(method, `/api/notes/${note}`, { token, json })).status
  expect([
    await send(writer, 'GET', hidden),
    await send(writer, 'PATCH', id, { title: 'Taken' }),
    await send(contributor, 'PATCH', hidden, { published: true }),
    await send(contributor, 'DELETE', id),
    await send(contributor, 'PATCH', id, { title: 'Offered' }),
  ]).toEqual([404, 403, 403, 403, 200])
  expect(await act(contributor, 'notes', 'shout', [id, hidden])).toEqual(['Quiet'])
  expect([(await read(id, 'notes')).title, (await read(hidden, 'notes')).title]).toEqual([
    'Quiet',
    'HIDDEN',
  ])
})

test('a replacement is refused where its author could not make the change by hand', async () => {
  const { id: image, address } = (await upload(site, await picture().png().toBuffer())).json
  const next = (await upload(site, await picture(9).png().toBuffer())).json.address
  const [first, second] = [await write(contributor, 'One'), await write(contributor, 'Two')]
  const body = `![](${address}) [a](/blog/one)`
  const holder = await publish(contributor, 'Holder', { body })
  const replace = (all) => all.delete(first, { replacement: second })
  expect(await refusal(contributor, replace)).toBe(409)
  for (const { visitor } of [writer, contributor]) {
    const form = { places: '1', replacement: next }
    const { location } = await visitor.request('DELETE', `/admin/media/${image}`, { form })
    expect((await visitor.get(location)).text).toContain('places that you may not change')
  }
  expect((await read(holder)).body).toBe(body)

  await site.run(() => records(ARTICLES).update(holder, { status: 'draft' }))
  await contributor.run(() => replace(records(ARTICLES, OWN)))
  expect((await read(holder)).body).toContain('/blog/two')
})

test('an export leaves out locked rows', async () => {
  for (const title of ['Sealed', 'Loose']) await create('notes', { title, author: writer.id })
  expect(await exportOf(writer, '/admin/notes')).toMatch(/^(?![^]*Sealed)[^]*Loose/)
})

test('a manager gives a record away, and it outlives its owner unless it must have one', async () => {
  const leaver = await person('own')
  const id = await publish(writer, 'Handed on')
  const form = await site.form(`/admin/articles/${id}`, 'Save')
  await form.fill({ 'values.author': String(leaver.id) })
  await form.submit()
  const statusFor = async ({ visitor }) => (await visitor.get(`/admin/articles/${id}`)).status
  expect([await statusFor(writer), await statusFor(leaver)]).toEqual([403, 200])
  await leaver.run(async () => {
    const history = recordHistory(ARTICLES, id, OWN)
    const { omissions } = await history.restore((await history.list()).at(-1)!.id)
    expect(omissions).toEqual(['Its owner stays the same.'])
  })

  const note = await create('notes', { title: 'Kept', author: leaver.id })
  const remove = () => site.run(() => records('account.users').delete(leaver.id))
  expect((await failureOf(remove())).message).toContain('Notes')
  expect(await statusFor(leaver)).toBe(200)
  await site.run(() => records('notes').update(note, { author: writer.id }))
  await remove()
  expect((await read(id)).author ?? '').toBe('')
  expect((await site.visitor().get('/blog/handed-on')).status).toBe(200)
})
