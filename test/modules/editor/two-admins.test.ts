import { layouts, pages, records, rep } from 'flute-cms'
import { expect, test } from 'vitest'
import { clashesIn, headingsOf, offersIn, placeTexts, settingsIn } from '../../support/editor.ts'
import { adminSite, save, submit } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const [ann, bob, guest] = [site, site.visitor(), site.visitor()]
await bob.signIn({ email: 'bob@example.com', roles: ['admin'] })

const PUBLISHED = 'Published. Visitors see it now.'
const editorOf = (visitor, path) => visitor.live(`/admin/editor?page=${path}`, 'page-editor')
const makePage = (title, more) => site.run(() => pages().save({ title, published: true, ...more }))
const textAt = async (path) => (await guest.get(path)).text
const timesAt = async (path, title) =>
  headingsOf(await guest.get(path)).filter((each) => each === title).length
const said = async (answer) => (await answer).messages[0]

/** A page with a card grid, whose id is the page's name. */
async function pageWithCards(name) {
  const page = await makePage(name)
  const cards = ['One', 'Two', 'Three'].map((title) => ({ title, icon: 'star' }))
  await site.run(() =>
    layouts().publish(`path:/${name}`, (layout) =>
      layout.add('main', { id: name, widget: 'cards', settings: { title: name, cards } }),
    ),
  )
  return page
}

async function openSettings(visitor, path, id) {
  const editor = await editorOf(visitor, path)
  return { editor, form: await settingsIn(editor, visitor, id) }
}

async function shareWidget(visitor, path, id, layer = 0) {
  const editor = await editorOf(visitor, path)
  await editor.call('select', id)
  await editor.set({ 'place.layer': layer })
  return editor
}

async function revisionsIn(editor) {
  const { html } = await editor.set({ tab: 'history' })
  return [...html.matchAll(/id="revision-(\d+)"/g)].map(([, id]) => Number(id))
}

test('settings that are open take in what another publishes, and ask where both changed one thing', async () => {
  await pageWithCards('open')
  const [first, second] = [
    await openSettings(ann, '/open', 'open'),
    await openSettings(bob, '/open', 'open'),
  ]
  await second.form.set({ 'values.cards.r0.title.en': 'By Bob' })
  await second.editor.call('publish')
  await first.form.set({ 'values.cards.r2.title.en': 'By Ann' })
  expect(await said(first.editor.call('publish'))).toBe(PUBLISHED)
  expect(await textAt('/open')).toMatch(/By Bob.*Two.*By Ann/s)

  await second.form.set({ 'values.cards.r1.title.en': 'Bob again' })
  await second.editor.call('publish')
  const { html } = await first.form.set({
    'values.cards.r1.title.en': 'Ann again',
    'values.cards.r0.text.en': 'No clash',
  })
  expect(html).toMatch(/Someone else has changed this.*Bob again/s)
  await first.form.call('takeTheirs')
  await first.editor.call('publish')
  expect(await textAt('/open')).toMatch(/By Bob.*No clash.*Bob again.*By Ann/s)
})

test('changes to different words of one text both count, in a draft and in open settings', async () => {
  await pageWithCards('words')
  const text = 'Fresh bread is baked here every single morning.'
  const type = ({ form }, value) => form.set({ 'values.cards.r0.text.en': value })
  const second = await openSettings(bob, '/words', 'words')
  await type(second, text)
  await second.editor.call('publish')

  const first = await openSettings(ann, '/words', 'words')
  await type(first, text.replace('Fresh', 'Warm'))
  await type(second, text.replace('morning', 'day'))
  await second.editor.call('publish')
  expect(clashesIn(await first.editor.call('merge'))).toEqual([])
  expect(await said(first.editor.call('publish'))).toBe(PUBLISHED)
  expect(await textAt('/words')).toContain('Warm bread is baked here every single day.')

  await type(second, text.replace('morning', 'day').replace('baked', 'sold'))
  await second.editor.call('publish')
  expect(await textAt('/words')).toContain('Warm bread is sold here every single day.')
})

test('a wrong link in one card costs neither the other cards nor its own text', async () => {
  await pageWithCards('link')
  const { editor, form } = await openSettings(ann, '/link', 'link')
  await form.set({ 'values.cards.r0.url': '/good' })
  await form.set({ 'values.cards.r0.url': 'javascript:x', 'values.cards.r0.title.en': 'First' })
  expect((await form.set({ 'values.cards.r1.title.en': 'Second ' })).html).toContain('aria-invalid')
  expect((await form.call('refresh')).html).toContain('value="Second "')
  await editor.call('publish')
  expect(await textAt('/link')).toMatch(/href="\/good".*First.*Second/s)
})

test('Combine keeps all that does not clash, and the admin chooses in the rest', async () => {
  await pageWithCards('both')
  await site.run(() =>
    layouts().publish('path:/both', (layout) => layout.setMode('sidebar', 'replace')),
  )
  const [first, second] = [
    await openSettings(ann, '/both', 'both'),
    await openSettings(bob, '/both', 'both'),
  ]
  await first.form.set({
    'values.title.en': 'English',
    'values.cards.r0.title.en': 'Ann 1',
    'values.cards.r1.title.en': 'Ann 2',
  })
  await first.editor.call('replace', 'sidebar', false)
  await second.form.set({
    'values.title.ru': 'Русский',
    'values.cards.r1.title.en': 'Bob 2',
    'values.cards.r2.url': '/bob',
  })
  await second.editor.call('publish')

  expect(await said(first.editor.call('publish'))).toContain('Nothing is published')
  const clashes = clashesIn(await first.editor.call('merge'))
  expect(clashes.map(({ text }) => text)).toEqual([
    'Card grid: English Cards 2 › Heading › English Ann 2 Keep mine Bob 2 Take theirs',
  ])
  await first.editor.call('choose', clashes[0].key, 'theirs')
  expect(await said(first.editor.call('publish'))).toBe(PUBLISHED)
  expect(await textAt('/both')).toMatch(/English.*Ann 1.*Bob 2.*href="\/bob".*About this site/s)
  expect((await guest.get('/both', { headers: { 'accept-language': 'ru' } })).text).toContain(
    'Русский',
  )
})

test('a widget that one shares while the other edits it is there once, with the edit', async () => {
  await pageWithCards('shared')
  const { editor, form } = await openSettings(ann, '/shared', 'shared')
  await form.set({ 'values.title.en': 'Edited' })
  await (await shareWidget(bob, '/shared', 'shared')).call('publish')
  expect(
    (await ann.get('/shared?preview-layout=draft')).text.match(/data-widget="cards"/g),
  ).toHaveLength(1)
  await editor.call('merge')
  expect(await said(editor.call('publish'))).toBe(PUBLISHED)
  expect([
    await timesAt('/shared', 'Edited'),
    await timesAt('/shared', 'shared'),
    await timesAt('/blog', 'Edited'),
  ]).toEqual([1, 0, 1])

  const [together, original] = await revisionsIn(editor).then((ids) => ids.slice(1))
  expect(editor.html).toMatch(/This page #2, All pages #\d+ · bob/)
  for (const [revision, elsewhere] of [
    [original, 0],
    [together, 1],
    [original, 0],
  ]) {
    await editor.call('restore', revision)
    await editor.call('publish')
    await editor.call('publishTicked')
    expect([await timesAt('/shared', 'shared'), await timesAt('/blog', 'shared')]).toEqual([
      1,
      elsewhere,
    ])
  }
})

test('an open editor follows its page to a new address, and so does Back', async () => {
  const { id } = await pageWithCards('before')
  const { editor, form } = await openSettings(ann, '/before', 'before')
  await save(bob, `/admin/pages/${id}`, { path: '/after' })
  await form.set({ 'values.title.en': 'Followed' })
  expect(await said(editor.call('publish'))).toBe(PUBLISHED)
  const back = await editorOf(ann, '/before')
  await back.call('add', 'text')
  await back.call('publish')
  expect(headingsOf(await guest.get('/after')).slice(0, 2)).toEqual(['Followed', 'Your heading'])
})

test('an article can go back to before its first layout, and a draft is not said to be seen', async () => {
  const { id } = await site.run(() => records('blog.articles').create({ title: 'Unripe' }))
  const editor = await editorOf(ann, '/blog/unripe')
  await editor.call('add', 'text')
  expect(await said(editor.call('publish'))).toBe(
    'Published, but visitors cannot see this page yet.',
  )
  await site.run(() => records('blog.articles').update(id, { status: 'published' }))
  const [first] = await revisionsIn(editor)
  expect(editor.html).toContain(`restore(${first}, true)`)
  await editor.call('restore', first, true)
  expect(await said(editor.call('publish'))).toBe(PUBLISHED)
  expect(await timesAt('/blog/unripe', 'Your heading')).toBe(0)
  expect(await said(editor.call('publish'))).toBe('There was nothing to publish.')
})

test('a shared change from another page waits, even in the layout that is being published', async () => {
  await Promise.all([makePage('Here'), makePage('There')])
  await placeTexts(site, 'site', 'footer', ['Tpyo'])
  const there = await editorOf(ann, '/there')
  await there.set({ scope: 'site' })
  await there.call('add', 'text', 'footer')
  const { editor, form } = await openSettings(ann, '/here', 'Tpyo')
  await form.set({ 'values.title.en': 'Typo' })
  const asked = await editor.call('publish')
  expect([asked.messages, offersIn(asked).length, await timesAt('/here', 'Typo')]).toEqual([
    [],
    2,
    0,
  ])
  await editor.call('publishTicked')
  expect([await timesAt('/here', 'Typo'), await timesAt('/here', 'Your heading')]).toEqual([1, 0])
  expect(headingsOf(await ann.get('/there?preview-layout=draft'))).toContain('Your heading')
  await there.call('revert', 'discard')
})

test('a move between a page and all pages is published or undone whole, from any page', async () => {
  await Promise.all([pageWithCards('whole'), makePage('Other')])
  await shareWidget(ann, '/whole', 'whole')
  const other = await editorOf(ann, '/other')
  await other.call('revert', 'undo')
  expect(headingsOf(await ann.get('/whole?preview-layout=draft'))).toContain('whole')
  await other.call('revert', 'redo')
  await other.send({
    writes: { ticked: offersIn(await other.call('publish')) },
    call: 'publishTicked',
  })
  expect([await timesAt('/whole', 'whole'), await timesAt('/other', 'whole')]).toEqual([1, 1])
})

test('raw HTML cannot be restored or shared without its permission, but can be moved and its removal undone', async () => {
  await makePage('Code')
  const add = (layout) =>
    layout.add('main', { id: 'code', widget: 'html', settings: { code: '<hr id="raw">' } })
  await site.run(() => layouts().publish('path:/code', add))
  const plain = site.visitor()
  await plain.signIn({ permissions: ['admin.access', 'widgets.place'] })
  const editor = await editorOf(plain, '/code')
  await editor.call('select', 'code')
  expect((await editor.set({ 'place.layer': 0 })).status).toBe(403)
  for (const call of [
    ['move', 'code', 'footer'],
    ['remove', 'code'],
    ['revert', 'undo'],
    ['revert', 'redo'],
    ['publish'],
  ])
    expect((await editor.call(...call)).status, call.join()).toBe(200)
  const [, original] = await revisionsIn(editor)
  expect(await editor.call('restore', original)).toMatchObject({
    status: 403,
    messages: [expect.stringContaining('permission')],
  })
  await editor.call('publish')
  expect(await textAt('/code')).not.toContain('id="raw"')
})

test('a form with rows saves the rows of two people', async () => {
  const items = ['a', 'b'].map((label) => ({ label, url: `/${label}` }))
  const { id } = await site.run(() => records('menus').create({ name: 'Rows', items }))
  const [first, second] = [
    await ann.live(`/admin/menus/${id}`),
    await bob.live(`/admin/menus/${id}`),
  ]
  await second.call('moveRow', 'values.items', 'r1', -1)
  await submit(second, { 'items.r0.url': '/by-bob' })
  expect(await said(submit(first, { 'items.r1.url': '/by-ann' }))).toBe('Saved.')
  const menu = await site.run(() => rep('MenusMenu').findOne(id))
  expect(menu.items.map(({ url }) => url)).toEqual(['/by-ann', '/by-bob'])
})
