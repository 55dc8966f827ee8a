import { records, rep, settings } from 'flute-cms'
import { beforeEach, describe, expect, test } from 'vitest'
import { adminSite, picture, submit, upload } from '../../../support/panel.ts'
import { failureOf, moduleFiles, provider, sharedSite } from '../../../support/sites.ts'

const DEMO = moduleFiles('demo', {
  'entities/poster.ts': `export const Poster = defineEntity({ name: 'Poster', tableName: 'demo_posters',
    properties: (p) => ({ id: p.integer().primary(), image: p.string() }) })`,
  'views/note.edge': `{{ await fail('view') }}`,
  'provider.ts': `import { Poster } from './entities/poster.ts'\n${provider(`
    const ways = {
      throws: () => { throw new Error('No mood') },
      hangs: () => new Promise(() => {}),
      'reads a missing table': () => rep(Poster).count(),
    }
    const fail = async (part) => { await ways[await settings().get('demo.' + part)]?.() }
    const mood = {
      name: 'mood',
      field: { type: 'select', label: 'Mood', required: true, options: () => fail('options').then(() => ({ calm: 'Calm', glad: 'Glad' })) },
      read: () => fail('read').then(() => settings().get('demo.mood')),
      write: (mood) => settings().set('demo.mood', mood),
    }
    this.addHook('blog.articles.form', mood)
    this.addHook('account.profile.form', mood)
    this.addHook('blog.articles.form', { name: 'note', view: 'demo::note', props: { fail } })
    this.listen('image.uses', () => fail('listener'))
    this.addResource({ name: 'demo.posters', path: '/admin/posters', entity: Poster, permission: 'admin.access',
      label: 'Posters', create: 'New', icon: 'image', columns: { image: { label: 'Image' } }, prepare: () => fail('prepare'),
      fields: { image: { type: 'image', label: 'Image' } } })
    this.addResource({ name: 'demo.flyers', path: '/admin/flyers', entity: Role, permission: 'admin.access',
      label: 'Flyers', create: 'New', icon: 'image', columns: { name: { label: 'Name' } }, fields: {},
      timeLimit: 0.05, prepare: () => fail('prepare') })`)}`,
})

const site = await adminSite(
  { modules: ['demo'], files: DEMO, config: { app: { callTimeLimit: 1 } } },
  sharedSite,
)
const set = (name, value) => site.run(() => settings().set(`demo.${name}`, value))
const mood = () => site.run(() => settings().get('demo.mood'))
const title = async () => (await site.run(() => rep('BlogArticle').findOneOrFail(1))).title
const openArticle = async () =>
  site.live(await site.run(() => records('blog.articles').formOf({ id: 1 })))

beforeEach(async () => {
  for (const part of ['read', 'options', 'view', 'listener', 'prepare']) await set(part, '')
  await set('mood', 'glad')
})

describe('an added field', () => {
  test.each([
    ['read', 'throws'],
    ['read', 'hangs'],
    ['read', 'reads a missing table'],
    ['options', 'throws'],
  ])('whose %s %s is left out of forms old and new, and keeps its value', async (part, way) => {
    const opened = await openArticle()
    await set(part, way)
    const saved = await submit(opened, { title: `Open ${part} ${way}`, mood: 'calm' })
    expect(saved.html).toContain('The field “Mood” is not working')
    expect([await title(), await mood()]).toEqual([`Open ${part} ${way}`, 'glad'])

    const fresh = await openArticle()
    expect(fresh.html).not.toContain('values.mood')
    await set(part, '')
    await submit(fresh, { title: 'Mended meanwhile' })
    expect([await title(), await mood()]).toEqual(['Mended meanwhile', 'glad'])
  })

  test("that fails is reported, and spares a form that is no resource's", async () => {
    await set('read', 'throws')
    const { status, text } = await site.get('/profile')
    expect([status, text.includes('The field “Mood” is not working')]).toEqual([200, true])
    expect((await site.get('/admin')).text).toMatch(/mood.*demo.*account\.profile\.form.*No mood/s)
  })

  test('that fails is not required of a new record, and is refused if it is given', async () => {
    await set('read', 'throws')
    const articles = (work) => site.run(() => work(records('blog.articles')))
    expect(await articles((all) => all.create({ title: 'Moodless' }))).toHaveProperty('id')
    const refusal = await failureOf(articles((all) => all.update(1, { mood: 'calm' })))
    expect(refusal.errors.toJSON().mood[0]).toContain('is not working')
  })
})

test('a form opens and saves without an added view that fails', async () => {
  await set('view', 'throws')
  await submit(await openArticle(), { title: 'Without the note' })
  expect(await title()).toBe('Without the note')
})

test("a resource's callback that hangs fails its own save, by name", async () => {
  await set('prepare', 'hangs')
  expect((await failureOf(site.run(() => records('demo.posters').create({})))).message).toBe(
    'prepare() of "demo" in the resource "demo.posters" did not finish within 1 s.',
  )
})

test("a resource's own time limit takes the place of the site's", async () => {
  await set('prepare', 'hangs')
  const failure = await failureOf(site.run(() => records('demo.flyers').create({})))
  expect(failure.message).toContain('did not finish within 0.05 s.')
})

test('the dashboard names a resource whose table is missing', async () => {
  const { status, text } = await site.get('/admin')
  expect(status).toBe(200)
  expect(text).toMatch(/Posters.*demo_posters/s)
})

test('an image whose uses could not all be looked up is deleted only by someone who was told', async () => {
  const path = `/admin/media/${(await upload(site, await picture().png().toBuffer())).json.id}`
  const remove = async (places) => {
    await site.request('DELETE', path, { form: { places } })
    return site.get(path)
  }
  const { text } = await remove('0')
  expect(text).toContain('“Posters” could not be searched')
  expect(text).not.toContain('No page, article or setting uses it')

  await set('listener', 'throws')
  expect((await remove('1')).text).toContain('“demo” could not be searched')
  expect((await remove('2')).status).toBe(404)
})
