import { incidents, renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, failureOf, moduleFiles, provider, siteFor, themeFiles } from '../../support/sites.ts'

const add = (name, more = '', hook = 'a.b') =>
  `this.addHook('${hook}', { name: '${name}', view: 'demo::say', props: { word: '${name}' }, ${more} });`
const SAY = { 'views/say.edge': '[{{ word }}{{ n }}]' }
const render = (site) =>
  site.render(renderString(`@let(secret = 1)@hook('a.b', { n: 7, other: 8 })@stack('s')`))

test('entries render by priority, with their props and the context', async () => {
  const site = await siteFor(
    demo({
      ...SAY,
      'provider.ts': provider(`${add('one')}${add('two')}${add('top', 'priority: 5')}
      for (const component of ['typed', 'coded']) this.addHook('a.b', { name: component, component, props: { id: 'x' }, priority: -1 })`),
      'views/components/typed.edge':
        '@props({ n: z.number() })<i {{ attributes }}>{{ n }}{{ other }}{{ secret }}</i>',
      'components/coded.tsx': 'export default ({ n, ...rest }) => <b {...rest}>{n}</b>',
    }),
  )
  expect(await render(site)).toBe('[top7][one7][two7]<i id="x">7</i><b id="x">7</b>')
})

test('modules and themes disable, replace and reorder entries, in code or in a manifest, in any order', async () => {
  const loader = `import { AbstractThemeLoader } from 'flute-cms'
    export default class extends AbstractThemeLoader { register(views) { views.changeHook('a.b', 'one', { enabled: true, priority: -9 }) } }`
  const files = {
    ...moduleFiles(
      'early',
      {
        'provider.ts': provider(
          `this.changeHook('a.b', 'one', { enabled: false }); this.changeHook('a.b', 'absent', { priority: 1 })`,
        ),
      },
      { hooks: { 'a.b': { two: { enabled: false } } } },
    ),
    ...moduleFiles('demo', {
      ...SAY,
      'provider.ts': provider(add('one') + add('two') + add('three')),
    }),
    ...themeFiles(
      'mine',
      { 'views/own.edge': '({{ word }})', 'theme-loader.ts': loader },
      {
        hooks: {
          'a.b': {
            three: { view: 'own' },
            four: { view: 'own', props: { word: 'new' }, priority: 1 },
          },
        },
      },
    ),
  }
  expect(await render(await siteFor({ files, modules: ['early', 'demo'] }))).toBe('[three7]')
  expect(await render(await siteFor({ files, modules: ['early', 'demo'], theme: 'mine' }))).toBe(
    '(new)(three)[one7]',
  )
})

test("a nested hook takes its parent's name and context, and one inside itself is stopped", async () => {
  const site = await siteFor(
    demo({
      ...SAY,
      'provider.ts':
        provider(`this.addHook('a.b', { name: 'outer', view: 'demo::outer' }); ${add('inner', '', 'a.b.icons')} ${add('whole', '', 'c.d')}
      this.addHook('a.b', { name: 'ring', view: 'demo::ring' })`),
      'views/outer.edge': `@hook('icons')@hook('c.d', { n: 1 })`,
      'views/ring.edge': `@hook('a.b')`,
    }),
  )
  expect(await render(site)).toBe('[inner7][whole1]')
  expect(await site.run(incidents)).toMatchObject([
    { problem: { message: expect.stringContaining('a.b -> a.b') } },
  ])
})

test('an entry that throws is left out with its pushes, and the admin is told', async () => {
  const boot = `this.addHook('a.b', { name: 'bad', view: 'demo::bad' }); ${add('good')}`
  const site = await siteFor(
    demo(
      {
        ...SAY,
        'provider.ts': provider(boot),
        'views/bad.edge': `@push('s')lost@endpush\n{{ a.b }}`,
      },
      { modules: ['admin'] },
    ),
  )
  expect(await render(site)).toBe('[good7]')
  await site.signIn({ roles: ['admin'] })
  expect((await site.get('/admin')).text).toMatch(
    /entry &quot;bad&quot; of &quot;demo&quot;.*bad\.edge:2/s,
  )
})

test('two modules cannot add entries of one name', async () => {
  const files = {
    ...moduleFiles('a', { 'provider.ts': provider(add('same')) }),
    ...moduleFiles('b', { 'provider.ts': provider(add('same')) }),
  }
  expect((await failureOf(siteFor({ files, modules: ['a', 'b'] }))).message).toContain(
    '"a" and "b" both claim the entry "same"',
  )
})

test('the standard layout and the blog offer hooks', async () => {
  const hooks = [
    'layout.head',
    'layout.navigation',
    'layout.before-content',
    'blog.article.header',
    'blog.article.footer',
    'layout.after-content',
    'layout.footer',
  ]
  const boot = [...hooks, 'blog.list.header', 'blog.list.footer']
    .map((hook) => add(hook, '', hook))
    .join('')
  const site = await siteFor(
    demo(
      { 'provider.ts': provider(boot), 'views/say.edge': '[{{ word }}]{{ article?.id }}' },
      { modules: ['blog'] },
    ),
  )
  const { text } = await site.get('/blog/2', { follow: true })
  expect(text.match(/(?<=\[)[\w.-]+(?=\])/g)).toEqual(hooks)
  expect(text).toContain('[blog.article.footer]2')
  expect((await site.get('/blog')).text).toMatch(
    /\[blog\.list\.header\].*blog-card.*\[blog\.list\.footer\]/s,
  )
})
