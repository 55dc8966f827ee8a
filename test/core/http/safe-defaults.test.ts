import { once } from 'node:events'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { adminSite } from '../../support/panel.ts'
import { RemoteVisitor } from '../../support/production.ts'
import { demo, routes, siteFor } from '../../support/sites.ts'

const policyOf = async (site, path) => (await site.get(path)).headers.get('content-security-policy')

test('every page has the security headers, and the panel a strict policy whatever the site chooses', async () => {
  const site = await adminSite({
    env: { APP_URL: 'https://example.com' },
    config: { app: { contentSecurityPolicy: 'img-src *' } },
  })
  const guest = site.visitor()
  for (const path of ['/', '/', '/nothing']) {
    expect(Object.fromEntries((await guest.get(path)).headers)).toMatchObject({
      'content-security-policy': 'img-src *',
      'strict-transport-security': expect.stringContaining('max-age'),
      'referrer-policy': 'strict-origin-when-cross-origin',
      'x-content-type-options': 'nosniff',
    })
  }
  for (const policy of [
    await policyOf(site, '/admin'),
    await policyOf(site, '/admin/editor?page=/'),
    await policyOf(guest, '/login'),
  ])
    expect(policy).toMatch(/^default-src 'self'; style-src [^;]*;(?!.*(unsafe|script-src))/)
})

test('forwarded headers count only behind a declared proxy', async () => {
  const files = { 'routes.ts': routes(`router.get('/ip', () => request().ip)`) }
  const headers = { 'x-forwarded-for': '192.0.2.1, 198.51.100.7', 'x-request-id': 'from-the-proxy' }
  const seen = async (env) => {
    const response = await (await siteFor(demo(files, { env }))).get('/ip', { headers })
    return [response.text, response.headers.get('x-request-id') === 'from-the-proxy']
  }
  expect(await seen({})).toEqual(['127.0.0.1', false])
  expect(await seen({ TRUSTED_PROXIES: '10.0.0.0/8' })).toEqual(['127.0.0.1', false])
  expect(await seen({ TRUSTED_PROXIES: '127.0.0.1' })).toEqual(['198.51.100.7', true])
})

test('the Host header shapes no link and no stored page', async () => {
  const site = await siteFor({ modules: ['account', 'blog'] })
  const headers = { host: 'other.example', 'x-forwarded-host': 'other.example' }
  for (const path of ['/blog/your-site-is-up', '/blog/feed.xml', '/sitemap.xml']) {
    const [response] = await once(get(site.url + path, { headers }), 'response')
    for (const page of [await text(response), (await site.get(path)).text]) {
      expect(page).toContain(site.url)
      expect(page).not.toContain('other.example')
    }
  }
})

test('a log entry has the id of its request, and no secret', async () => {
  const APP_KEY = 'a key that nobody may see'
  const failing = `router.get('/fail', async () => {
    const secret = request().get('hash')
    logs().info('Trying ${APP_KEY}', { password: secret, user: { token: secret } })
    await rep(User).insertMany([1, 2].map(() => ({ email: 'a@example.com', name: 'A', passwordHash: secret, createdAt: new Date() })))
  })`
  const site = await siteFor(demo({ 'routes.ts': routes(failing) }, { env: { APP_KEY } }))
  const request = (await site.get("/fail?hash=hunter22's")).headers.get('x-request-id')
  expect(site.logs()).toMatchObject([
    { request, level: 'info' },
    { request, error: { message: expect.stringContaining('UNIQUE') } },
  ])
  expect(JSON.stringify(site.logs())).not.toMatch(/hunter22|nobody may see/)
})

test('after APP_KEY is changed, open pages work for as long as the old key is listed', async () => {
  const [old, next] = ['the first key of this site', 'the second key of this site']
  const folder = siteFolder().withAssets()
  const restart = async (settings) => {
    folder.write({ '.env': settings })
    return folder.serve()
  }
  const visitor = new RemoteVisitor(await restart(`APP_KEY=${old}`))
  const [renewed, forgotten] = [await visitor.live('/blog'), await visitor.live('/blog')]
  visitor.at(await restart(`APP_KEY=${next}\nAPP_PREVIOUS_KEYS=${old}`))
  expect((await renewed.set({ search: 'a' })).status).toBe(200)
  visitor.at(await restart(`APP_KEY=${next}`))
  expect((await renewed.set({ search: 'b' })).status).toBe(200)
  expect((await forgotten.set({ search: 'b' })).messages).toEqual([
    expect.stringContaining('out of date'),
  ])
})
