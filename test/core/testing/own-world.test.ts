import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { env, inject } from 'flute-cms'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { emptyDatabase } from '../../support/databases.ts'
import {
  migration,
  moduleFiles,
  provider,
  routes,
  sharedSite,
  siteFor,
} from '../../support/sites.ts'

const IMPORT = `import { Gateway, Cart, Till, Rate } from './services/gateway.ts';`
const from = realpathSync(mkdtempSync(path.join(tmpdir(), 'flute-origin-')))
const files = {
  '.env': 'SHOP_WORD=live\nLIVE_ONLY=yes',
  ...moduleFiles('shop', {
    'services/gateway.ts': `const word = env('SHOP_WORD', 'none')
      export class Gateway { name() { return word } }
      export class Cart { name() { return 'cart' } }
      export class Till { gateway = inject(Gateway) }
      export const Rate = new Token('Rate')`,
    'provider.ts':
      IMPORT +
      provider(
        `this.addCommand({ name: 'shop:say', description: 'Say', arguments: { '<text>': 'What' },
          options: { '--fail': 'Fail' },
          run({ text, fail }) {
            console.log(text, env('SHOP_WORD'), inject(Gateway).name())
            if (fail) throw new Error('Refused ' + env('SHOP_KEY'))
          } })`,
        `register(container) { container.factory(Gateway).scoped(Cart).singleton(Till).value(Rate, 1) }`,
      ),
    'routes.ts':
      IMPORT +
      routes(`router.get('/names', () =>
        json([inject(Gateway).name(), inject(Cart).name(), inject(Till).gateway.name(), inject(Rate)]))`),
    'migrations/0001-note.ts': `const top = env('SHOP_WORD'); ${migration(
      `if (!top || top !== env('SHOP_WORD')) throw new Error('Told ' + top)`,
    )}`,
    'installer.ts': `export const install = () => logs().info('Installed ' + env('SHOP_WORD'))`,
  }),
}
for (const [name, content] of Object.entries(files)) {
  mkdirSync(path.dirname(path.join(from, name)), { recursive: true })
  const text = typeof content === 'string' ? content : JSON.stringify(content)
  writeFileSync(path.join(from, name), text)
}

const { Gateway, Cart, Rate } = await import(path.join(from, 'modules/shop/services/gateway.ts'))
const shop = (word, options = {}) => ({
  from,
  modules: ['shop'],
  env: { SHOP_WORD: word, SHOP_KEY: 'sk_test_4242' },
  ...options,
})
const named = (name) => ({ name: () => name })
const namesOn = async (site) => (await site.get('/names')).json
const site = await sharedSite(shop('first'))

describe('variables', () => {
  test('sites that share a file each have their own, also at its top', async () => {
    const others = await Promise.all([siteFor(shop('second')), siteFor(shop('third'))])
    await site.write({})
    const names = await Promise.all([site, ...others].map(namesOn))
    expect(names.map(([name]) => name)).toEqual(['first', 'second', 'third'])
    expect(others[0].logs().map(({ message }) => message)).toContain('Installed second')
    expect(await others[0].run(() => inject(Gateway).name())).toBe('second')
  })

  test("neither the process's nor those of the module's own site are seen", async () => {
    const database = await emptyDatabase()
    onTestFinished(() => vi.unstubAllEnvs())
    vi.stubEnv('MIKRO_ORM_TYPE', 'no such driver')
    vi.stubEnv('PGOPTIONS', '-c no_such_option=1')
    const own = await siteFor(shop('first', { env: { SHOP_WORD: 'first', ...database } }))
    expect(await own.run(() => [env('LIVE_ONLY'), env('PGOPTIONS')])).toEqual([
      undefined,
      undefined,
    ])
    expect(process.env.MIKRO_ORM_TYPE).toBe('no such driver')
  })
})

describe('commands', () => {
  test("a module's command gives its status and its own output", async () => {
    const [said, failed] = await Promise.all([
      site.command(`shop:say "good day"`),
      site.command('shop:say', 'so long', '--fail'),
    ])
    const output = 'good day first first\n'
    expect(said).toEqual({ status: 0, stdout: output, stderr: '', output })
    expect(failed).toMatchObject({ status: 1, stdout: 'so long first first\n' })
    expect(failed.stderr).toContain('Refused [Redacted]')
  })

  test("Flute's own commands act on the site", async () => {
    const own = await siteFor(shop('first'))
    expect((await own.command('module:disable shop')).status).toBe(0)
    expect((await own.get('/names')).status).toBe(404)
    expect((await own.command('shop:say hello')).stderr).toContain('is disabled')
  })

  test('wrong usage fails, and a server is refused', async () => {
    expect((await site.command('shop:say')).stderr).toContain('<text> is missing')
    expect((await site.command('shop:sai')).stderr).toContain('unknown command')
    await expect(site.command('serve')).rejects.toThrow('does not end')
  })
})

describe('replaced services', () => {
  test('win over every kind of binding, in requests and commands, through rebuilds', async () => {
    const services = [
      [Cart, named('fake cart')],
      [Rate, 2],
    ]
    const own = await siteFor(shop('first', { services }))
    expect(await namesOn(own)).toEqual(['first', 'fake cart', 'first', 2])
    await own.replace(Gateway, named('fake'))
    await own.write({ 'public/a.txt': 'a' })
    expect(await namesOn(own)).toEqual(['fake', 'fake cart', 'fake', 2])
    expect((await own.command('shop:say hi')).stdout).toBe('hi first fake\n')
    expect(await namesOn(site)).toEqual(['first', 'cart', 'first', 1])
  })

  test('vi.mock and a wrong key name the way', async () => {
    expect(() => vi.doMock('./gateway.ts')).toThrow('site.replace(Gateway, fake)')
    await expect(site.replace('Gateway', {})).rejects.toThrow('by its class or its token')
  })
})
