import { config, incidents } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { demo, provider, siteFor } from '../../support/sites.ts'

const MANIFEST = { key: 'shop', name: 'Shop', version: '1.0.0' }
const LEAST = 'Write at least { "key": "shop", "name": "Shop", "version": "1.0.0" }.'

test('a mistake in a manifest names the key and what to write', async () => {
  const folder = siteFolder()
  for (const [manifest, ...words] of [
    ['', 'the file is empty.', LEAST],
    ['// Soon', 'the file is empty.', LEAST],
    [{}, '"key": required, and missing', LEAST],
    [{ ...MANIFEST, name: '' }, '"name": must not be empty.', LEAST],
    [{ ...MANIFEST, version: 1 }, '"version": must be text in double quotes, and is 1.'],
    [{ ...MANIFEST, providers: 'a.ts' }, '"providers": must be a list in [ ], and is "a.ts".'],
    [{ ...MANIFEST, authors: [1] }, '"authors.0": an author is written like'],
    [{ key: 'shop', Name: 'Shop', version: '1.0.0' }, 'no key "Name". Did you mean "name"?'],
    ['```json\n{}\n```', 'Delete the lines of backticks'],
    ['{ key: "shop" }', 'Put keys and text in double quotes.'],
  ]) {
    folder.write({ 'modules/shop/module.json': manifest })
    const { output } = await folder.attempt('module:install', 'shop')
    for (const each of words) expect(output).toContain(each)
  }
})

test('so does one in an export of layouts', async () => {
  const folder = siteFolder()
  const placed = (change) => {
    const placements = [{ id: 'a', widget: 'text', settings: {}, width: 12, ...change }]
    return {
      format: 1,
      layouts: { site: { format: 1, regions: { main: { mode: 'add', placements } } } },
    }
  }
  for (const [file, words] of [
    [{ format: '1', layouts: {} }, '"format": must be 1 or 2, and is "1". Leave out the quotes.'],
    [{ format: 3, layouts: {} }, 'comes from a newer Flute'],
    [MANIFEST, 'is no export of layouts'],
    [placed({ width: 13 }), 'placements.0.width": must be at most 12, and is 13.'],
    [placed({ visibility: { audience: 'all' } }), 'must be "guests" or "users", and is "all".'],
  ]) {
    folder.write({ 'layouts.json': file })
    expect((await folder.attempt('layout:import', 'layouts.json')).output).toContain(words)
  }
})

test("a module's setting in the config file is checked as an admin's is", async () => {
  const settings = `this.addSettings({ size: { type: 'number', label: 'Size', default: 10, max: 100 },
    side: { type: 'select', label: 'Side', options: { left: 'L', right: 'R' } } })`
  const siteWith = (values) =>
    siteFor(
      demo(
        { 'provider.ts': provider('', `register() { ${settings} }`) },
        { config: { demo: values } },
      ),
    )
  for (const [values, words, hint] of [
    [{ size: 'n/a' }, '"demo.size" must be a number, and is "n/a".', 'Write it like 10'],
    [{ size: 500 }, '"demo.size" must be at most 100, and is 500.', 'Write it like 10'],
    [{ side: 'top' }, '"demo.side" must be one of the choices', '"left", "right"'],
  ]) {
    const site = await siteWith(values)
    const problem = { message: expect.stringContaining(words), hint: expect.stringContaining(hint) }
    expect(await site.run(incidents)).toMatchObject([{ problem }])
    expect(site.logs().at(-1).error).toMatchObject(problem)
    expect(await site.run(() => config('demo.size'))).toBe(10)
    await site.write({ 'flute.config.json': {} })
    expect(await site.run(incidents)).toEqual([])
  }
  expect(await (await siteWith({ size: '20' })).run(() => config('demo.size'))).toBe(20)
})

test('flute check points at a misspelt setting', async () => {
  const folder = siteFolder({ 'flute.config.json': '{\n"blog": { "perpage": 20 } }' }).withAssets()
  const { status, output } = await folder.attempt('check')
  expect(status).toBe(0)
  expect(output).toMatch(/no setting "blog.perpage".*flute.config.json:2:22.*"perPage"/s)
})
