import { expect, test } from 'vitest'
import { sharedSite, siteFor } from '../../support/sites.ts'

const site = await sharedSite({
  env: { APP_URL: 'https://example.com/news' },
})

test('a link that has the prefix twice leads to its page', async () => {
  expect((await site.get('/news/news/about?a=1')).location).toBe('/news/about?a=1')
  expect((await site.get('/news/news')).location).toBe('/news/')
  expect((await site.get('/news/newsletter')).status).toBe(404)
})

test('a proxy that cuts the prefix off is named in the log, once', async () => {
  for (const path of ['/a', '/b'])
    await site.get(path, { headers: { 'x-forwarded-for': '127.0.0.2' } })
  expect(JSON.stringify(site.logs()).match(/A proxy asked for \S+/g)).toEqual([
    'A proxy asked for /a,',
  ])
})

test('a proxy in front of a site with no APP_URL is named in the log, once', async () => {
  const bare = await siteFor({})
  const warnings = () => bare.logs().filter(({ message }) => message.includes('APP_URL is not set'))
  await bare.get('/')
  expect(warnings()).toEqual([])
  for (const path of ['/a', '/b'])
    await bare.get(path, { headers: { 'x-forwarded-for': '127.0.0.2' } })
  expect(warnings()).toHaveLength(1)
})
