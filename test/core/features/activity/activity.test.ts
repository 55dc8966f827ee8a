import {
  activity,
  apiTokens,
  emit,
  layouts,
  mailer,
  pages,
  records,
  transaction,
  users,
  withLocale,
} from 'flute-cms'
import { expect, test } from 'vitest'
import {
  afterPassword,
  giveCode,
  member,
  memberWithFactor,
  nextCode,
} from '../../../support/second-factor.ts'
import { demo, migration, provider, routes, sharedSite, sql } from '../../../support/sites.ts'

const DAY = 24 * 60 * 60 * 1000

const site = await sharedSite(
  demo(
    {
      'entities/note.ts': `export const Note = defineEntity({ name: 'Note', tableName: 'notes',
        properties: (p) => ({ id: p.integer().primary(), title: p.string(), open: p.boolean() }) })`,
      'migrations/0001-notes.ts': migration(`await this.table('notes').addColumn('id', 'primary')
        .addColumn('title', 'string').addColumn('open', 'boolean').create()`),
      'i18n/en/demo.json': { notes: 'Notes', refunded: 'Refunded order {{order}}' },
      'i18n/ru/demo.json': { notes: 'Заметки', refunded: 'Возврат заказа {{order}}' },
      'provider.ts': `import { Note } from './entities/note.ts'; ${provider(`
        this.addResource({ name: 'demo.notes', path: '/admin/notes', entity: Note, permission: 'demo.notes',
          label: 'demo.notes', create: 'New', icon: 'package', columns: { title: { label: 'Title' } },
          fields: { title: { type: 'text', label: 'Title' }, open: { type: 'boolean', label: 'Open' } },
          isPublished: (note) => note.open });`)}`,
      'routes.ts': routes(`
        router.get('/stored', async () => ({ users: await rep(User).count() })).cache()
        router.post('/api/refund', () => activity().add(() => __('demo.refunded', { order: 7 })).then(() => ({}))).middleware('api')
        router.post('/change', async () => {
          await siteSettings().configure('app', { description: 'Hush' })
          await themes().configure('standard', { accent: '#0f766e' })
          await themes().activate('standard')
          await modules().disable('menus')
          return {}
        })`),
    },
    { modules: ['account', 'blog', 'editor', 'menus'], config: { app: { activityDays: 10 } } },
  ),
)
const admin = await site.signIn({ email: 'ada@example.com', roles: ['admin'] })

const entries = (query, locale = 'en') =>
  site.run(() => withLocale(locale, async () => (await activity().list(query)).items))

/** The entries that `work` adds, the oldest first. */
async function loggedBy(work, locale) {
  await sql(site, 'delete from flute_activity')
  await work()
  return (await entries({}, locale)).reverse()
}
const textsOf = async (work, locale) =>
  (await loggedBy(() => site.run(work), locale)).map(({ text }) => text)

test("a module's resource is logged with no code, in each language", async () => {
  const work = async () => {
    const notes = records('demo.notes')
    const { id } = await notes.create({ title: 'Plan' })
    for (const change of [{ open: true }, { title: 'Plan B' }, { open: false }])
      await notes.update(id, change)
    await notes.delete(id)
  }
  expect(await textsOf(work)).toEqual([
    'Published “Plan” (Notes)',
    'Unpublished “Plan B” (Notes)',
    'Deleted “Plan B” (Notes)',
  ])
  expect((await entries({ kind: 'deleted' }, 'ru'))[0].text).toBe('Удалено: «Plan B» (Заметки)')
})

test('articles, pages and layouts are logged once, by whichever way they change', async () => {
  const work = async () => {
    await records('blog.articles').create({ title: 'Hello', status: 'published' })
    const { id } = await pages().save({ title: 'About' })
    await records('editor.pages').update(id, { published: true })
    await layouts().publish('path:/about', (layout) => layout.setMode('sidebar', 'replace'))
    await records('editor.pages').delete(id)
  }
  expect(await textsOf(work)).toEqual([
    'Published “Hello” (Articles)',
    'Published the page “About” at /about',
    'Published the layout of /about',
    'Deleted the page “About” at /about',
  ])
})

test('changes to roles, accounts and tokens say what has changed, and no secret', async () => {
  const work = async () => {
    const [roles, accounts] = [records('account.roles'), records('account.users')]
    const role = await roles.create({ name: 'Staff', permissions: ['admin.activity'] })
    await roles.update(role.id, { permissions: [] })
    const bo = await users().create({ email: 'bo@example.com', password: 'long enough' })
    await accounts.update(bo.id, { roles: [role.key], password: 'longer still' })
    await emit('account.changed', { user: bo.id, change: 'factor_on' })
    await apiTokens(bo).create({ name: 'Phone' })
    await apiTokens(bo).revoke((await apiTokens(bo).list())[0].id)
    await accounts.delete(bo.id)
  }
  expect(await textsOf(work)).toEqual([
    'Created the role “Staff”. Added: Read the activity log (admin.activity).',
    'Changed the permissions of the role “Staff”. Removed: Read the activity log (admin.activity).',
    'Created the account bo@example.com',
    'Changed the roles of bo@example.com. Added: Staff.',
    'Changed the password of bo@example.com',
    'Turned on the second factor of bo@example.com',
    'Made the API token “Phone” for bo@example.com, with no permissions',
    'Revoked the API token “Phone” of bo@example.com',
    'Deleted the account bo@example.com',
  ])
})

test('a change that builds the site anew keeps its author, and names settings without their values', async () => {
  const logged = await loggedBy(() => site.post('/change'))
  expect(logged.map(({ text }) => text)).toEqual([
    'Changed the site’s settings: Description',
    expect.stringMatching(/^Changed the settings of the theme “standard”: Accent/),
    'Activated the theme “standard”',
    'Disabled the module “menus”',
  ])
  for (const entry of logged)
    expect(entry).toMatchObject({ via: 'web', email: admin.email, address: '127.0.0.1' })
})

test('the mail server is logged without its password', async () => {
  const server = { host: 'localhost', user: 'ada', password: 'hunter2', from: admin.email }
  const work = async () => {
    await mailer().configure(server)
    await mailer().configure(null)
  }
  expect(await textsOf(work)).toEqual([
    'Saved the settings of the mail server localhost',
    'Removed the mail server',
  ])
})

test("a module's own entry names the token, and outlives its user", async () => {
  const cy = await site.visitor().signIn({ email: 'cy@example.com' })
  const token = await site.run(async () =>
    apiTokens(await users().find(cy.email)).create({ name: 'Till' }),
  )
  await loggedBy(() => site.post('/api/refund', { token }))
  await site.run(async () => users().remove(await users().find(cy.email)))
  expect(await entries({ email: cy.email, search: 'ВОЗВРАТ' }, 'ru')).toMatchObject([
    { text: 'Возврат заказа 7', kind: 'other', via: 'token', token: 'Till', person: 'cy' },
  ])
})

test('a sign-in is logged, with a second factor only once its code is given', async () => {
  const [plain, guarded] = [await member(site), await memberWithFactor(site)]
  const entryOf = ({ email }) => [
    { kind: 'sign_in', text: 'Signed in', email, address: '127.0.0.1' },
  ]
  expect(await loggedBy(() => afterPassword(site, plain.email))).toMatchObject(entryOf(plain))
  let visitor
  expect(await loggedBy(async () => (visitor = await afterPassword(site, guarded.email)))).toEqual(
    [],
  )
  expect(await loggedBy(() => giveCode(visitor, nextCode(guarded.key)))).toMatchObject(
    entryOf(guarded),
  )
})

test('failed sign-ins are logged up to a limit, and without what was typed', async () => {
  const guest = site.visitor()
  const logged = await loggedBy(async () => {
    await guest.post('/login', { form: { email: admin.email, password: 'hunter2' } })
    for (let tries = 0; tries < 11; tries++)
      await guest.post('/login', { form: { email: `hunter2-${tries}`, password: 'hunter2' } })
  })
  expect(logged[0]).toMatchObject({
    text: `Gave a wrong password for ${admin.email}`,
    email: undefined,
  })
  expect(logged).toHaveLength(10)
  expect(JSON.stringify(await sql(site, 'select * from flute_activity'))).not.toContain('hunter2')
})

test('what is rolled back is not logged, and a log that fails stops nothing', async () => {
  const publish = () => records('demo.notes').create({ title: 'Kept', open: true })
  const undone = () => transaction(() => publish().then(() => Promise.reject(new Error('No'))))
  expect(await textsOf(() => expect(undone()).rejects.toThrow('No'))).toEqual([])

  await sql(site, 'alter table flute_activity rename to flute_away')
  await site.run(publish)
  await sql(site, 'alter table flute_away rename to flute_activity')
  expect(await sql(site, 'select title from notes')).toEqual([{ title: 'Kept' }])
  expect(site.logs().at(-1).message).toBe('An entry could not be added to the activity log.')
})

test('an entry is one bounded line, and drops no stored page', async () => {
  const state = async () => (await site.visitor().get('/stored')).headers.get('x-flute-cache')
  await state()
  await state()
  const [text] = await textsOf(() => activity().add(() => `a\n\0b ${'я'.repeat(9000)}`))
  expect([text.slice(0, 5), text.length, await state()]).toEqual(['a b я', 2000, 'hit'])
})

test('the screen needs its permission, and filters and pages', async () => {
  const other = site.visitor()
  await other.signIn({ permissions: ['admin.access', 'users.manage'] })
  expect((await other.get('/admin/activity')).status).toBe(403)
  await textsOf(async () => {
    await activity().add('<b>Gone</b>', 'deleted')
    for (let count = 0; count < 50; count++) await activity().add(`Filler ${count}`)
  })
  const showsIt = async (query) => {
    const { status, text } = await site.get(`/admin/activity?${query}`)
    expect(status, query).toBe(200)
    return text.includes('&lt;b&gt;Gone')
  }
  for (const query of ['page=2', 'page=99', 'kind=deleted', 'q=gone'])
    expect(await showsIt(query), query).toBe(true)
  for (const query of ['', 'kind=roles', 'kind=x', `q=gone&person=${admin.email}`])
    expect(await showsIt(query), query).toBe(false)
})

test('a job deletes the entries that are older than the config says', async () => {
  await textsOf(() => Promise.all([activity().add('Old'), activity().add('New')]))
  const longAgo = new Date(Date.now() - 11 * DAY)
  await sql(site, `update flute_activity set created_at = ? where texts like 'Old%'`, [longAgo])
  await site.runJobs()
  await site.runJobs({ at: new Date(Date.now() + DAY) })
  expect(await entries()).toMatchObject([{ text: 'New', via: 'site' }])
})
