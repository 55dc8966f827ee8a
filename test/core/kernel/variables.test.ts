import { writeFileSync } from 'node:fs'
import path from 'node:path'
import { env, incidents, logs } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { demo, provider, routes, sharedSite, siteFor, warningsOf } from '../../support/sites.ts'

const KEY = 'sk "live"\\9/ü+ 42'
const SECRETS = {
  STRIPE_KEY: KEY,
  UNREAD_TOKEN: 'never-read-4711',
  WEAK_PASSWORD: 'message',
  DOOR_PIN: '48213',
  ACCOUNT: 'acct_1Hh2k9',
  FEED_URL: 'https://reader:p%40ss-word@feed.example.com/T0ken0fTheFeed12345',
}
const HARMLESS = {
  SHOP_OPEN: 'true',
  SHOP_STOCK: '3000',
  STAGE: 'production',
  SHOP: 'Reed & Co',
  TOKEN_TTL: '360000',
  API_URL: 'https://api.example.com/v1',
}

const site = await sharedSite(
  demo(
    {
      'provider.ts': provider(''),
      'routes.ts': routes(`
        router.get('/fail', () => { throw new Error('Refused ' + env('STRIPE_KEY')) })
        router.view('/printed', 'demo::printed')`),
      'views/printed.edge': `{{ env('STRIPE_KEY') }}`,
      'jobs/charge.ts': `export default defineJob({ name: 'demo.charge', schedule: '* * * * *',
        run() { throw new Error('Refused ' + env('ACCOUNT')) } })`,
      'services/old.ts': `export const from = () => [env('A'), process.env.FROM_FILE, process.env.PATH]`,
    },
    {
      env: { NODE_ENV: 'development', BOTH: 'given', ...SECRETS, ...HARMLESS },
      files: { '.env': 'FROM_FILE=saved\nBOTH=saved\nEMPTY=\nOFF=false\n' },
    },
  ),
)

describe('env()', () => {
  test('gives what the site was given, then what its .env has, then the fallback', async () => {
    const names = ['BOTH', 'FROM_FILE', 'EMPTY', 'PATH', 'constructor']
    const values = await site.run(() => names.map((name) => env(name, 'none')))
    expect(values).toEqual(['given', 'saved', 'none', 'none', 'none'])
  })

  test('reads a number or a boolean where the fallback is one', async () => {
    expect(await site.run(() => [env('SHOP_STOCK', 1), env('OFF', true)])).toEqual([3000, false])
    await expect(site.run(() => env('SHOP', 1))).rejects.toThrow('SHOP must be a number')
    await expect(site.run(() => env('SHOP', true))).rejects.toThrow('SHOP must be true or false')
  })

  test('reads a .env with indents, stray lines and values of several lines', async () => {
    const text = 'A=1\n  \nB=2\nstray line\nC = 3 # note\n\texport D="x\nE=y"\n  # F=6\nG=\nH=a=b'
    const own = await siteFor({ files: { '.env': text } })
    const values = await own.run(() => [...'ABCDEFGH'].map((name) => env(name, '-')))
    expect(values).toEqual(['1', '2', '3', 'x\nE=y', '-', '-', '-', 'a=b'])
  })

  test('is refused in a template, with the reason', async () => {
    const page = await site.get('/printed')
    expect(page.status).toBe(500)
    expect(page.text).toContain('A template has no env()')
  })

  test('is suggested for a read of process.env that only .env could answer', async () => {
    const found = () => warningsOf(site).filter((text) => text.startsWith('process.env'))
    await expect.poll(found).not.toEqual([])
    for (const text of found()) expect(text).toContain("Write env('FROM_FILE')")
  })

  test('follows .env in development, and says what needs a restart', async () => {
    const watched = await siteFor(
      demo(
        {
          'provider.ts': provider(''),
          'routes.ts': `const top = env('WORD'); ${routes(`router.get('/word', () => json(top))`)}`,
        },
        { env: { NODE_ENV: 'development' }, files: { '.env': 'WORD=old' } },
      ),
    )
    expect((await watched.get('/word')).json).toBe('old')
    writeFileSync(path.join(watched.root, '.env'), 'WORD=new\nFLUTE_CACHE=off')
    await expect.poll(async () => (await watched.get('/word')).json).toBe('new')
    expect(warningsOf(watched)).toContain('Restart the server for the new FLUTE_CACHE of .env.')
  })
})

describe('secrets', () => {
  const logged = async (text, details) => {
    await site.run(() => {
      for (const name of ['ACCOUNT', 'FEED_URL', ...Object.keys(HARMLESS)]) env(name)
      logs().info(text, details)
    })
    return site.logs().findLast(({ level }) => level === 'info')
  }

  test.each([
    [KEY, '[Redacted]'],
    [JSON.stringify({ key: KEY }), '{"key":"[Redacted]"}'],
    [`?key=${encodeURIComponent(KEY)}`, '?key=[Redacted]'],
    [String(new URLSearchParams({ key: KEY })), 'key=[Redacted]'],
    ['never-read-4711 acct_1Hh2k9 p@ss-word', '[Redacted] [Redacted] [Redacted]'],
    [SECRETS.FEED_URL, 'https://reader:[Redacted]@feed.example.com/[Redacted]'],
    ['smtp://ann:unknown@example.com', 'smtp://ann:[Redacted]@example.com'],
    ['48213 and 1482139', '[Redacted] and 1482139'],
    ['a message', 'a [Redacted]'],
  ])('%s is blanked in a message and in details', async (text, shown) => {
    const entry = await logged(text, { deep: { list: [text] }, pin: 48213 })
    expect(entry).toMatchObject({ message: shown, deep: { list: [shown] }, pin: '[Redacted]' })
  })

  test('harmless values stay', async () => {
    const message = Object.values(HARMLESS).join(' ')
    const details = { open: true, stock: 3000 }
    expect(await logged(message, details)).toMatchObject({ message, ...details })
  })

  test('an error shows none on its page, in the log, in a job or in an incident', async () => {
    const page = await site.get('/fail')
    const data = await site.get('/fail', { headers: { accept: 'application/json' } })
    await site.runJobs()
    const outcomes = await site.runJobs({ at: new Date(Date.now() + 120_000) })
    const shown = [page.text, data.json, site.logs(), outcomes, await site.run(incidents)]
    for (const text of shown.map((each) => JSON.stringify(each))) {
      expect(text).toContain('Refused [Redacted]')
      expect(text).not.toMatch(/ü\+ 42|acct_1/)
    }
  })
})
