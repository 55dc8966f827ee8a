import { incidents, layouts, modules, settings, siteSettings } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../support/panel.ts'
import { moduleFiles, provider, routes, themeFiles } from '../../support/sites.ts'

const CHECK = `if (!(await settings().get('demo.well'))) throw new Error('Secret cause')`
const DEMO = moduleFiles('demo', {
  'widgets/moody.ts': `export default defineWidget({ name: 'moody', async render() { ${CHECK}; return 'Fine' } })`,
  'routes.ts': routes(
    `router.get('/moody/{id}', async ({ id }) => { if (id === '1') { ${CHECK} } return 'Fine' })`,
  ),
  'provider.ts': provider(''),
})

async function troubledSite() {
  const site = await adminSite({
    modules: ['demo'],
    files: { ...DEMO, ...themeFiles('other') },
  })
  await site.run(() =>
    layouts().publish('path:/', (layout) => layout.add('footer', { widget: 'moody' })),
  )
  const visit = async () => {
    for (const path of ['/', '/moody/1']) await site.visitor().get(path)
  }
  await visit()
  return { site, visit, count: async () => (await site.run(incidents)).length }
}

test('an incident lasts until the part works again, changes or is switched off', async () => {
  const { site, visit, count } = await troubledSite()
  await site.run(() => siteSettings().configure('app', { name: 'Reeds' }))
  await site.write(themeFiles('other', { 'theme-loader.ts': 'export default 1' }))
  await site.visitor().get('/moody/2')
  expect(await count()).toBe(2)
  expect((await site.get('/admin?preview-theme=aurora')).text).toContain('Secret cause')

  await site.run(() => settings().set('demo.well', true))
  await visit()
  expect(await count()).toBe(0)

  await site.run(() => settings().set('demo.well', false))
  for (const end of [
    () => site.write({ 'modules/demo/views/new.edge': 'New' }),
    () => site.run(() => modules().disable('demo')),
  ]) {
    await visit()
    expect(await count()).toBe(2)
    await end()
    expect(await count()).toBe(0)
  }
})

test('only those who manage modules or themes see why something has failed', async () => {
  const { site } = await troubledSite()
  for (const permission of ['settings.manage', 'themes.manage', 'modules.manage']) {
    const staff = site.visitor()
    await staff.signIn({ permissions: ['admin.access', 'widgets.place', permission] })
    for (const path of ['/admin', '/']) {
      const { text } = await staff.get(path)
      const trusted = permission !== 'settings.manage'
      expect([/Secret cause|moody\.ts/.test(text), text.includes('Tell the site')]).toEqual([
        trusted,
        !trusted,
      ])
    }
  }
})
