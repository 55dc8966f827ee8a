import { apiTokens, rep, Role, secondFactors, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { member, memberWithFactor, turnOn } from '../../../support/second-factor.ts'
import {
  demo,
  failureOf,
  provider,
  routes,
  sharedSite,
  siteFor,
  sql,
} from '../../../support/sites.ts'

const DAY = 24 * 60 * 60 * 1000

const ROUTES = routes(`
  const who = () => ({ email: user()?.email ?? null, read: can('demo.read'), write: can('demo.write') })
  router.get('/page', who)
  router.get('/mine', who).middleware('auth')
  router.put('/api/mixed', who)
  router.group({ prefix: '/api', middleware: 'api' }, (router) => {
    router.get('/who', who).cache()
    router.post('/mixed', who)
    router.delete('/only', who)
    router.post('/write', who).middleware('can:demo.write')
    router.post('/strict', who).middleware('csrf')
    router.get('/own', () => ({ header: request().header('authorization') }))
    router.get('/kept', async () => ({
      write: await remember('write', () => can('demo.write')),
      admin: await remember('admin', () => auth().hasRole('admin')),
    }))
    router.post('/session', async () => {
      const before = [session().get('cart', null), request().cookie('flute_session') ?? null]
      session().set('cart', 1)
      await auth().signIn(user())
      return { before, write: can('demo.write') }
    })
    router.get('/log', () => (logs().info('Got ' + request().header('authorization')), {}))
    router.post('/tokens', async () => ({ secret: await apiTokens(user()).create({ name: 'More' }) }))
    router.post('/records/{name}', async ({ name }) => ({ id: (await records(name, { asUser: true }).create(request().body)).id }))
  })
  router.get('/cart', () => (session().set('cart', 7), {}))`)
const PERMISSIONS = `this.addPermission('demo.read', 'Read'); this.addPermission('demo.write', 'Write');`

const site = await sharedSite(
  demo(
    { 'routes.ts': ROUTES, 'provider.ts': provider(PERMISSIONS) },
    { modules: ['account', 'blog'] },
  ),
)

const tokensOf = (email, work, on = site) =>
  on.run(async () => work(apiTokens(await users().find(email))))
const make = (email, options = {}, on = site) =>
  tokensOf(email, (tokens) => tokens.create({ name: 'Test', ...options }), on)
const person = async (rights = { roles: ['admin'] }) => (await site.visitor().signIn(rights)).email
const get = (path, token) => site.visitor().get(path, { token })
const post = (path, token, json = {}) => site.visitor().post(path, { token, json })

test('a token acts as its user on api routes, with no cookie and no CSRF token', async () => {
  const email = await person()
  const token = await make(email)
  const { json, headers } = await post('/api/write', token)
  expect(json).toEqual({ email, read: true, write: true })
  expect(headers.getSetCookie()).toEqual([])
  expect(token).toMatch(/^flute_pat_[0-9a-f]{64}$/)
  expect(JSON.stringify(await sql(site, 'select * from flute_api_tokens'))).not.toContain(
    token.slice(10),
  )
  expect((await post('/api/only', token, { _method: 'DELETE' })).json.email).toBe(email)
})

test('it does nothing on other routes, nor where the CSRF token is demanded', async () => {
  const token = await make(await person())
  expect((await get('/page', token)).json.email).toBe(null)
  expect((await get('/admin', token)).location).toContain('/login')
  expect((await post('/api/mixed', token, { _method: 'PUT' })).status).toBe(419)
  expect((await post('/api/strict', token)).status).toBe(419)
})

test('where it does not count, the refusal says why', async () => {
  const visitor = site.visitor()
  const token = await make((await visitor.signIn()).email)
  const headers = { accept: 'application/json' }
  const answers = [
    await site.visitor().get('/mine', { token, headers }),
    await site.visitor().request('PUT', '/api/mixed', { token, headers }),
    await post('/api/strict', token),
    await visitor.post('/api/strict', { token, csrf: true }),
  ]
  expect(answers.map(({ status }) => status)).toEqual([401, 419, 419, 419])
  for (const { json } of answers) expect(json.message).toContain('needs the middleware api')
  expect((await visitor.post('/api/strict')).status).toBe(200)
})

test('it needs no code from a user who has a second factor', async () => {
  const { email } = await memberWithFactor(site)
  expect((await get('/api/who', await make(email))).json.email).toBe(email)
})

test('it is refused for as long as its user owes a second factor', async () => {
  await site.run(() => rep(Role).insert({ key: 'guarded', name: 'Guarded', permissions: [] }))
  const { email, visitor } = await member(site, ['guarded'])
  const token = await make(email)
  expect((await get('/api/who', token)).json.email).toBe(email)
  await site.run(async () =>
    secondFactors().setRequiredBy(await rep(Role).findOne({ key: 'guarded' }), true),
  )
  const { status, json } = await get('/api/who', token)
  expect([status, json.message]).toEqual([401, expect.stringContaining('second factor')])
  await turnOn(visitor, (await visitor.get('/profile')).location)
  expect((await get('/api/who', token)).json.email).toBe(email)
})

test('a cookie that comes along is ignored, and no session is made', async () => {
  const browser = site.visitor()
  await browser.signIn({ roles: ['admin'] })
  await browser.get('/cart')
  const token = await make(await person(), { permissions: [] })
  const sessions = () => sql(site, 'select * from flute_sessions order by id')
  const before = await sessions()
  const { json, headers } = await browser.post('/api/session', { token })
  expect(json).toEqual({ before: [null, null], write: false })
  expect([headers.getSetCookie(), await sessions()]).toEqual([[], before])
  expect((await browser.get('/api/who', { token: 'flute_pat_wrong' })).status).toBe(401)
})

test('it has only those of its permissions that its user still has', async () => {
  const narrow = await make(await person(), { permissions: ['demo.read'] })
  expect((await get('/api/who', narrow)).json).toMatchObject({ read: true, write: false })
  expect((await post('/api/write', narrow)).status).toBe(403)

  const member = await site.visitor().signIn({ permissions: ['demo.read'] })
  const token = await make(member.email)
  expect((await get('/api/who', token)).json.read).toBe(true)
  const { id } = member.roles[0]
  await site.run(() => rep(Role).nativeUpdate({ id }, { permissions: ['demo.write'] }))
  expect((await get('/api/who', token)).json).toMatchObject({ read: false, write: false })
})

test("an admin's narrow token cannot give out more than it has, or make a token", async () => {
  const token = await make(await person(), { permissions: ['roles.manage', 'users.manage'] })
  const create = async (name, values) => (await post(`/api/records/${name}`, token, values)).status
  const account = { name: 'Eve', email: 'eve@example.com', password: 'long enough' }
  expect(await create('account.roles', { name: 'Wide', permissions: ['demo.write'] })).toBe(422)
  expect(await create('account.roles', { name: 'Same', permissions: ['users.manage'] })).toBe(200)
  expect(await create('account.users', { ...account, roles: ['admin'] })).toBe(422)
  expect(await create('blog.articles', { title: 'No' })).toBe(403)
  expect((await post('/api/tokens', token)).status).toBe(403)
})

test('nothing that is stored goes from one caller to another', async () => {
  const email = await person()
  const [wide, narrow] = [await make(email), await make(email, { permissions: ['demo.read'] })]
  for (const round of [1, 2]) {
    expect((await get('/api/who', wide)).json.write, `round ${round}`).toBe(true)
    expect((await get('/api/who')).json.email).toBe(null)
    expect((await get('/api/who', narrow)).json).toEqual({ email, read: true, write: false })
    expect((await get('/api/kept', wide)).json).toEqual({ write: true, admin: true })
    expect((await get('/api/kept', narrow)).json).toEqual({ write: false, admin: false })
  }
  const { headers } = await get('/api/who')
  expect(headers.get('x-flute-cache')).toBe('hit')
  expect(headers.get('vary')).toContain('Authorization')
  expect((await get('/api/who', 'flute_pat_wrong')).status).toBe(401)
})

test.each([
  ['revoked', (email) => tokensOf(email, async (all) => all.revoke((await all.list())[0].id))],
  [
    'expired',
    () => sql(site, `update flute_api_tokens set expires_at = created_at where name = 'expired'`),
  ],
  [
    'of a former password',
    (email) => site.run(async () => users().setPassword(await users().find(email), 'another one')),
  ],
  ['of a deleted user', (email) => site.run(async () => users().remove(await users().find(email)))],
])('a token that is %s is a 401 in JSON', async (name, end) => {
  const email = await person({})
  const token = await make(email, { name })
  expect((await get('/api/who', token)).status).toBe(200)
  await end(email)
  const { status, json, headers } = await get('/api/who', token)
  expect([status, json.success]).toEqual([401, false])
  expect(headers.get('www-authenticate')).toBe('Bearer error="invalid_token"')
})

test("a module's own bearer tokens are left to it, and a guest is asked for one", async () => {
  expect((await get('/api/own', 'abc123')).json).toEqual({ header: 'Bearer abc123' })
  const { status, headers } = await post('/api/write', 'abc123')
  expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer'])
})

test('its last use is written once a minute, and the log blanks it', async () => {
  const email = await person()
  const token = await make(email)
  const usedAt = async () => (await tokensOf(email, (tokens) => tokens.list()))[0].usedAt
  expect(await usedAt()).toBeUndefined()
  await get('/api/log', token)
  const first = await usedAt()
  await get('/api/log', token)
  expect([first, await usedAt()]).toEqual([expect.any(Date), first])
  expect(site.logs().at(-1).message).toBe('Got Bearer [Redacted]')
})

test.each([
  [{ name: ' ' }, /name field is required/],
  [{ name: 'x'.repeat(101) }, /100/],
  [{ days: 0 }, /Days/],
  [{ days: NaN }, /Days/],
  [{ days: 3651 }, /3,?650/],
  [{ permissions: ['demo.raed'] }, /no permission "demo.raed".*demo.read/],
  [{ permissions: ['demo.write'] }, /does not have the permission "demo.write"/],
  [{ permissions: ['*'] }, /does not have the permission "\*"/],
])('%j is refused', async (options, reason) => {
  const email = await person({ permissions: ['demo.read'] })
  expect((await failureOf(make(email, options))).message).toMatch(reason)
})

test('an account has at most 50, and cannot revoke those of another', async () => {
  const [email, other] = [await person({}), await person({})]
  for (let made = 0; made < 50; made++) await make(email)
  await expect(make(email)).rejects.toThrow('at most 50')
  const [{ id }] = await tokensOf(email, (tokens) => tokens.list())
  expect(await tokensOf(other, (tokens) => tokens.revoke(id))).toBe(false)
})

test("the blog's API shows a draft to a token that may manage articles", async () => {
  const email = await person()
  const writer = await make(email, { permissions: ['blog.manage'] })
  await post('/api/records/blog.articles', writer, { title: 'Soon', status: 'draft' })
  const statusFor = async (token) => (await get('/api/blog/articles/soon', token)).status
  expect(await statusFor(writer)).toBe(200)
  expect(await statusFor(await make(email, { permissions: [] }))).toBe(404)
  expect(await statusFor()).toBe(404)
})

test('the account page makes a token, shows it once and revokes it', async () => {
  const account = { email: 'ann@example.com', password: 'long enough' }
  await site.run(() => users().create({ ...account, roles: ['admin'] }))
  const ann = site.visitor()
  await ann.signIn(account)
  const form = await ann.form('/profile/tokens', 'Make the token')
  await form.fill({ name: 'Deploy', permissions: ['Read'], password: 'wrong' })
  expect((await form.submit()).html).not.toContain('flute_pat_')
  await form.fill({ password: account.password })
  const [token] = /flute_pat_\w+/.exec((await form.submit()).html)
  expect((await get('/api/who', token)).json).toMatchObject({ read: true, write: false })

  const again = await ann.post('/profile/tokens', { json: { name: 'Deploy', days: 7, ...account } })
  expect(again.json.errors).toEqual({ name: ['You have a token of this name already.'] })
  const kept = [(await ann.get('/profile')).text, await sql(site, 'select * from flute_sessions')]
  expect(JSON.stringify(kept)).not.toMatch(/flute_pat_|long enough/)
  const { messages } = await (await ann.form('/profile', 'Revoke')).submit()
  expect([messages, (await get('/api/who', token)).status]).toEqual([
    ['The token is revoked.'],
    401,
  ])
})

test('global middleware sees the user, wrong tokens are throttled, and old ones are cleared', async () => {
  const header = `this.addGlobalMiddleware((context, next) => (context.set('X-User', user()?.email ?? ''), next()));`
  const own = await siteFor(demo({ 'routes.ts': ROUTES, 'provider.ts': provider(header) }))
  const { email } = await own.signIn()
  const token = await make(email, {}, own)
  const statuses = []
  for (let tries = 0; tries < 31; tries++)
    statuses.push((await own.get('/api/who', { token: 'flute_pat_wrong' })).status)
  expect(statuses).toEqual([...Array(30).fill(401), 429])
  expect((await own.visitor().get('/api/who', { token })).headers.get('x-user')).toBe(email)

  await make(email, { name: 'Old' }, own)
  const longAgo = new Date(Date.now() - 31 * DAY)
  await sql(own, `update flute_api_tokens set expires_at = ? where name = 'Old'`, [longAgo])
  await own.runJobs()
  await own.runJobs({ at: new Date(Date.now() + DAY) })
  expect(await sql(own, 'select name from flute_api_tokens')).toEqual([{ name: 'Test' }])
})
