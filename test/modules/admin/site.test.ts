import { componentCatalogue, layouts } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite, press } from '../../support/panel.ts'
import {
  demo,
  failureOf,
  migration,
  moduleFiles,
  provider,
  sql,
  stateOf,
  themeFiles,
} from '../../support/sites.ts'

const step = async (site, key, button, values) =>
  (await press(site, `/admin/modules/${key}`, button, values)).messages.join()

test('a module goes through its life from the panel, and a refusal gives its reason', async () => {
  const site = await adminSite({
    files: {
      ...moduleFiles('shop', {
        'migrations/1.ts': migration(
          `await this.table('goods').addColumn('id', 'primary').create()`,
          `await this.table('goods').drop()`,
        ),
      }),
      ...moduleFiles('cart', {}, { dependencies: { modules: { shop: '^1.0.0' } } }),
    },
  })
  expect(await step(site, 'cart', 'Install')).toContain(
    'needs "shop" ^1.0.0, which is not installed',
  )
  for (const key of ['shop', 'cart'])
    expect(await step(site, key, 'Install')).toBe(`${key} is installed.`)
  expect((await site.get('/admin/modules/shop')).text).toMatch(/Needed by<\/dt><dd>cart/)
  expect(await step(site, 'shop', 'Disable')).toContain('needed by "cart"')

  await site.write(moduleFiles('shop', {}, { version: '1.1.0' }))
  expect((await site.get('/admin')).text).toContain('Its files are version 1.1.0')
  await step(site, 'shop', 'Update')
  expect((await stateOf(site, 'shop')).installedVersion).toBe('1.1.0')

  expect(await step(site, 'cart', 'Uninstall')).toBe('cart is uninstalled. Its data is kept.')
  const stale = await site.form('/admin/modules/cart', 'Delete its data')
  await step(site, 'cart', 'Install')
  expect((await stale.submit()).messages.join()).toContain('Nothing was deleted')
  expect((await stateOf(site, 'cart')).state).toBe('enabled')

  await step(site, 'cart', 'Uninstall')
  expect(await step(site, 'shop', 'Uninstall', { 'Delete its data too': true })).toBe(
    'shop is uninstalled, and its data is deleted.',
  )
  expect((await failureOf(sql(site, 'select * from goods'))).message).toContain('goods')
  for (const key of ['admin', 'account'])
    expect((await site.post(`/admin/modules/${key}/disable`)).status).toBe(409)
})

test('the dashboard shows in full what has failed, and what is outdated', async () => {
  const site = await adminSite({
    modules: ['demo'],
    theme: 'own',
    files: {
      ...moduleFiles('demo', {
        'widgets/bad.ts': `export default defineWidget({ name: 'bad', render() { throw new Error('Widget broke') } })`,
        'views/entry.edge': '{{ nothing.here }}',
        'provider.ts': provider(
          `this.addHook('layout.footer', { name: 'entry', view: 'demo::entry' })`,
        ),
      }),
      ...moduleFiles('sick', { 'provider.ts': provider(`throw new Error('Boot broke')`) }),
      ...themeFiles('own', {
        'views/components/alert.edge': '<p>Mine</p>\n',
        '.originals/components/alert.edge': '<p>Long ago</p>\n',
      }),
    },
  })
  await step(site, 'sick', 'Install')
  await site.run(() =>
    layouts().publish('site', (layout) => layout.add('footer', { widget: 'bad' })),
  )
  await site.get('/')
  const { text } = await site.get('/admin')
  for (const part of [
    'Boot broke',
    'provider.ts:2',
    'Widget broke',
    'entry.edge:1',
    'flute::components.alert is outdated',
  ])
    expect(text).toContain(part)

  expect((await site.get('/admin/themes/own')).text).toMatch(/-&lt;p&gt;Long ago.*\+&lt;p&gt;Mine/s)
  await press(site, '/admin/themes/own', 'Mark as dealt with')
  expect((await site.get('/admin')).text).not.toContain('is outdated')
})

test('a theme that breaks what the panel uses cannot lock an admin out', async () => {
  const site = await adminSite({
    theme: 'bad',
    files: themeFiles('bad', {
      'views/components/icon.edge': '{{ a.b }}',
      'views/modules/admin/layouts/base.edge': '@if(',
    }),
  })
  expect((await site.visitor().get('/login')).status).toBe(200)
  expect(
    (await site.live('/admin/articles').then((table) => table.set({ search: 'x' }))).status,
  ).toBe(200)
  expect((await site.post('/admin/themes/standard/activate', { follow: true })).text).toContain(
    'Standard theme',
  )
})

test('the catalogue has the owner, the props and a working example of each component', async () => {
  const site = await adminSite()
  const entries = await site.run(() =>
    componentCatalogue().map((each) => ({
      ...each,
      props: each.props(),
      shown: Boolean(each.example()),
    })),
  )
  expect(entries.find(({ name }) => name === 'blog::card')).toMatchObject({
    owner: 'blog',
    props: [
      { name: 'article', required: true, description: 'The article to link to' },
      { name: 'level', type: 'number', default: '2' },
      { name: 'dated', default: 'true' },
    ],
  })
  for (const { name, kind, shown } of entries) {
    if (kind === 'live' && !shown) continue
    const { text, status } = await site.get(`/admin/components/${name}/example`)
    expect([
      name,
      status,
      name !== 'admin::problem' && text.includes('tone--error" role="note"'),
    ]).toEqual([name, 200, false])
  }
})

test('a page that fails leads an admin, and nobody else, to its cause on the dashboard', async () => {
  const site = await adminSite({
    modules: ['demo'],
    files: moduleFiles('demo', {
      'controllers/broken.ts': `export default class {
        @Get('/broken/{id}') show() { throw new Error('Page broke') }
      }`,
    }),
  })
  expect((await site.visitor().get('/broken/1')).text).not.toMatch(/Dashboard|Page broke/)
  expect((await site.get('/broken/2')).text).toContain('See the cause on the Dashboard')
  const { text } = await site.get('/admin')
  expect(text.match(/The page \S+ has failed/g)).toEqual(['The page /broken/{id} has failed'])
  expect(text).toContain('Page broke')
})

test('deleting the data of a module whose installer no longer loads says what is left', async () => {
  const own = await adminSite(demo({ 'installer.ts': 'export default {}' }))
  await press(own, '/admin/modules/demo', 'Uninstall')
  await own.write({ 'modules/demo/installer.ts': 'throw new Error("Broken")' })
  const { messages } = await press(own, '/admin/modules/demo', 'Delete its data')
  expect(messages.join()).toMatch(/is deleted.*its own clean-up did not run/)
})
