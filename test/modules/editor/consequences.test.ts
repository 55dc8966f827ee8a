import { layouts, pages } from 'flute-cms'
import { expect, test } from 'vitest'
import { headingsOf, offersIn, placeTexts, settingsIn } from '../../support/editor.ts'
import { adminSite, save } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

// An admin is told what a step does beyond the page, or to another's work, before it is done.

const site = await adminSite({}, sharedSite)
const [ann, bob, guest] = [site, site.visitor(), site.visitor()]
await bob.signIn({ email: 'bob@example.com', roles: ['admin'] })

const editorOf = (visitor, path) => visitor.live(`/admin/editor?page=${path}`, 'page-editor')
const makePage = (title, more) => site.run(() => pages().save({ title, published: true, ...more }))
const seenAt = async (path) => headingsOf(await guest.get(path))
const newestOf = async (target) => (await site.run(() => layouts().revisions([target])))[0].id

async function retitle(visitor, path, titles) {
  const editor = await editorOf(visitor, path)
  for (const [id, title] of Object.entries(titles))
    await (await settingsIn(editor, visitor, id)).set({ 'values.title.en': title })
  return editor
}

test('a page that someone has hidden stays hidden until that is ticked', async () => {
  const { id } = await makePage('Loaves')
  const editor = await editorOf(ann, '/loaves')
  await editor.call('add', 'text')
  await save(bob, `/admin/pages/${id}`, { published: false })
  for (const each of [editor, await editorOf(ann, '/loaves')]) {
    const { html, messages } = await each.call('publish')
    expect(messages).toEqual([])
    expect(html).toMatch(/Hidden from visitors · Draft saved.*It was public, and was hidden on/s)
  }
  expect((await editor.call('publishTicked')).messages[0]).toContain('visitors cannot see')
  expect((await guest.get('/loaves')).status).toBe(404)

  const ticked = offersIn(await editor.call('publish'))
  await editor.send({ writes: { ticked }, call: 'publishTicked' })
  expect(await seenAt('/loaves')).toContain('Your heading')
})

test('restoring a page takes back a shared widget only if that is ticked, even after undo and redo', async () => {
  await makePage('Buns')
  await placeTexts(site, 'path:/buns', 'main', ['Bun'])
  await placeTexts(site, 'site', 'footer', ['Foot'])
  await (await retitle(ann, '/buns', { Bun: 'Old bun', Foot: 'Old foot' })).call('publish')
  const revision = await newestOf('path:/buns')
  await (await retitle(bob, '/buns', { Bun: 'New bun', Foot: 'By Bob' })).call('publish')

  const editor = await editorOf(ann, '/buns')
  await editor.call('restore', revision)
  for (const how of ['undo', 'redo']) await editor.call('revert', how)
  expect((await editor.call('publish')).html).toMatch(/Old foot.*All pages · from History/s)
  await editor.call('publishTicked')
  expect(await seenAt('/buns')).toEqual(expect.arrayContaining(['Old bun', 'By Bob']))

  const ticked = offersIn(await editor.call('publish'))
  await editor.send({ writes: { ticked }, call: 'publishTicked' })
  expect(await seenAt('/')).toContain('Old foot')
})

test('Restore names a widget that it leaves alone', async () => {
  await Promise.all([makePage('Pies'), makePage('Tarts')])
  await placeTexts(site, 'site', 'footer', ['Roamer'])
  const revision = await newestOf('site')
  const other = await editorOf(bob, '/tarts')
  await other.call('select', 'Roamer')
  await other.set({ 'place.layer': 2 })
  await other.call('publish')
  const { messages } = await (await editorOf(ann, '/pies')).call('restore', revision)
  expect(messages[0]).toMatch(/^Not restored, .*another page.*: Text: Roamer\.$/)
})

test('a page says that it will become the home page, and what is deleted with it', async () => {
  await makePage('Front', { published: false, home: true })
  await placeTexts(site, 'path:/front', 'main', ['One', 'Two'])
  const editor = await editorOf(ann, '/front')
  expect(editor.html).toContain('take the place of the present home page')
  expect((await editor.call('publish')).messages[0]).toContain('as the home page')
  expect(await seenAt('/')).toContain('Two')

  const question = async () => (await ann.get('/admin/pages?q=Front')).text
  expect(await question()).not.toContain('Others lose')
  await retitle(bob, '/', { One: 'First' })
  expect(await question()).toMatch(
    /Its widgets and their history.*Others lose.*: bob.*It is the home page/s,
  )
})
