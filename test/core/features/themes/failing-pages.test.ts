import { writeFileSync } from 'node:fs'
import { settings, siteSettings, themes } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../../support/panel.ts'
import { failureOf, themeFiles } from '../../../support/sites.ts'

const layout = (footer) => ({
  'views/layouts/app.edge': `@extends('parent::layouts.app')\n@push('footer')MINE${footer}@endpush`,
})
const BROKEN = layout('{{ site.owner.name }}')
const textAt = async (visitor, path) => (await visitor.get(path)).text

test('a theme that fails as it renders is refused and explained, and troubles nobody', async () => {
  const site = await adminSite({
    files: {
      ...themeFiles('mine', BROKEN),
      ...themeFiles('staff', layout('{{ user().name }}')),
      ...themeFiles('lost', { 'views/errors/404.edge': '\n{{ a.b }}' }),
    },
  })
  for (const key of ['mine', 'staff', 'lost'])
    expect((await failureOf(site.run(() => themes().activate(key)))).place).toMatchObject({
      file: expect.stringContaining(`themes/${key}/`),
      line: 2,
    })
  expect(await site.run(() => settings().get('flute.theme'))).toBeUndefined()

  const explained = expect.stringMatching(
    /site-header.*cannot be shown.*app\.edge:2.*End the preview/s,
  )
  expect(await site.get('/?preview-theme=mine')).toMatchObject({ status: 200, text: explained })
  expect(await site.get('/nowhere')).toMatchObject({ status: 404, text: explained })
  expect(await textAt(site, '/admin')).toContain('All is well')
})

test('when the active theme fails as it renders, the site keeps a layout and the panel says so', async () => {
  const site = await adminSite({ theme: 'mine', files: themeFiles('mine', layout('')) })
  await site.write(themeFiles('mine', BROKEN))
  const told = /app\.edge:2.*visitors get the standard one/s
  expect(await textAt(site, '/admin')).toMatch(told)
  expect(await textAt(site, '/admin?preview-theme=aurora')).toMatch(told)
  await site.run(() => siteSettings().configure('app', { name: 'Reeds' }))
  expect(await textAt(site, '/admin?preview-theme=')).toMatch(told)
  expect(await textAt(site, '/admin/themes')).toMatch(/Chosen, but not shown.*Shown meanwhile/s)

  const guest = site.visitor()
  const answers = [await guest.get('/nowhere'), await guest.post('/login', { csrf: false })]
  expect(answers.map(({ status }) => status)).toEqual([404, 419])
  for (const { text } of answers) {
    expect(text).toContain('site-header')
    expect(text).not.toContain('cannot be shown')
  }

  const editor = site.visitor()
  await editor.signIn({ permissions: ['admin.access', 'widgets.place'] })
  const frame = await textAt(editor, '/?preview-layout=edit')
  expect(frame).toMatch(/data-placement.*cannot be shown\. Tell the site/s)
  expect(frame).not.toContain('app.edge')

  writeFileSync(`${site.root}/themes/mine/views/layouts/app.edge`, Object.values(layout(''))[0])
  await expect.poll(() => textAt(guest, '/')).toContain('MINE')
  expect(await textAt(site, '/admin')).toContain('All is well')
})

test("a theme's name, description and settings are in the panel's language before it is active", async () => {
  const site = await adminSite({
    files: themeFiles(
      'mine',
      { 'i18n/ru/mine.json': { theme: { name: 'Моя', description: 'Своя тема' }, size: 'Размер' } },
      { name: 'Mine', settings: { size: { type: 'number', label: 'mine.size' } } },
    ),
  })
  expect(await textAt(site, '/admin/themes/mine')).toContain('<title>Mine')
  expect(await textAt(site, '/admin/themes/mine?lang=ru')).toMatch(/Моя.*Своя тема.*Размер/s)
  expect(await textAt(site, '/admin/themes')).toMatch(/Стандартная.*Северное сияние/s)
})
