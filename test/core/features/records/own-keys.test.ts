import { records, resources, settings } from 'flute-cms'
import { expect, test } from 'vitest'
import { Application } from '../../../../core/app/application.ts'
import { checkSite } from '../../../../core/check/check.ts'
import { emptyDatabase } from '../../../support/databases.ts'
import { demo, migration, provider, sharedSite } from '../../../support/sites.ts'

const OWN_KEYS = [
  { owner: 'Marketing', history: ['v1'], actions: ['print'], searchable: ['name'], api: '/v1' },
  {
    owner: { team: 'a' },
    history: 'none',
    actions: { print: { label: 'Print' } },
    api: { version: 2 },
  },
  {
    filters: ['unread'],
    export: 'csv',
    import: 'csv',
    sitemap: 'weekly',
    trash: 'bin',
    scope: 'global',
  },
  { publishing: { channel: 'web' }, isPublished: true, deleteWarnings: ['Careful'], actions: null },
]

const MISTAKES = [
  [
    'api: { readonly: true }',
    'The API of "demo.wrong0" has no option "readonly". Did you mean "readOnly"?',
  ],
  ["api: { fields: ['nmae'] }", 'names "nmae", which is none of its fields. Did you mean "name"?'],
  ['api: true, isPublished: () => false', 'would show records that are not published'],
  ['sitemap: true, url: undefined', 'has "sitemap", but no url()'],
  ['sitemap: { were: () => ({}) }', 'has no option "were". Did you mean "where"?'],
  ["filters: ['nmae']", 'is none of its fields. Did you mean "name"?'],
]

const BOOT = `
  this.addPermission('demo.manage', 'Manage')
  for (const type of ['slug', 'relation']) this.addFieldType(type, { blank: () => '', parse: (input) => 'own:' + input })
  const base = (name) => ({ name: 'demo.' + name, path: '/admin/' + name, entity: 'Thing', permission: 'demo.manage', label: 'Things',
    create: 'New', icon: 'tag', columns: { name: { label: 'Name' } }, fields: { name: { type: 'text', label: 'Name' } },
    url() { return '/things/' + this.owner } })
  for (const [index, own] of ${JSON.stringify(OWN_KEYS)}.entries()) this.addResource({ ...base('own' + index), ...own })
  this.addResource({ ...base('typed'), fields: { name: { type: 'slug', label: 'Name' } } })
  const refusals = [${MISTAKES.map(([options]) => `{ ${options} }`)}].map((options, index) => {
    try { this.addResource({ ...base('wrong' + index), ...options }) } catch (error) { return error.message + ' ' + error.hint }
  })
  this.addCommand({ name: 'demo:refusals', description: 'List', run: () => settings().set('demo.refusals', refusals) })`

const env = await emptyDatabase()
const files = {
  'entities/thing.ts': `export const Thing = defineEntity({ name: 'Thing', tableName: 'things', properties: (p) => ({ id: p.integer().primary(), name: p.string() }) })`,
  'migrations/0001-things.ts': migration(
    `await this.table('things').addColumn('id', 'primary').addColumn('name', 'string').create()`,
  ),
  'provider.ts': provider(BOOT),
}
const site = await sharedSite({ ...demo(files, { modules: ['admin', 'blog'] }), env })
await site.signIn({ roles: ['admin'] })

test.each([...OWN_KEYS.entries()])(
  "resource %i keeps its module's own keys, and gains no option by them",
  async (index, own) => {
    const name = `demo.own${index}`
    const { id } = await site.run(() => records(name).create({ name: 'Private' }))
    expect(await site.run(() => resources().get(name))).toMatchObject(own)
    expect((await site.get(`/admin/own${index}`)).text).toContain('Private')
    expect((await site.get(`/admin/own${index}/${id}`)).text).toContain(`/things/${own.owner}`)

    const absent = [
      `/api/demo/own${index}`,
      `/admin/own${index}/${id}/history`,
      `/admin/trash/${name}`,
      `/admin/lists/${name}/export`,
    ]
    for (const path of absent) expect((await site.get(path)).status, path).toBe(404)
    expect((await site.visitor().get('/sitemap.xml')).text).not.toContain('/things/')
    expect(await site.run(() => records(name).delete(id))).toBe(true)
  },
)

test('the check says which options are off, and what they take', async () => {
  const app = await Application.open({ root: site.root, variables: env, bundled: [] })
  const { warnings } = await checkSite(app).finally(() => app.close())
  expect(warnings).toContainEqual(
    expect.objectContaining({
      message: expect.stringContaining('"owner" of the resource "demo.own0"'),
      hint: expect.stringContaining('p.manyToOne(User)'),
    }),
  )
})

test('a mistake in an option is refused at boot, with its cause', async () => {
  await site.command('demo:refusals')
  expect(await site.run(() => settings().get('demo.refusals'))).toEqual(
    MISTAKES.map(([, cause]) => expect.stringContaining(cause)),
  )
})

test("a module's own slug and relation types serve its fields, and leave the blog's alone", async () => {
  const create = (name, input) => site.run(() => records(name).create(input))
  expect((await create('demo.typed', { name: 'A b' })).name).toBe('own:A b')

  const category = await create('blog.categories', { name: 'Wind news' })
  const { id } = await create('blog.articles', { title: 'A b', category: category.id })
  expect(category.slug).toBe('wind-news')
  expect(await site.run(() => records('blog.articles').read(id))).toMatchObject({
    slug: 'a-b',
    category: category.id,
  })
  expect((await site.get(`/admin/articles/${id}`)).text).toContain('data-relation')
})
