import { layouts, rep } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, provider, routes, sharedSite } from '../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      'services.ts': `
        export class Holder { em = inject(EntityManager); name() { return this.em.findOne('BlogCategory', 1).then(({ name }) => name) } }
        export class Memo { #name; name() { return (this.#name ??= rep('BlogCategory').findOne(1).then(({ name }) => name)) } }
        export class Basket { owner }`,
      'provider.ts': `import { Basket, Holder, Memo } from './services.ts'\n${provider('', 'register(container) { container.scoped(Holder).scoped(Memo).scoped(Basket) }')}`,
      'widgets/all.ts': `import { Memo } from '../services.ts'
        export const one = defineWidget({ name: 'one', cache: true, render: async () => 'one ' + await inject(Memo).name() })
        export const two = defineWidget({ name: 'two', cache: true, render: async () => 'two ' + await inject(Memo).name() })`,
      'views/blocks.edge': `@cache @region('sidebar') @endcache @cache @region('footer') @endcache`,
      'routes.ts': `import { Basket, Holder } from './services.ts'\n${routes(`
        const load = async (_, next) => { await inject(Holder).name(); await next() }
        router.get('/loaded', async () => (await rep('BlogCategory').findOne(1)).name).middleware(load).cache()
        router.get('/held', () => remember('held', () => inject(Holder).name())).middleware(load)
        router.get('/closure', async () => { const found = await rep('BlogCategory').findOne(1); return remember('closure', () => found.name) })
        router.get('/second', async () => {
          const categories = rep('BlogCategory')
          const nameAs = (key) => remember(key, async () => (await categories.findOne(1)).name)
          return nameAs('first').then(() => nameAs('second'))
        })
        router.view('/blocks', 'demo::blocks')
        router.get('/basket', () => inject(Basket).owner).cache()
          .middleware((_, next) => { inject(Basket).owner = request().cookie('name'); return next() })
        router.get('/file', () => response('A file').header('Cache-Control', 'public, max-age=600, s-maxage=900'))`)}`,
    },
    { modules: ['blog'] },
  ),
)
const rename = (name) => site.run(() => rep('BlogCategory').nativeUpdate(1, { name }))

test.each(['/loaded', '/held', '/closure', '/second'])(
  '%s follows a record that was loaded before its render began',
  async (path) => {
    for (const name of ['Bread', 'Cakes']) {
      await rename(name)
      expect([(await site.get(path)).text, (await site.get(path)).text]).toEqual([name, name])
    }
    if (path === '/loaded') expect((await site.get(path)).headers.get('x-flute-cache')).toBe('hit')
  },
)

test('a widget follows what a service has kept from another widget', async () => {
  await site.run(() =>
    layouts().publish('path:/', (layout) =>
      ['one', 'two'].map((widget) => layout.add('main', { widget })),
    ),
  )
  for (const name of ['Rolls', 'Buns']) {
    await rename(name)
    expect((await site.get('/')).text.match(/(one|two) \w+(?=<\/div>)/g)).toEqual([
      `one ${name}`,
      `two ${name}`,
    ])
  }
})

test('what a service has kept of one visitor is not stored for another', async () => {
  const answers = []
  for (const name of ['Ann', 'Bob', 'Ann']) {
    const { text, headers } = await site
      .visitor()
      .get('/basket', { headers: { cookie: `name=${name}` } })
    answers.push(`${text} ${headers.get('x-flute-cache')}`)
  }
  expect(answers).toEqual(['Ann miss', 'Bob miss', 'Ann hit'])
})

test('a stored block follows the layout that another block has loaded', async () => {
  await site.get('/blocks')
  await site.run(() =>
    layouts().publish('path:/blocks', (layout) => layout.add('footer', { widget: 'one' })),
  )
  expect((await site.get('/blocks')).text).toContain('data-widget="one"')
})

test('a reply that sets a cookie is never public', async () => {
  const controlOf = async (path) => (await site.visitor().get(path)).headers.get('cache-control')
  expect(await controlOf('/file')).toBe('public, max-age=600, s-maxage=900')
  expect(await controlOf('/file?lang=ru')).toBe('private, max-age=600')

  const visitor = site.visitor()
  await visitor.signIn()
  await site.run(() =>
    rep('BlogCategory')
      .getEntityManager()
      .execute('update flute_sessions set expires_at = ?', [new Date(Date.now() + 3_600_000)]),
  )
  const { headers } = await visitor.get('/file')
  expect(headers.get('set-cookie')).toContain('flute_session=')
  expect(headers.get('cache-control')).toBe('private, max-age=600')
})
