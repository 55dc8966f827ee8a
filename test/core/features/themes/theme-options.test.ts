import { renderString, themes, themeSetting } from 'flute-cms'
import { expect, test } from 'vitest'
import { failureOf, siteFor, themeFiles } from '../../../support/sites.ts'

const loader = (body) =>
  `import { AbstractThemeLoader } from 'flute-cms'; export default class extends AbstractThemeLoader { register(views) { ${body} } }`

test("a loader adds data, directives, assets and meta tags, and a child has its parent's", async () => {
  const files = {
    ...themeFiles('mid', {
      'theme-loader.ts':
        loader(`views.addHelper('motto', 'Play on'); views.addDirective({ name: 'loud', run: (text) => text + '!' })
        views.loadScript('assets/all.ts'); views.addMeta('description', 'Everywhere'); views.addMeta('og:type', '"')`),
      'assets/all.ts': 'console.log(1 as number)',
      'views/components/chip.edge': 'mid',
    }),
    ...themeFiles(
      'top',
      { 'components/chip.tsx': 'export default () => <b>top</b>' },
      { extends: 'mid' },
    ),
  }
  const site = await siteFor({ files, theme: 'top', modules: ['blog'] })
  expect(await site.render(renderString('@loud(motto) <x-chip />'))).toBe('Play on! <b>top</b>')
  expect((await site.get('/')).text).toMatch(
    /content="Everywhere".*property="og:type" content="&quot;".*\/assets\/all-\w+\.js/s,
  )
  expect(
    (await site.get('/blog/your-site-is-up')).text.match(/name="description" content="\w+/g),
  ).toEqual(['name="description" content="A'])
})

test('settings are validated and stored, reach CSS as text, and carry over to a child', async () => {
  const settings = { bannerHeight: { type: 'number', label: 'Banner', default: 240, unit: 'px' } }
  const site = await siteFor({ files: themeFiles('child', {}, { settings }), theme: 'child' })
  const configure = (key, values) => site.run(() => themes().configure(key, values))
  const css = async () => /<style>(.*)<\/style>/.exec((await site.get('/')).text)[1]
  expect(await css()).toBe(':where(:root){--scheme:auto;--page-width:1152px;--banner-height:240px}')

  await configure('standard', { accent: '#0f766e', font: `'Noto Serif', serif`, logo: '/a".png' })
  await configure('child', { accent: '#111', headingFont: '</style>;}', bannerHeight: '90' })
  expect(await css()).toContain(
    `html:root{--color-accent:#111;--logo:url("/a\\22 .png");--font-text:'Noto Serif', serif;--font-heading:"\\3c /style\\3e ;}";--banner-height:90px}`,
  )
  await configure('child', { accent: null })
  expect(await site.run(() => [themeSetting('accent'), themeSetting('bannerHeight')])).toEqual([
    '#0f766e',
    90,
  ])
  expect(
    (await failureOf(configure('child', { accent: 'red;' }))).errors.first('settings.accent'),
  ).toContain('must be a colour')
  expect((await failureOf(configure('child', { acent: '#fff' }))).hint).toContain('"accent"')
})

test('an admin previews a theme that nobody else sees', async () => {
  const site = await siteFor({ modules: ['blog'] })
  const member = site.visitor()
  await Promise.all([site.signIn({ roles: ['admin'] }), member.signIn()])
  expect((await site.get('/?preview-theme=aurora')).text).toMatch(
    /aurora-sky.*Only you see the Aurora theme/s,
  )
  expect((await site.get('/blog')).text).toContain('aurora-sky')
  for (const other of [member, site.visitor()])
    expect((await other.get('/?preview-theme=aurora')).text).not.toContain('aurora-sky')
  expect((await site.get('/?preview-theme=%3Cb%3E')).text).toContain('“&lt;b&gt;” cannot be shown')
  await site.get('/?preview-theme=')
  expect((await site.get('/blog')).text).not.toMatch(/aurora-sky|End the preview/)
})

test('a page loaded before a switch can still fetch its assets', async () => {
  const site = await siteFor({ theme: 'aurora' })
  const links = (await site.get('/')).text.match(/\/assets\/[\w.-]+/g)
  await site.run(() => themes().activate('standard'))
  expect(await Promise.all(links.map(async (link) => (await site.get(link)).status))).toEqual([
    200, 200, 200,
  ])
})
