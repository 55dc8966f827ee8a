import { permissions, renderString, route } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { checkSite } from '../../../core/check/check.ts'
import { Application } from '../../../core/app/application.ts'
import { demo, failureOf, moduleFiles, provider, routes, siteFor } from '../../support/sites.ts'

const REGISTRAR = new URL('../../../core/features/registrar.ts', import.meta.url).href

/** Stands for a later release: it adds names in Flute's own name. */
const laterRelease = (dependencies) =>
  moduleFiles(
    'later',
    {
      'provider.ts': `import { Registrar } from '${REGISTRAR}'\n${provider(`
        const add = new Registrar(container, { key: 'flute', path: (name) => this.path(name), mayContribute: () => true })
        add.addVocabulary({ helpers: { env: () => 'ours' }, variables: { today: () => 'ours' } })
        add.addDirective({ name: 'island', arguments: [0, 0], run: () => 'ours' })
        add.addPermission('jobs.manage', 'ours')
        add.addMiddleware('verified', () => response('ours'))
        add.addHook('shelf', { name: 'search', view: 'later::entry' })
        add.addRoute({ methods: ['GET'], path: '/search', name: 'flute.search', action: '', handler: () => 'ours' })`)}`,
      'views/entry.edge': 'ours',
    },
    { dependencies },
  )

const own = (dependencies) =>
  moduleFiles(
    'demo',
    {
      'provider.ts': provider(`
        this.addHelper('env', 'theirs'); this.addHelper('today', () => 'theirs')
        this.addDirective({ name: 'island', arguments: [0, 0], run: () => 'theirs' })
        this.addPermission('jobs.manage', 'theirs')
        this.addMiddleware('verified', () => response('theirs'))
        this.addHook('shelf', { name: 'search', view: 'demo::entry' })`),
      'routes.ts': routes(`router.get('/search', () => 'theirs')
        router.get('/guarded', () => '').middleware('verified')`),
      'views/entry.edge': 'theirs',
    },
    { dependencies },
  )

describe.each([
  ['before', { ...laterRelease(), ...own({ modules: { later: '*' } }) }],
  ['after', { ...own(), ...laterRelease({ modules: { demo: '*' } }) }],
])("a new name of Flute's that is added %s a site's", (_, files) => {
  test("gives way, Flute's links still work, and the check notes it", async () => {
    const site = await siteFor({ modules: ['demo', 'later'], files })
    const template = `{{ env }} {{ today() }} @island @hook('shelf')`
    expect((await site.render(renderString(template))).split(/\s+/)).toEqual(
      Array(4).fill('theirs'),
    )
    for (const path of [await site.run(() => route('flute.search')), '/guarded'])
      expect((await site.get(path)).text).toBe('theirs')
    expect(await site.run(permissions)).toContainEqual({
      key: 'jobs.manage',
      label: 'theirs',
      owner: 'demo',
    })

    const app = await Application.open({ root: site.root, variables: {}, bundled: [] })
    const { errors, warnings } = await checkSite(app).finally(() => app.close())
    const notes = warnings.filter(({ type }) => type === 'W_NAME').map(({ message }) => message)
    expect(errors).toEqual([])
    expect(notes).toHaveLength(7)
    expect(notes).toContain('"demo" has the route GET /search, so that of "flute" is left out.')
  })
})

test.each([
  [`this.addHelper('route', 1)`, '"flute" and "demo" both claim the template helper "route".'],
  [`this.addMiddleware('can', () => {})`, '"flute" and "demo" both claim the middleware "can".'],
  [
    `this.addPermission('blog.manage', '')`,
    '"blog" and "demo" both claim the permission "blog.manage".',
  ],
])('a name of the first release cannot be taken: %s', async (call, message) => {
  const failure = await failureOf(
    siteFor(demo({ 'provider.ts': provider(call) }, { modules: ['blog'] })),
  )
  expect(failure.message).toContain(message)
})
