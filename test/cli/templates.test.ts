import { existsSync, readFileSync } from 'node:fs'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { COUNTER } from '../support/islands.ts'
import { moduleFiles, provider, routes } from '../support/sites.ts'

test('template:compile writes scripts and source maps, stops or goes on at an error, and emits events', async () => {
  const listening = provider(`for (const name of ['found', 'compiled', 'failed'])
    this.listen('template.' + name, async ({ file }) => { await null; console.error(name, file.split('/').at(-1)) })`)
  const folder = siteFolder({
    ...moduleFiles('demo', { 'provider.ts': listening }),
    'in/a.edge': '@if(',
    'in/deep/b.edge': 'text\n  {{ name }}',
  })
  await folder.flute('module:install', 'demo')
  expect((await folder.attempt('template:compile', 'in', 'out')).status).toBe(1)
  expect(existsSync(folder.path('out'))).toBe(false)

  const { status, stdout, stderr } = await folder.attempt(
    'template:compile',
    'in',
    'out',
    '--continue-on-error',
    '--source-maps',
    '--format=json',
  )
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { total: 2, valid: 1, invalid: 1, errors: [{ line: 1 }] },
  ])
  expect(stderr).toBe('found a.edge\nfailed a.edge\nfound b.edge\ncompiled b.edge\n')
  const lines = readFileSync(folder.path('out/deep/b.js'), 'utf8').split('\n')
  const line = lines.findIndex((text) => text.includes('$state.name'))
  const map = new TraceMap(readFileSync(folder.path('out/deep/b.js.map'), 'utf8'))
  expect(map.version).toBe(3)
  expect(
    originalPositionFor(map, { line: line + 1, column: lines[line].indexOf('$state.name') }),
  ).toMatchObject({ source: '../../in/deep/b.edge', line: 2, column: 5 })
  expect(await folder.flute('template:compile', 'in/deep/b.edge', 'one.js', '-vvv')).toMatch(
    /b\.edge -> one\.js.*\$state\.name/s,
  )
})

test('production uses what was compiled ahead, and keeps it until the cache is cleared', async () => {
  const page = 'modules/demo/views/page.edge'
  const folder = siteFolder(
    moduleFiles('demo', {
      'views/page.edge': 'first',
      'routes.ts': routes(`router.view('/page', 'demo::page')`),
    }),
  )
  await folder.flute('module:install', 'demo')
  const { output } = (await folder.json('template:compile')).compiled.find(
    ({ file }) => file === folder.path(page),
  )
  folder.write({
    [output.slice(folder.root.length)]: readFileSync(output, 'utf8').replace('first', 'ahead'),
  })
  const server = await folder.serve()
  expect(await server.text('/page')).toBe('ahead')
  folder.write({ [page]: 'second' })
  expect(await server.text('/page')).toBe('ahead')
  await folder.flute('template:cache:clear')
  await expect.poll(() => server.text('/page')).toBe('second')
})

test('template:compile takes .tsx, writes maps to read, and lints islands as check does', async () => {
  const island = 'modules/demo/components/counter.island.tsx'
  const folder = siteFolder({
    ...moduleFiles('demo', {
      'components/old.island.tsx': `export default () => url('/')`,
      'views/page.edge': '<x-old.island />\n<x-counter :pick="() => 1" />',
    }),
    [island]: COUNTER,
    'in/card.edge': 'text\n  {{ name }}',
    'in/card.tsx': 'type Props = object\n\nexport default (props: Props) => <p {...props} />',
  })
  await folder.flute('module:install', 'demo')
  await folder.flute('template:compile', 'in', 'out', '--ai-source-maps')
  const read = (name) => readFileSync(folder.path(name), 'utf8')
  expect(read('out/card.js.map.txt')).toMatch(
    /card\.edge:2:6\n> +2 \| {3}\{\{ name }}\n.*\$state\.name/,
  )
  expect(read('out/card.tsx.js.map.txt')).toMatch(
    /> +3 \| export default \(props: Props\)[^>]*>.*\n( .*\n)*.*jsx\("p"/,
  )
  await folder.flute('template:compile', island, 'one.js')
  expect(read('one.js')).toContain('preact/jsx-runtime')
  expect(await folder.flute('component:list')).toMatch(/<x-demo::counter> +island/)

  folder.write({
    'in/card.tsx': '\nexport default <p>',
    'modules/demo/components/leak.island.tsx': `import { url } from 'flute-cms'\nexport default () => url('/')`,
  })
  const errorsOf = async (...args) =>
    JSON.parse((await folder.attempt(...args, '--json')).stdout).errors.map(
      ({ type, file, line }) => `${type} ${file.split('/').at(-1)}:${line}`,
    )
  expect(await errorsOf('check')).toEqual([
    'E_ISLAND_PROP page.edge:2',
    'E_ISLAND_IMPORT leak.island.tsx:1',
  ])
  expect(await errorsOf('template:compile', 'in/card.tsx', '--lint')).toEqual([
    'E_ASSET_COMPILE card.tsx:2',
  ])
})
