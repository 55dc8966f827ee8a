import { emit, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { press } from '../../support/panel.ts'
import { siteFor, sql } from '../../support/sites.ts'

const ADMIN = { email: 'admin@example.com', password: 'long enough' }

async function withAdmin() {
  const site = await siteFor({ modules: ['account'] })
  await site.run(() => users().create({ ...ADMIN, roles: ['admin'] }))
  return site
}

test('the set-up link makes one admin, however often it is sent', async () => {
  const site = await siteFor({ modules: ['account'] })
  const notices = []
  await site.run(() => emit('server.started', { url: site.url, notices }))
  const link = /\/setup\/\w+/.exec(notices[0])[0]
  expect((await site.post('/setup/guess', { form: ADMIN })).status).toBe(404)
  const forms = await Promise.all([1, 2, 3].map(() => site.visitor().form(link)))
  const answers = await Promise.all(
    forms.map(async (form, index) => {
      await form.fill({ Email: `admin${index}@example.com`, Password: ADMIN.password })
      return form.submit()
    }),
  )
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 404, 404])
  expect(await sql(site, 'select password_hash from users')).toEqual([
    { password_hash: expect.stringMatching(/^\$argon2id\$/) },
  ])
})

test('signing in takes any case of the email, renews the session, and goes on where it was', async () => {
  const site = await withAdmin()
  const form = await site.form('/admin?a=1')
  const before = site.cookies.get('flute_session')
  await form.fill({ ...ADMIN, email: ' Admin@Example.COM ' })
  expect((await form.submit()).redirect).toBe('/admin?a=1')
  expect((await site.get('/admin')).status).toBe(200)
  expect(
    (await site.visitor().get('/admin', { headers: { cookie: `flute_session=${before}` } })).status,
  ).toBe(302)

  const signedIn = site.cookies.get('flute_session')
  await press(site, '/admin', 'Sign out')
  expect(
    (await site.visitor().get('/admin', { headers: { cookie: `flute_session=${signedIn}` } }))
      .status,
  ).toBe(302)
  expect((await site.post('/login?next=//other.example', { form: ADMIN })).location).toBe('/admin')
})

test('wrong passwords are refused, and then throttled', async () => {
  const site = await withAdmin()
  const attempt = (password = 'wrong guess') =>
    press(site, '/login', 'Sign in', { ...ADMIN, password })
  const { html: text } = await attempt()
  expect(text).toContain('do not match an account')
  expect(text).not.toContain('wrong guess')
  for (let n = 0; n < 9; n++) await attempt()
  expect((await attempt(ADMIN.password)).status).toBe(429)
})

test('a new password ends the sessions, and so does their age', async () => {
  const site = await withAdmin()
  await site.signIn({ email: ADMIN.email })
  await site.run(async () => users().setPassword(await users().find(ADMIN.email), 'another one'))
  expect((await site.get('/admin')).status).toBe(302)
  await site.signIn({ email: ADMIN.email })
  await sql(site, 'update flute_sessions set expires_at = ?', [new Date(Date.now() - 1000)])
  expect((await site.get('/admin')).status).toBe(302)
})
