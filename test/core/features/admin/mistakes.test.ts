import { expect, test } from 'vitest'
import { adminSite } from '../../../support/panel.ts'
import { demo, moduleFiles, provider, sharedSite, stateOf } from '../../../support/sites.ts'

const resource = (more) =>
  provider(`this.addResource({ name: 'demo.pages', path: '/admin/demo', entity: Page, permission: 'demo',
    label: 'Demo', create: 'New', icon: 'book', columns: {}, fields: {}, ${more} })`)
const TITEL = `{ titel: { type: 'text', label: 'Title' } }`

const site = await adminSite(demo({}), sharedSite)
const writeProvider = (code) => site.write(moduleFiles('demo', { 'provider.ts': code }))

test.each([
  ["a resource's icon", resource(`icon: 'bookk'`), 'Did you mean "book"?'],
  [
    "a link's icon",
    provider(`this.addAdminLink({ label: 'A', route: 'home', icon: 'bookk' })`),
    'Did you mean "book"?',
  ],
  [
    "a widget's icon",
    provider(`widgets().register({ name: 'a', icon: 'bookk', render() {} })`),
    'Did you mean "book"?',
  ],
  ["a resource's field", resource(`fields: ${TITEL}`), 'Did you mean "title"?'],
  ['a field beside prepare()', resource(`fields: ${TITEL}, prepare() {}`), 'Did you mean "title"?'],
])('a mistake in %s stops that module, and not the panel', async (_, code, hint) => {
  await writeProvider(code)
  expect(await stateOf(site, 'demo')).toMatchObject({
    state: 'failed',
    problem: { hint, file: expect.stringContaining('demo/provider.ts') },
  })
  for (const path of ['/admin', '/admin/editor']) expect((await site.get(path)).status).toBe(200)
})

test('a mistake in fields that depend on the record fails that form', async () => {
  await writeProvider(resource(`fields: () => (${TITEL})`))
  await site.get('/admin/demo/new')
  expect(JSON.stringify(site.logs().at(-1))).toContain('is no field of its entity')
})

test('a link to a route that needs a value is left out of the menu', async () => {
  await writeProvider(
    provider(`this.addAdminLink({ label: 'Needy', route: 'blog.show', icon: 'book' })`),
  )
  expect(await site.get('/admin')).toMatchObject({
    status: 200,
    text: expect.not.stringContaining('Needy'),
  })
})
