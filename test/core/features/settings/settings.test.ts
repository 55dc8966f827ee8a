import { formatDate, siteSettings } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite, errorsIn, save } from '../../../support/panel.ts'

test("a module's settings form comes from its schema, and config() gives what was saved", async () => {
  const site = await adminSite()
  expect(errorsIn(await save(site, '/admin/modules/blog', { perPage: '0' }))).toEqual([
    'The Articles on a page field must be at least 1.',
  ])
  await save(site, '/admin/modules/blog', { perPage: '3' })
  expect((await site.get('/api/blog/articles')).json.data).toHaveLength(3)
})

test("the site's settings take effect at once, and those left alone still follow the config file", async () => {
  const site = await adminSite({ config: { app: { description: 'From the file' } } })
  await save(site, '/admin/settings', {
    name: 'Reeds',
    locale: 'ru',
    locales: [],
    timeZone: 'Asia/Tokyo',
  })
  await site.write({ 'flute.config.json': { app: { name: 'Ignored', description: 'Changed' } } })
  expect((await site.visitor().get('/', { headers: { 'accept-language': 'en' } })).text).toMatch(
    /lang="ru".*<title>Reeds.*Changed/s,
  )
  expect(await site.run(() => formatDate(0, { timeStyle: 'short' }))).toBe('09:00')
})

test("time zones go by today's names, and one stored under a former name shows as chosen", async () => {
  const site = await adminSite({ config: { app: { timeZone: 'Asia/Calcutta' } } })
  const { text } = await site.get('/admin/settings')
  expect(text).toMatch(/value="Asia\/Calcutta"\s+selected[^>]*>Kolkata \(UTC\+05:30\)/)
  expect(text.match(/>Kolkata/g)).toHaveLength(1)
  expect(text).toMatch(/value="Europe\/Kyiv"[^>]*>Kyiv \(UTC\+0[23]:00\)/)
  expect(text).not.toMatch(/Kiev|Saigon|Katmandu/)

  await site.run(() => siteSettings().configure('app', { timeZone: 'Asia/Katmandu' }))
  expect(await site.run(() => formatDate(Date.UTC(2020, 0), { timeStyle: 'short' }))).toMatch(
    /5:45/,
  )
})
