import { records, rep, User, users } from 'flute-cms'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { adminSite, errorsIn, press } from '../../support/panel.ts'
import {
  afterPassword,
  codeAt,
  giveCode,
  isSignedIn,
  keyIn,
  member,
  memberWithFactor,
  nextCode,
  PASSWORD,
  recoveryCodesIn,
  turnOn,
} from '../../support/second-factor.ts'
import { demo, live, provider, routes, sharedSite, sql } from '../../support/sites.ts'

const site = await adminSite(
  demo(
    {
      'provider.ts': provider(`
        const heard = []
        this.listen('account.signedIn', ({ user }) => heard.push([user, 'signed in']))
        this.listen('account.changed', ({ user, change }) => heard.push([user, change]))
        router().get('/heard', () => json(heard))`),
      'routes.ts': routes(`
        router.get('/who', () => json({ user: user()?.email ?? null, admin: can('admin.access'), cart: session().get('cart') }))
        router.get('/api/mine', () => json({})).middleware(['api', 'auth'])
        router.get('/shop', () => (session().set('cart', 3), 'Added'))
        router.view('/note', 'demo::note').middleware('auth')
        router.post('/own-login', async () => {
          await auth().signIn(await users().verify(request().get('email'), request().get('password')))
          return redirect('/who')
        })`),
      'views/note.edge':
        "@extends('layouts.app')\n@section('content')\n<x-demo::note />\n@endsection",
      ...live('note', '@Action() keep() {}', '<div>Note</div>'),
    },
    { env: { TRUSTED_PROXIES: '127.0.0.1' } },
  ),
  sharedSite,
)

const who = async (visitor) => (await visitor.get('/who')).json
const GUEST = { user: null, admin: false }
const withPassword = { 'Your password': PASSWORD }
const heardOf = async (id) =>
  (await site.get('/heard')).json.flatMap(([user, what]) => (user === id ? what : []))

const lastMailTo = (email) => site.mail().findLast(({ to }) => to.includes(email)).subject

async function signsIn(email, code) {
  const visitor = await afterPassword(site, email)
  await giveCode(visitor, code)
  return isSignedIn(visitor)
}

function setClock(time) {
  vi.useFakeTimers({ toFake: ['Date'], now: time, shouldAdvanceTime: true })
  onTestFinished(() => vi.useRealTimers())
}

let roles = 0
const newRole = (values) =>
  site.run(() =>
    records('account.roles').create({
      name: `Staff ${++roles}`,
      permissions: ['admin.access'],
      ...values,
    }),
  )

test('the codes that these tests compute are those of RFC 6238', () => {
  const key = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ'
  const codes = [59, 1111111109, 1234567890, 20000000000].map((time) => codeAt(key, time * 1000))
  expect(codes).toEqual(['287082', '081804', '005924', '353130'])
})

describe('turning it on', () => {
  test('takes the password and a first code, and keeps the key through a wrong one', async () => {
    const { visitor, email } = await member(site)
    const path = '/profile/second-factor'
    const refused = await press(visitor, path, 'Continue', { 'Your password': 'wrong' })
    expect(errorsIn(refused)).toEqual(['That is not your current password.'])
    expect((await visitor.get(`${path}/app`)).location).toBe(path)

    await press(visitor, path, 'Continue', withPassword)
    const { text, headers } = await visitor.get(`${path}/app`)
    expect(headers.get('cache-control')).toContain('no-store')
    expect(headers.get('content-security-policy')).toContain("default-src 'self'")
    expect(text).toMatch(/role="img"[^>]*><svg/)
    const wrong = await press(visitor, `${path}/app`, 'Turn on', { Code: '12345' })
    expect([errorsIn(wrong).length, keyIn(wrong.html)]).toEqual([1, keyIn(text)])
    expect(await isSignedIn(await afterPassword(site, email))).toBe(true)
  })

  test('ends the other sessions, and stores neither the key nor a recovery code', async () => {
    const { visitor, email, id } = await member(site)
    const other = await afterPassword(site, email)
    const { key, codes } = await turnOn(visitor)
    expect([await isSignedIn(visitor), await isSignedIn(other), codes.length]).toEqual([
      true,
      false,
      10,
    ])
    const tables = ['flute_second_factors', 'flute_recovery_codes', 'flute_sessions']
    const stored = JSON.stringify(
      await Promise.all(tables.map((name) => sql(site, `select * from ${name}`))),
    )
    for (const secret of [key, codes[0], codes[0].replaceAll('-', '')])
      expect(stored).not.toContain(secret)
    expect(await heardOf(id)).toEqual(['signed in', 'factor_on'])
  })

  test('anew replaces the key and the recovery codes', async () => {
    const { visitor, email, ...old } = await memberWithFactor(site)
    const { key } = await turnOn(visitor)
    expect(await signsIn(email, nextCode(old.key))).toBe(false)
    expect(await signsIn(email, old.codes[0])).toBe(false)
    expect(await signsIn(email, nextCode(key))).toBe(true)
  })
})

describe('signing in', () => {
  test('leaves a guest until the code, and keeps their cart and their way', async () => {
    const { email, key, id } = await memberWithFactor(site, ['admin'])
    const visitor = site.visitor()
    await visitor.get('/shop')
    const { redirect } = await press(visitor, '/login?next=/admin/users', 'Sign in', {
      Email: email,
      Password: PASSWORD,
    })
    expect(await who(visitor)).toEqual({ ...GUEST, cart: 3 })
    expect((await visitor.get('/api/mine')).status).toBe(401)
    expect((await visitor.get('/profile/second-factor', { follow: true })).text).toContain(
      'Enter your code',
    )
    expect(await heardOf(id)).toEqual(['factor_on'])

    const cookie = visitor.cookies.get('flute_session')
    await press(visitor, redirect, 'Sign in', { Code: 'wrong' })
    const spaced = ` ${nextCode(key).replace(/.../, '$&\u00a0')}\n`
    expect((await press(visitor, redirect, 'Sign in', { Code: spaced })).redirect).toBe(
      '/admin/users',
    )
    expect(await who(visitor)).toEqual({ user: email, admin: true, cart: 3 })
    expect(visitor.cookies.get('flute_session')).not.toBe(cookie)
    expect(await heardOf(id)).toEqual(['factor_on', 'signed in'])
  })

  test('takes a code one step early or late, and none from before the last', async () => {
    const { email, key } = await memberWithFactor(site)
    const now = Math.ceil(Date.now() / 30_000) * 30_000 + 300_000
    setClock(now)
    const results = []
    for (const steps of [-2, 2, -1, -1, 1, 0])
      results.push(await signsIn(email, codeAt(key, now + steps * 30_000)))
    expect(results).toEqual([false, false, true, false, true, false])
  })

  test('lets in one of several who send the same code at once', async () => {
    const { email, key, codes } = await memberWithFactor(site)
    for (const code of [nextCode(key), codes[0]]) {
      const visitors = await Promise.all([1, 2, 3].map(() => afterPassword(site, email)))
      await Promise.all(visitors.map((each) => giveCode(each, code)))
      expect((await Promise.all(visitors.map(isSignedIn))).filter(Boolean)).toHaveLength(1)
    }
  })

  test("counts an account's tries from all addresses together", async () => {
    const { email, key } = await memberWithFactor(site)
    const visitors = [await afterPassword(site, email), await afterPassword(site, email)]
    for (let turn = 0; turn < 10; turn++)
      await giveCode(visitors[turn % 2], 'wrong', { 'x-forwarded-for': `192.0.2.${turn}` })
    expect((await giveCode(visitors[0], nextCode(key))).status).toBe(429)
  })

  test('must begin again after ten minutes, or a new password', async () => {
    const { email, codes } = await memberWithFactor(site)
    const slow = await afterPassword(site, email)
    setClock(Date.now() + 601_000)
    expect((await giveCode(slow, codes[0])).location).toBe('/login')
    const overtaken = await afterPassword(site, email)
    await site.run(async () => users().setPassword(await users().find(email), PASSWORD))
    expect((await giveCode(overtaken, codes[0])).location).toBe('/login')
    expect(await signsIn(email, codes[0])).toBe(true)
  })

  test("by a module's own form is led through the code", async () => {
    const [plain, guarded] = [await member(site), await memberWithFactor(site)]
    expect((await afterPassword(site, plain.email, { path: '/own-login' })).sentTo).toBe('/who')
    const visitor = await afterPassword(site, guarded.email, { path: '/own-login' })
    expect(await who(visitor)).toEqual(GUEST)
    const { redirect } = await press(visitor, visitor.sentTo, 'Sign in', {
      Code: nextCode(guarded.key),
    })
    expect([redirect, (await who(visitor)).user]).toEqual(['/who', guarded.email])
  })

  test('needs no code in a test, or after changing the password', async () => {
    const { email } = await memberWithFactor(site)
    const visitor = site.visitor()
    await visitor.signIn({ email })
    await press(visitor, '/profile', 'Change the password', {
      'Current password': PASSWORD,
      'New password': 'another long one',
    })
    expect((await who(visitor)).user).toBe(email)
  })
})

test('a recovery code works once however it is typed, and new ones replace the rest', async () => {
  const { email, codes, visitor, id } = await memberWithFactor(site)
  expect(await signsIn(email, codes[0].toUpperCase().replaceAll('-', ' '))).toBe(true)
  expect(await signsIn(email, codes[0])).toBe(false)
  expect((await visitor.get('/profile')).text).toContain('9 recovery codes are left.')
  expect(await heardOf(id)).toContain('recovery_code_used')
  const { html } = await press(
    visitor,
    '/profile/second-factor/recovery-codes',
    'Make new codes',
    withPassword,
  )
  expect(await signsIn(email, codes[1])).toBe(false)
  expect(await signsIn(email, recoveryCodesIn(html)[9])).toBe(true)
})

test('turning it off takes the password', async () => {
  const { email, visitor, id } = await memberWithFactor(site)
  await press(visitor, '/profile/second-factor/off', 'Turn off', { 'Your password': 'wrong' })
  expect(await isSignedIn(await afterPassword(site, email))).toBe(false)
  await press(visitor, '/profile/second-factor/off', 'Turn off', withPassword)
  expect(await heardOf(id)).toEqual(['factor_on', 'factor_off'])
  expect(lastMailTo(email)).toBe('Your second factor was turned off')
  expect(await isSignedIn(await afterPassword(site, email))).toBe(true)
})

test('it goes with its user', async () => {
  const { id } = await memberWithFactor(site)
  await site.run(async () => users().remove(await rep(User).findOneOrFail(id)))
  for (const table of ['flute_second_factors', 'flute_recovery_codes'])
    expect(await sql(site, `select * from ${table} where user_id = ?`, [id])).toEqual([])
})

describe('a role that requires it', () => {
  test('makes guests of members who are signed in, until they set it up', async () => {
    const role = await newRole()
    const { visitor, email } = await member(site, [role.key])
    const note = await visitor.live('/note')
    await press(site, `/admin/roles/${role.id}`, 'Save', { 'Require a second factor': true })
    expect(await who(visitor)).toEqual(GUEST)
    expect((await note.call('keep')).status).toBe(401)

    const login = (await visitor.get('/admin')).location
    const { html } = await turnOn(visitor, (await visitor.get(login)).location)
    expect(html).toContain('href="/admin">I have saved them')
    expect(await who(visitor)).toEqual({ user: email, admin: true })
    expect((await note.call('keep')).status).toBe(200)
    const off = await visitor.post('/profile/second-factor/off', { form: { password: PASSWORD } })
    expect(off.status).toBe(409)
  })

  test('binds those who are given it later, at any sign-in form', async () => {
    const { key } = await newRole({ requiresSecondFactor: true })
    const { visitor, email, id } = await member(site)
    expect((await who(visitor)).user).toBe(email)
    await site.run(() => records('account.users').update(id, { roles: [key] }))
    expect(await who(visitor)).toEqual(GUEST)
    expect((await afterPassword(site, email)).sentTo).toBe('/profile/second-factor')
    const { sentTo } = await afterPassword(site, email, { path: '/own-login' })
    expect(sentTo).toBe('/profile/second-factor?next=%2Fwho')
  })

  test('waits for the factor of the one who ticks the box, and keeps their typing', async () => {
    const role = await newRole({ permissions: ['admin.access', 'roles.manage'] })
    const { visitor } = await member(site, [role.key])
    const form = await visitor.form(`/admin/roles/${role.id}`, 'Save')
    await form.fill({ Name: 'Wardens', 'Require a second factor': true })
    expect(errorsIn(await form.submit())[0]).toContain('First set up your own')
    await turnOn(visitor)
    await form.submit()
    expect(await site.run(() => records('account.roles').read(role.id))).toMatchObject({
      name: 'Wardens',
      requiresSecondFactor: true,
    })
  })

  test('is, for administrators, a setting that only they can change', async () => {
    const tick = (visitor, value) =>
      press(visitor, '/admin/settings', 'Save', {
        'Require a second factor of administrators': value,
      })
    const clerk = site.visitor()
    await clerk.signIn({ permissions: ['admin.access', 'settings.manage'] })
    expect(errorsIn(await tick(clerk, true))).toEqual(['Only an administrator can change this.'])
    expect(errorsIn(await tick(site, true))[0]).toContain('First set up your own')
    const { visitor } = await memberWithFactor(site, ['admin'])
    await tick(visitor, true)
    expect(await who(site)).toEqual(GUEST)
    await tick(visitor, false)
    expect((await who(site)).admin).toBe(true)
  })
})

describe('a reset in the panel', () => {
  const reset = (visitor, id, password = PASSWORD) =>
    visitor.post(`/admin/users/${id}/second-factor`, { form: { password } })

  test("removes the factor and ends the user's sessions", async () => {
    const [admin, lost] = [await member(site, ['admin']), await memberWithFactor(site)]
    const path = `/admin/users/${lost.id}/second-factor`
    expect((await admin.visitor.get(`/admin/users/${lost.id}`)).text).toContain(path)
    await reset(admin.visitor, lost.id, 'wrong')
    expect(await isSignedIn(lost.visitor)).toBe(true)
    const { html } = await press(admin.visitor, path, 'Reset the second factor', withPassword)
    expect(html).not.toContain(path)
    expect(await isSignedIn(lost.visitor)).toBe(false)
    expect(await heardOf(lost.id)).toEqual(['factor_on', 'factor_reset'])
    expect(lastMailTo(lost.email)).toBe('Your second factor was reset')
    expect(await isSignedIn(await afterPassword(site, lost.email))).toBe(true)
  })

  test("is refused for one's own, for a user with more rights, and without the permission", async () => {
    const managers = await newRole({ permissions: ['admin.access', 'users.manage'] })
    const [manager, staff] = [
      await member(site, [managers.key]),
      await member(site, [(await newRole()).key]),
    ]
    const admin = await memberWithFactor(site, ['admin'])
    const statuses = []
    for (const [{ visitor }, id] of [
      [admin, admin.id],
      [manager, admin.id],
      [staff, manager.id],
      [admin, 99999],
      [admin, 'x'],
    ])
      statuses.push((await reset(visitor, id)).status)
    expect(statuses).toEqual([403, 403, 403, 404, 404])
  })
})
