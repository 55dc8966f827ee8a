import { expect, test } from 'vitest'
import { demo, live, pagesWith, provider, routes, siteFor } from '../../support/sites.ts'

const withMiddleware = (body, files = {}) =>
  siteFor(demo({ 'provider.ts': provider(`this.addGlobalMiddleware(${body})`), ...files }))

test('it runs for a page, a stored page, a live update and an address with no page', async () => {
  const site = await withMiddleware(
    `(() => { let count = 0; return (context, next) => { context.set('X-Count', String(++count)); return next() } })()`,
    { ...pagesWith({ counter: '<x-counter />' }), ...live('counter', '', '<p>Counter</p>') },
  )
  const answers = []
  for (const path of ['/', '/', '/', '/nowhere']) {
    const { status, headers } = await site.get(path)
    answers.push([status, headers.get('x-flute-cache'), headers.get('x-count')])
  }
  expect(answers).toEqual([
    [200, 'miss', '1'],
    [200, 'hit', '2'],
    [200, 'hit', '3'],
    [404, 'bypass', '4'],
  ])
  await (await site.live('/counter')).call('refresh')
  expect((await site.post('/nowhere')).headers.get('x-count')).toBe('7')
})

test('it knows the user, the route and the body, and can answer by itself', async () => {
  const site = await withMiddleware(
    `(_, next) => user() ? next() : json({ route: request().route.name, word: request().get('word') }, 401)`,
    { 'routes.ts': routes(`router.post('/echo', () => 'served').name('demo.echo')`) },
  )
  expect(await site.post('/echo', { form: { word: 'reed' } })).toMatchObject({
    status: 401,
    json: { route: 'demo.echo', word: 'reed' },
  })
  await site.signIn()
  expect((await site.post('/echo')).text).toBe('served')
})

test('a page that was stored for one guest is not sent to another whom it refuses', async () => {
  const site = await withMiddleware(
    `(context, next) => context.get('x-pass') ? next() : new HttpError(403)`,
  )
  for (const state of ['miss', 'hit'])
    expect((await site.get('/', { headers: { 'x-pass': '1' } })).headers.get('x-flute-cache')).toBe(
      state,
    )
  expect((await site.get('/')).status).toBe(403)
})

test('a path that it rewrites is routed anew, with the guards of the new route', async () => {
  const site = await withMiddleware(
    `(context, next) => { context.path = context.path.replace('/old/', '/new/'); return next() }`,
    {
      'routes.ts': routes(`router.get('/new/open', () => 'open')
        router.get('/new/closed', () => 'closed').middleware('auth')`),
    },
  )
  expect((await site.get('/old/open')).text).toBe('open')
  expect((await site.get('/old/closed')).status).toBe(401)
})
