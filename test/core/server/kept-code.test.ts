import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { CodeCache } from '../../../core/kernel/code-cache.js'
import { siteFolder } from '../../support/cli.ts'
import { moduleFiles, provider } from '../../support/sites.ts'

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => path.join(folder, name))
    .filter((file) => statSync(file).isFile())

const textAt = async ({ url }, address) => (await fetch(url + address)).text()

async function afterStart(folder, ...addresses) {
  const server = await folder.serve()
  const texts = await Promise.all(addresses.map((address) => textAt(server, address)))
  await server.stop()
  return texts
}

test('a start uses what the last one compiled, unless anything that it was made from has changed', async () => {
  const folder = siteFolder(
    {
      'node_modules/word/index.js': `module.exports = () => 'old'`,
      ...moduleFiles('demo', {
        'provider.ts': `import word from 'word'\n${provider(`
          this.addDirective({ name: 'word', compile: (tag, code) => code.print(JSON.stringify(word())) })`)}`,
        'controllers/pages.ts': `import { Get, request, view } from 'flute-cms'
          export class Pages { @Get('/demo') show() { return view('demo::' + request().query.name) } }`,
        'views/same.edge': 'same',
        'views/edited.edge': 'old',
        'views/directive.edge': '@word(1)',
        'views/tag.edge': '<Mark></Mark>',
      }),
    },
    { XDG_CACHE_HOME: siteFolder().root },
  )
  await folder.flute('module:install', 'demo')
  const pages = ['same', 'edited', 'directive', 'tag'].map((name) => `/demo?name=${name}`)
  const entryOfSame = () =>
    filesIn(folder.path('storage/cache/templates')).find((file) =>
      readFileSync(file, 'utf8').includes('\\"same\\"'),
    )
  expect(await afterStart(folder, ...pages)).toEqual(['same', 'old', 'old', '<Mark></Mark>'])
  const { ino } = statSync(entryOfSame())

  folder.write({
    'node_modules/word/index.js': `module.exports = () => 'new'`,
    'modules/demo/views/edited.edge': 'new',
    'modules/demo/views/components/mark.edge': 'marked',
  })
  expect(await afterStart(folder, ...pages)).toEqual(['same', 'new', 'new', 'marked'])
  expect(statSync(entryOfSame()).ino).toBe(ino)
})

test('a site is the same with caches that are damaged, or cannot be written', async () => {
  const cache = siteFolder()
  const folder = siteFolder({}, { XDG_CACHE_HOME: cache.root })
  const mainOf = async (site) =>
    /<main.*<\/main>/s.exec((await afterStart(site, '/blog'))[0])[0].replace(/<[^>]*>/g, '')
  const page = await mainOf(folder)

  for (const kept of [cache.root, folder.path('storage/cache/templates')]) {
    expect(filesIn(kept).length).toBeGreaterThan(5)
    for (const file of filesIn(kept)) {
      const bytes = readFileSync(file)
      writeFileSync(file, bytes.fill(1, bytes.length >> 1, (bytes.length >> 1) + 20))
    }
  }
  expect(await mainOf(folder)).toBe(page)

  cache.write({ blocked: 'a file' })
  const blocked = siteFolder(
    { 'storage/cache/templates': 'a file' },
    { XDG_CACHE_HOME: cache.path('blocked') },
  )
  expect(await mainOf(blocked)).toBe(page)
})

test('a cache that has passed its limit is cut down by the next process that writes', () => {
  const { root } = siteFolder()
  const first = new CodeCache(root, 10)
  for (let count = 0; count < 12; count++) first.write(`file ${count}`, 'input', 'code')
  new CodeCache(root, 10).write('one more', 'input', 'code')
  expect(filesIn(root)).toHaveLength(5)
})

test('in development, a saved template counts at once, even for the regions on offer', async () => {
  const folder = siteFolder({
    'themes/own/theme.json': { key: 'own', name: 'Own', version: '1.0.0' },
    'themes/own/views/layouts/app.edge': `@yield('content')`,
    ...moduleFiles('demo', {
      'controllers/regions.ts': `import { Get, themes } from 'flute-cms'
        export class Regions { @Get('/regions') show() { return themes().regions() } }`,
    }),
  })
  await folder.flute('module:install', 'demo')
  await folder.flute('theme:activate', 'own')
  const server = await folder.serve('dev')
  expect(await textAt(server, '/regions')).not.toContain('sidebar')
  const changes = (await fetch(`${server.url}/_flute/changes`)).body.getReader()
  await changes.read()

  folder.write({ 'themes/own/views/layouts/app.edge': `@yield('content') @region('sidebar')` })
  await changes.read()
  expect(await textAt(server, '/regions')).toContain('sidebar')
  await changes.cancel()
})
