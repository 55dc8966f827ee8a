import { config } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, failureOf, provider, routes, siteFor, warningsOf } from '../../support/sites.ts'

test("a module's config has defaults, under the site's choices", async () => {
  const files = {
    'provider.ts': provider(
      '',
      `register() { this.addConfig({ size: 1, mail: { from: 'a', to: 'b' } }) }`,
    ),
  }
  const configured = await siteFor(demo(files, { config: { demo: { mail: { to: 'c' } } } }))
  expect(
    await configured.run(() => [config('demo.size'), config('demo.mail'), config('demo.no', 7)]),
  ).toEqual([1, { from: 'a', to: 'c' }, 7])
  expect(
    (await failureOf(siteFor(demo(files, { config: { demo: { size: '2' } } })))).message,
  ).toContain('"demo.size" must be a number')
  expect((await failureOf(siteFor({ config: { app: { nmae: 'x' } } }))).hint).toContain('"name"')
})

test('development warns of a misspelt setting', async () => {
  const reading = `router.get('/setting', () => [config('app.timezone'), config('app.logo'), config('shop.currency', 'EUR')])`
  const warnings = async (NODE_ENV) => {
    const site = await siteFor(demo({ 'routes.ts': routes(reading) }, { env: { NODE_ENV } }))
    await site.get('/setting')
    return warningsOf(site)
  }
  expect(await warnings('development')).toEqual([
    'There is no setting "app.timezone". Did you mean "app.timeZone"?',
  ])
  expect(await warnings('production')).toEqual([])
})
