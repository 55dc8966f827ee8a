import { layouts, pages, widgets } from 'flute-cms'
import { expect, test } from 'vitest'
import { DATABASE } from '../../../support/databases.ts'
import { headingsOf, placeTexts } from '../../../support/editor.ts'
import { adminSite, HOSTILE } from '../../../support/panel.ts'
import { demo, failureOf, live, provider, sharedSite, sql } from '../../../support/sites.ts'

const FILES = {
  'widgets/old.ts': `export default defineWidget({ name: 'old', version: 2, migrate: ({ name, ...rest }) => ({ ...rest, who: name }),
    settings: { who: { type: 'text', label: 'Who', translatable: true }, size: { type: 'number', label: 'Size', default: 3, max: 5 },
      pick: { type: 'select', label: 'Pick', options: async () => [[1, 'One']] }, days: { type: 'multiselect', label: 'Days', options: { a: 'A' } }, mood: { type: 'stars', label: 'Stars' } },
    render: (settings) => Object.values(settings).join('/') })`,
  'widgets/counter.ts': `export default defineWidget({ name: 'counter', render: () => component('counter') })`,
  ...live('counter', '', '<p>Count</p>'),
  'views/components/stars.edge': `@props({ field: {}, value: 0 })\n<input class="stars" {{ attributes }}>`,
  'provider.ts': provider(
    `this.addFieldType('stars', { component: 'demo::stars', blank: () => 0, parse: (input) => /^[0-5]$/.test(input) ? Number(input) : Refusal.because('{{field}}: 0 to 5') })`,
  ),
}
const site = await adminSite(demo(FILES), sharedSite)
const guest = site.visitor()
const makePage = (title, more) => site.run(() => pages().save({ title, published: true, ...more }))
const editorOf = (path, visitor = site) => visitor.live(`/admin/editor?page=${path}`, 'page-editor')

test('stored settings are migrated, translated, and fall back where they no longer fit', async () => {
  await makePage('Old')
  const settings = {
    name: { en: 'Ann', ru: 'Аня' },
    size: 9,
    pick: '7',
    days: ['a', 'gone'],
    mood: 4,
  }
  await site.run(() =>
    layouts().publish('path:/old', (layout) => layout.add('main', { widget: 'old', settings })),
  )
  expect((await guest.get('/old')).text).toContain('>Ann/3//a/4<')
  expect((await guest.get('/old', { headers: { 'accept-language': 'ru' } })).text).toContain(
    '>Аня/3//a/4<',
  )
  expect((await failureOf(site.renderWidget('old', { mood: '9' }))).message).toBe('Stars: 0 to 5')
  expect((await (await editorOf('/old')).call('add', 'old')).html).toContain('class="stars"')
})

test('visibility is decided on the server, each condition alone and together', async () => {
  await makePage('Seen')
  const rules = {
    guests: { audience: 'guests' },
    users: { audience: 'users' },
    admins: { roles: ['admin'] },
    russian: { locales: ['ru'] },
    russianAdmins: { audience: 'users', roles: ['admin'], locales: ['ru'] },
    guestsAndAdmins: { audience: 'guests', roles: ['admin'] },
    deleted: { roles: ['deleted'] },
    elsewhere: { except: ['/other', 'seen/'] },
    notBelow: { except: ['/seen/*'] },
  }
  for (const [title, visibility] of Object.entries(rules))
    await placeTexts(site, 'path:/seen', 'main', [title], { visibility })
  const member = site.visitor()
  await member.signIn()
  const seenBy = async (visitor, language) =>
    headingsOf(await visitor.get('/seen', { headers: { 'accept-language': language } }))
      .slice(0, -1)
      .join()
  expect(await seenBy(guest, 'en')).toBe('guests,guestsAndAdmins,notBelow')
  expect(await seenBy(member, 'ru')).toBe('users,russian,notBelow')
  expect(await seenBy(site, 'en')).toBe('users,admins,guestsAndAdmins,notBelow')
  expect(await seenBy(site, 'ru')).toBe(
    'users,admins,russian,russianAdmins,guestsAndAdmins,notBelow',
  )
})

test('a live component in a widget for some roles stops with the role', async () => {
  await makePage('Staff')
  await site.run(() =>
    layouts().publish('path:/staff', (layout) =>
      layout.add('main', { widget: 'counter', visibility: { roles: ['admin'] } }),
    ),
  )
  const visitor = site.visitor()
  const { id } = await visitor.signIn({ roles: ['admin'] })
  const counter = await visitor.live('/staff')
  expect((await counter.call('refresh')).status).toBe(200)
  await sql(site, 'delete from user_roles where user_id = ?', [id])
  expect((await counter.call('refresh')).status).toBe(403)
})

test("a route's layout applies to all of its pages, and the content goes where it is put", async () => {
  const editor = await editorOf('/blog/your-site-is-up')
  await editor.set({ scope: 'route:blog.show' })
  await editor.call('add', 'text', 'main', '@content')
  await editor.call('replace', 'sidebar', true)
  await editor.call('publish')
  const { text } = await guest.get('/blog/a-module-in-a-minute')
  expect(text).toMatch(/Your heading.*<h1>A module/s)
  expect(text).not.toContain('<aside')
  expect(headingsOf(await guest.get('/blog'))).toEqual(['About this site'])
})

test('a publish that fails for one layout changes none', async () => {
  await makePage('Whole')
  const editor = await editorOf('/whole')
  await editor.call('add', 'faq')
  await editor.set({ scope: 'site' })
  await editor.call('add', 'faq', 'footer')
  const refusal = `check (target <> 'path:/whole' or revision < 1)`
  const [forbid, allow] =
    DATABASE === 'sqlite'
      ? [
          "create trigger refuse before update on flute_layouts when new.target = 'path:/whole' begin select raise(abort, 'no'); end",
          'drop trigger refuse',
        ]
      : [
          `alter table flute_layouts add constraint refuse ${refusal}`,
          'alter table flute_layouts drop constraint refuse',
        ]
  await sql(site, forbid)
  expect((await editor.call('publish')).status).toBe(500)
  await sql(site, allow)
  expect(headingsOf(await guest.get('/whole'))).toEqual(['About this site'])
  await editor.call('revert', 'discard')
})

test('raw HTML needs its own permission to add, copy or edit', async () => {
  await makePage('Raw')
  await site.run(() =>
    layouts().publish('path:/raw', (layout) =>
      layout.add('main', { id: 'code', widget: 'html', settings: { code: '<hr id="mine">' } }),
    ),
  )
  expect((await guest.get('/raw')).text).toContain('<hr id="mine">')
  const plain = site.visitor()
  await plain.signIn({ permissions: ['admin.access', 'widgets.place'] })
  const editor = await editorOf('/raw', plain)
  expect(editor.html).not.toContain('data-adds="html"')
  expect([
    (await editor.call('add', 'html')).status,
    (await editor.call('duplicate', 'code')).status,
  ]).toEqual([403, 403])
  expect((await editor.call('select', 'code')).html).not.toContain('values.code')
})

test("hostile text in every bundled widget's every text is text", async () => {
  const hostile = (schema) =>
    Object.fromEntries(
      Object.entries(schema).flatMap(([name, { type, fields }]) =>
        type === 'group'
          ? [[name, [hostile(fields)]]]
          : /^(text|markdown)/.test(type)
            ? [[name, HOSTILE]]
            : /url|image/.test(type)
              ? [[name, '/"><script>alert(1)']]
              : [],
      ),
    )
  for (const { name, settings } of await site.run(() =>
    widgets()
      .all()
      .filter((each) => each.name !== 'html'),
  )) {
    expect(await site.renderWidget(name, hostile(settings)), name).not.toMatch(
      /<script>alert|<img src=x/,
    )
  }
})
