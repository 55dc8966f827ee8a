import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import '../../scripts/declarations.js'
import { PROJECT, run, siteFolder } from '../support/cli.ts'

const EVERY_FIELD = `
  order:integer weight:number price:number summary:textarea body:markdown contact:email link:url cover:image
  tint:color pin:password in_stock:boolean day:date starts-at:datetime size:select:s,x_l uses:multiselect
  faq:group:question,answer handle:slug category:relation people:relation maker:relation
  topics:relation:blog.categories parent:relation:Event`
  .trim()
  .split(/\s+/)

/** Makes the folder a site, with the packages that the project has installed. */
async function withTools(folder) {
  await folder.flute('new', '.', '--no-install')
  for (const name of ['.prettierrc.json', 'eslint.config.js', '.ci'])
    cpSync(path.join(PROJECT, name), folder.path(name), { recursive: true })
  mkdirSync(folder.path('node_modules'))
  symlinkSync(PROJECT, folder.path('node_modules/flute-cms'))
  for (const name of readdirSync(path.join(PROJECT, 'node_modules')))
    if (!name.startsWith('.'))
      symlinkSync(path.join(PROJECT, 'node_modules', name), folder.path(`node_modules/${name}`))
  return async (tool, ...args) => {
    const { status, output } = await run(path.join(PROJECT, 'node_modules/.bin', tool), args, {
      cwd: folder.root,
    })
    expect(status, output).toBe(0)
    return output
  }
}

test('a generated module is installed and served by the server that is already running', async () => {
  const folder = siteFolder()
  const server = await folder.serve()
  expect(await folder.flute('generate:module', 'Shop')).toContain('flute module:install shop')
  expect(await server.status('/shop')).toBe(404)
  await folder.flute('module:install', 'shop')
  await expect.poll(() => server.text('/shop')).toContain('<h1>Shop</h1>')
  expect(
    await server.text(/\/assets\/shop-\w+\.css/.exec(await server.text('/shop'))[0]),
  ).toContain('.shop-steps')

  await folder.flute(
    'widget:place',
    'shop-greeting',
    '--page',
    '/',
    '--region',
    'sidebar',
    '--settings',
    '{"who":"<you>"}',
  )
  await expect.poll(() => server.text('/')).toContain('Hello, &lt;you&gt;!')
  expect(await server.text('/blog')).not.toContain('Hello,')
  await folder.flute('theme:activate', 'aurora')
  await expect.poll(() => server.text('/')).toContain('aurora-sky')
})

test(
  'all that the generators write passes lint, types, format, check and its own test',
  { timeout: 240_000 },
  async () => {
    const folder = siteFolder()
    const tool = await withTools(folder)
    await folder.flute('generate:module', 'MyShop')
    await folder.flute('generate:theme', 'my-theme')
    await folder.flute('generate:controller', 'my-shop', 'BaseController')
    await folder.flute('generate:widget', 'MyShop', 'best_sellers')
    await folder.flute('generate:job', 'my-shop', 'SendReminder')
    await folder.flute('generate:migration', 'my-shop', '--empty')
    folder.write({
      'modules/my-shop/entities/maker.ts': `import { defineEntity } from 'flute-cms'

export const Maker = defineEntity({
  name: 'MyShopMaker',
  properties: (p) => ({ id: p.integer().primary(), title: p.string() }),
})
`,
    })
    await folder.flute('generate:migration', 'my-shop')
    await folder.flute('generate:resource', 'my-shop', 'Event', ...EVERY_FIELD, '--no-install')
    expect(await folder.flute('generate:migration', 'my-shop')).toContain('migrations match')
    for (const kind of ['template', 'class', 'function', 'island'])
      await folder.flute('generate:component', 'my-shop', `A-${kind}`, '--kind', kind)
    folder.write({
      'modules/my-shop/views/pages/all.edge':
        '<x-a-template title="1" /><x-a-class title="2" /><x-my-shop::a-function title="3" /><x-a-island title="4" />',
      'modules/my-shop/components/field.island.tsx': `import type { Markup } from 'flute-cms'
import { useState } from 'react'

export default function Field({ start }: { start: string }): Markup {
  const [text, setText] = useState(start)
  return <input value={text} onInput={(event) => setText(event.currentTarget.value)} />
}
`,
      'modules/my-shop/components/both.tsx': `import type { Markup } from 'flute-cms'
import Panel from './a-island.island.tsx'
import Field from './field.island.tsx'

export default function Both(): Markup {
  return (
    <Panel title="Both">
      <Field start="a" key={1} />
    </Panel>
  )
}
`,
    })

    expect(await folder.flute('check')).toContain('0 errors, 0 warnings')
    await folder.flute('module:install', 'my-shop')
    await folder.flute('theme:activate', 'my-theme')
    expect(await folder.flute('check')).toContain('0 errors, 0 warnings')
    expect(await (await folder.serve()).text('/my-shop/base')).toMatch(
      /my-theme-\w+\.css.*<h1>Base<\/h1>/s,
    )
    await tool('eslint', 'modules')
    await tool('prettier', '--check', 'modules', 'themes')
    await tool('tsc')
    expect(await tool('vitest', 'run')).toMatch(/4 passed/)
  },
)

test("a new site's own test gives variables, replaces a service and runs a command", async () => {
  const folder = siteFolder()
  const tool = await withTools(folder)
  folder.write({
    '.env': 'SHOP_KEY=live',
    'modules/shop/module.json': {
      key: 'shop',
      name: 'Shop',
      version: '1.0.0',
      providers: ['provider.ts'],
    },
    'modules/shop/keys.ts': `import { env } from 'flute-cms'
      export const KEY = env('SHOP_KEY')`,
    'modules/shop/gateway.ts': `import { KEY } from './keys.ts'
      export class Gateway { charge() { return 'real ' + KEY } }`,
    'modules/shop/provider.ts': `import { inject, ModuleServiceProvider } from 'flute-cms'
      import { Gateway } from './gateway.ts'
      export default class extends ModuleServiceProvider {
        register(container) { container.singleton(Gateway) }
        boot() { this.addCommand({ name: 'shop:pay', description: 'Pay', run: () => console.log(inject(Gateway).charge()) }) }
      }`,
    'modules/shop/test/shop.test.ts': `import { createTestSite } from 'flute-cms/testing'
      import { expect, test, vi } from 'vitest'
      import { Gateway } from '../gateway.ts'
      test.each([[{}, 'real undefined'], [{ SHOP_KEY: 'given' }, 'real given']])('pays', async (env, real) => {
        const site = await createTestSite({ modules: ['shop'], env })
        expect((await site.command('shop:pay')).output.trim()).toBe(real)
        await site.replace(Gateway, { charge: () => 'fake' })
        expect((await site.command('shop:pay')).output.trim()).toBe('fake')
        expect(await site.command('backup')).toMatchObject({ status: 0 })
        expect(() => vi.mock('../gateway.ts')).toThrow('site.replace')
        await site.close()
      })`,
  })
  expect(await tool('vitest', 'run', '--configLoader', 'native')).toMatch(/2 passed/)
})

test('a new site depends on the copy that made it, and no folder in use is touched', async () => {
  const folder = siteFolder({ 'taken/notes.txt': 'mine' })
  expect(await folder.flute('new', 'My Site', '--no-install')).toContain("cd 'My Site'")
  expect(JSON.parse(readFileSync(folder.path('My Site/package.json'), 'utf8'))).toMatchObject({
    name: 'my-site',
    dependencies: { 'flute-cms': `file:${PROJECT}` },
  })
  for (const name of ['taken', 'taken/notes.txt'])
    expect(await folder.attempt('new', name)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('exists already'),
    })
  expect(readdirSync(folder.path('taken'))).toEqual(['notes.txt'])
})

test('a bad name is refused, and nothing is overwritten', async () => {
  const mine = 'modules/shop/views/widgets/top.edge'
  const folder = siteFolder({
    'modules/shop/module.json': { key: 'shop', name: 'Shop', version: '1.0.0' },
    [mine]: 'mine',
  })
  for (const [cause, ...args] of [
    ['cannot be used', 'generate:module', '../up'],
    ['cannot be used', 'generate:module', '9lives'],
    ['reserved', 'generate:module', 'Flute'],
    ['exists already', 'generate:module', 'Shop'],
    ['exists already', 'generate:theme', 'standard'],
    ['exists already', 'generate:widget', 'shop', 'Top'],
    ["not this site's", 'generate:controller', 'blog', 'Extra'],
    ['<name> is missing', 'generate:module'],
  ]) {
    expect(await folder.attempt(...args), args.join(' ')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(cause),
    })
  }
  expect([
    readFileSync(folder.path(mine), 'utf8'),
    existsSync(folder.path('modules/shop/widgets')),
  ]).toEqual(['mine', false])
})

test("the manual's first module works as it is written", async () => {
  const folder = siteFolder().withOwnProcesses()
  const tool = await withTools(folder)
  const page = readFileSync(path.join(PROJECT, 'docs/first-module.md'), 'utf8')
  for (const [, file, language, code] of page.matchAll(
    /(?:`(modules\/\S+)`:\n\n)?```(\w+)\n(.*?)```/gs,
  )) {
    if (file) folder.write({ [file]: code })
    if (language !== 'sh') continue
    for (const [, command] of code.matchAll(/^npx flute (.+)/gm))
      await folder.flute(...command.split(' '))
  }
  await tool('tsc')
  expect(await tool('vitest', 'run')).toMatch(/3 passed/)
})
