import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { records } from 'flute-cms'
import { expect, test } from 'vitest'
import { provider, routes, sharedSite } from '../support/sites.ts'

const MANIFEST = `{
\t// Kept by hand.
\t"key": "club",
\t"name": "Club",
\t"version": "1.0.0",
\t"providers": ["provider.ts"]
}
`
const site = await sharedSite({
  modules: ['admin', 'club'],
  files: {
    'modules/club/module.json': MANIFEST,
    'modules/club/provider.ts': `import { ModuleServiceProvider } from 'flute-cms'\n${provider('')}`,
    'modules/club/routes.ts': routes(`router.get('/club/rooms', () => 'By hand')`),
    'modules/club/migrations/0001-halls.ts': `import { Migration } from 'flute-cms'
      export default class extends Migration { async up() { await this.table('club_halls').addColumn('id', 'primary').create() } }`,
  },
})
const modules = path.join(site.root, 'modules')
const contents = () =>
  readdirSync(modules, { recursive: true, withFileTypes: true }).map((entry) => {
    const file = path.join(entry.parentPath, entry.name)
    return [file, entry.isFile() && readFileSync(file, 'utf8')]
  })
const create = (resource, values) => site.run(() => records(resource).create(values))
async function generate(line) {
  const { status, output } = await site.command(`generate:resource ${line}`)
  expect(status, output).toBe(0)
  return output
}

test('a resource runs at once, with a module and a related resource that were not there', async () => {
  const output = await generate('shop Product name:text price:number category:relation')
  expect(output).toMatch(/no module "shop".*no Category/s)
  const { id } = await create('shop.categories', { name: 'Woodwind' })
  await create('shop.products', {
    name: 'Cane reed',
    price: 12.5,
    category: id,
    status: 'published',
  })

  const guest = site.visitor()
  expect((await guest.get('/shop/products')).text).toMatch(/Cane reed.*12\.50/s)
  expect((await guest.get('/shop/products/cane-reed')).text).toMatch(/12\.50.*Woodwind/s)
  expect((await guest.get('/sitemap.xml')).text).toContain('/shop/products/cane-reed<')
  expect((await guest.get('/shop/products?lang=ru')).text).toMatch(/Товары.*Цена.*12,50/s)

  expect(await generate('shop Offer categories:relation')).not.toContain('minimal')
  await create('shop.offers', { name: 'Spring', categories: [id], status: 'published' })
  expect((await guest.get('/shop/offers/spring')).text).toContain('Woodwind')
})

test("it joins a module that is installed, and keeps that module's manifest as it was written", async () => {
  await generate('club Person friend:relation:Person')
  expect(readFileSync(path.join(modules, 'club/module.json'), 'utf8')).toMatch(
    /\t\/\/ Kept by hand.*"provider.ts".*people-resource-provider.*"admin": "\^1/s,
  )
  const { id } = await create('club.people', { name: 'Unlisted' })
  await create('club.people', { name: 'Ada', friend: id, status: 'published' })
  const { status, text } = await site.visitor().get('/club/people/ada')
  expect([status, text.includes('Unlisted')]).toEqual([200, false])
  expect((await site.get('/club/rooms')).text).toBe('By hand')
})

test.each([
  ['fresh Item price:nubmer', 'Did you mean "number"?'],
  ['fresh Item status:text', 'every generated resource has'],
  ['fresh Item constructor:text', 'JavaScript keeps'],
  ['fresh Item 2nd:text', 'no usable name'],
  ['fresh Item shelf:relation shelf_id:integer', 'repeats an earlier one'],
  ['fresh Item size:select:s,s', 'distinct words'],
  ['fresh Item topic:relation:none.topics', 'no resource "none.topics"'],
  ['fresh ../Item', 'cannot be used'],
  ['admin Item', "not this site's to change"],
  ['club Room', 'has "/club/rooms" already'],
  ['club Hall', 'makes the table club_halls already'],
])('%s is refused, and leaves every file as it was', async (line, reason) => {
  const before = contents()
  const { status, output } = await site.command(`generate:resource ${line}`)
  expect([status, output]).toEqual([1, expect.stringContaining(reason)])
  expect(contents()).toEqual(before)
})
