import { expect, test } from 'vitest'
import { Application } from '../../core/app/application.ts'
import { serve } from '../../core/server/server.ts'
import { TestSite } from '../../core/testing/test-site.ts'
import { siteFolder } from '../support/cli.ts'
import {
  afterPassword,
  giveCode,
  isSignedIn,
  memberWithFactor,
  nextCode,
} from '../support/second-factor.ts'

const [FIRST_KEY, SECOND_KEY] = ['a', 'b'].map((sign) => sign.repeat(43))

async function serving({ root }, settings, work) {
  const app = await Application.open({ root, variables: { PORT: '0', ...settings } })
  const server = await serve(app)
  try {
    return await work(new TestSite(app, server))
  } finally {
    await server.close()
    await app.close()
  }
}

test('a second factor outlives a change of key', async () => {
  const folder = siteFolder().withAssets()
  const { email, key } = await serving(folder, { APP_KEY: FIRST_KEY }, memberWithFactor)
  await serving(folder, { APP_KEY: SECOND_KEY, APP_PREVIOUS_KEYS: FIRST_KEY }, async (site) => {
    await site.runJobs()
    await site.runJobs({ at: new Date(Date.now() + 3_600_000) })
  })
  await serving(folder, { APP_KEY: SECOND_KEY }, async (site) => {
    const visitor = await afterPassword(site, email)
    await giveCode(visitor, nextCode(key))
    expect(await isSignedIn(visitor)).toBe(true)
  })
})

test('after a restore under another key, a recovery code or the command opens the account', async () => {
  const [first, second] = [siteFolder().withAssets(), siteFolder().withAssets()]
  const { email, key, codes } = await serving(first, {}, memberWithFactor)
  await first.flute('backup', first.path('site.tar.gz'))
  await second.flute('restore', first.path('site.tar.gz'), '--force')

  await serving(second, {}, async (site) => {
    const visitor = await afterPassword(site, email)
    expect((await visitor.get(visitor.sentTo)).text).toContain('Enter a recovery code')
    await giveCode(visitor, nextCode(key))
    expect(await isSignedIn(visitor)).toBe(false)
    await giveCode(visitor, codes[0])
    expect((await visitor.get('/profile')).text).toContain('no longer work')

    const reset = (address) => second.attempt('user:reset-factor', '--email', address)
    expect((await reset('nobody@example.com')).stderr).toContain('There is no account')
    expect((await reset(email)).stdout).toContain('is removed')
    expect((await reset(email)).stdout).toContain('has no second factor')
    expect(await isSignedIn(visitor)).toBe(false)
    await expect.poll(async () => isSignedIn(await afterPassword(site, email))).toBe(true)
  })
})
