import { component, componentCatalogue, h, renderString, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { COUNTER, inDemo } from '../../../support/islands.ts'
import {
  demo,
  failureOf,
  pagesWith,
  provider,
  sharedSite,
  siteFor,
  stateOf,
  themeFiles,
} from '../../../support/sites.ts'

const HOOKS = `import { useState } from 'preact/hooks'\n`

const site = await sharedSite(
  demo(
    {
      ...pagesWith({ plain: 'Nothing', two: '<x-counter start="3" /><x-from-theme />' }),
      'provider.ts': provider(`this.addHook('demo.spot', { name: 'label', component: 'counter' })`),
      'components/outer.tsx': `import Counter from './counter.island.tsx'
        export default () => <p><Counter start={5} />{Counter({ start: 6 })}</p>`,
      'components/old.island.tsx': `export default async ({ user }) => <a href={url('/x')}>{user.email}</a>`,
      'components/careless.tsx': `import Counter from './counter.island.tsx'
        export default () => <Counter pick={() => 1} />`,
      'components/old.tsx': `export default () => 'The other'`,
    },
    {
      theme: 'test',
      files: {
        ...themeFiles('test', { 'components/from-theme.island.tsx': COUNTER }),
        ...inDemo({
          'components/counter.island.tsx': COUNTER,
          'components/still.island.tsx': 'export default ({ text }) => <i>{text}</i>',
          'components/use-thing.ts': `export { useState as useThing } from 'preact/hooks'`,
          'components/direct.island.tsx': `${HOOKS}import fs from 'fs'\nexport default () => fs.readFileSync('x')`,
          'components/indirect.island.tsx': `${HOOKS}import { name } from '../lib/name.ts'\nexport default () => name`,
          'lib/name.ts': `import { url } from 'flute-cms'\nexport const name = url('/')`,
          'components/unparsed.island.tsx': 'export default () => (\n<p>',
          'components/throws.island.tsx': `${HOOKS}export default () => {\n  return window.name\n}`,
          'components/waits.island.tsx': `${HOOKS}export default async () => <p />`,
          'components/calls.island.tsx': `${HOOKS}export default () => <x-icon name="tag" />`,
        }),
      },
    },
  ),
)

const user = await site.run(() =>
  users().create({ email: 'a@example.com', name: 'A', password: 'a long enough phrase' }),
)

const scriptsOf = (html) =>
  [...html.matchAll(/src="\/assets\/([\w-]+)-\w+\.js/g)].map(([, name]) => name)

test('an island renders on the server however it is called', async () => {
  expect(await site.render(component('counter', { start: 1 }))).toContain('n 1</button>')
  expect(await site.render(h('x-demo::counter', { start: 2 }))).toContain('n 2</button>')
  expect(await site.renderComponent('outer')).toMatch(/<flute-island.*n 5<.*<flute-island.*n 6</)
  expect(await site.renderComponent('still', { text: '<b>' })).toMatch(/<flute-island.*<i>&lt;b>/)
})

test('a page has the scripts of its own islands, and Preact once', async () => {
  const always = scriptsOf((await site.get('/plain')).text)
  const added = scriptsOf((await site.get('/two')).text).filter((name) => !always.includes(name))
  expect(added).toEqual(['islands', 'counter-island', 'from-theme-island'])
})

test("of a hook's context, only what the island reads is sent", async () => {
  const html = await site.render(
    renderString(`@hook('demo.spot', { label: 'read', secret: 'hidden' })`),
  )
  expect(html).toMatch(/props="[^"]*read.*read 0</)
  expect(html).not.toContain('hidden')
})

test.each([
  [
    { rows: [{ pick() {} }] },
    '"value.rows[0].pick" of the island counter.island.tsx is a function',
  ],
  [user, 'an entity (User)'],
  [new Map([['a', new (class Cart {})()]]), 'an instance of Cart'],
  [Buffer.from('a'), 'an instance of Buffer'],
  [[Promise.resolve()], 'a promise'],
  ['x'.repeat(600_000), 'the limit is 512 KB'],
  [JSON.parse('['.repeat(200) + ']'.repeat(200)), 'over 100 levels deep'],
])('a prop that cannot be sent is an error at the tag: %#', async (value, message) => {
  const error = await failureOf(site.render(renderString('a\n <x-counter :value />', { value })))
  expect(error).toMatchObject({ code: 'E_ISLAND_PROP', place: { line: 2, column: 2 } })
  expect(error.message).toContain(message)
})

test.each([
  ['direct', /imports "fs"\. That is server code/, { line: 2, column: 16 }],
  ['indirect', /imports "flute-cms", through .*lib.name\.ts/, { line: 2, column: 22 }],
  ['unparsed', /end of file/, { line: 2 }],
  ['throws', /window is not defined/, { line: 3 }],
  ['waits', /is async/, {}],
  ['calls', /cannot call <x-icon>/, {}],
])('the island "%s" is an error in its file, and its module runs', async (name, message, at) => {
  const error = await failureOf(site.renderComponent(name))
  expect(error.message).toMatch(message)
  expect(error.place).toMatchObject({
    file: `${site.root}/modules/demo/components/${name}.island.tsx`,
    ...at,
  })
  expect((await stateOf(site, 'demo')).state).toBe('enabled')
})

test('an ordinary component in a file named like an island works as it did', async () => {
  expect(await site.renderComponent('old.island', { user })).toBe('<a href="/x">a@example.com</a>')
  expect(await site.renderComponent('old')).toBe('The other')
})

test('a prop that JSX cannot send is an error at its element', async () => {
  const { place } = await failureOf(site.renderComponent('careless'))
  expect(place).toMatchObject({
    file: `${site.root}/modules/demo/components/careless.tsx`,
    line: 2,
  })
})

test('the catalogue knows an island', async () => {
  const entries = await site.run(componentCatalogue)
  expect(entries.find(({ name }) => name === 'demo::counter').kind).toBe('island')
})

test('in development, an edit of a file that an island imports reaches both sides', async () => {
  const word = (text) => inDemo({ 'lib/word.ts': `export default '${text}'` })
  const island = `${HOOKS}import word from '../lib/word.ts'\nexport default () => <p>{word}</p>`
  const files = { ...word('first'), ...inDemo({ 'components/word.island.tsx': island }) }
  const own = await siteFor(
    demo(pagesWith({ word: '<x-word />' }), { files, env: { NODE_ENV: 'development' } }),
  )
  expect((await own.get('/word')).text).toContain('<p>first</p>')
  await own.write(word('the second'))
  const { text } = await own.get('/word')
  expect(text).toContain('<p>the second</p>')
  expect((await own.get(/\/assets\/word-island[^"]+/.exec(text)[0])).text).toContain('the second')
})
