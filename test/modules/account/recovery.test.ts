import { pages, users } from 'flute-cms'
import { expect, test } from 'vitest'
import {
  canSignIn,
  freshEmail,
  linkFor,
  mailTo,
  member,
  PASSWORD,
  siteWithMail,
} from '../../support/members.ts'
import { HOSTILE, press } from '../../support/panel.ts'
import { demo, failureOf, routes, siteFor, withViews } from '../../support/sites.ts'

const site = await siteWithMail()
const admin = await member(site, { name: HOSTILE, roles: ['admin'] })
const NEW = 'the second one'

let visitors = 0
const ask = (email, from = `10.0.0.${++visitors}`) =>
  site.visitor().post('/forgot-password', { form: { email }, headers: { 'x-forwarded-for': from } })
const changeEmail = (visitor, email) =>
  press(visitor, '/profile', 'Save', { Email: email, 'Your password': PASSWORD })
const shownLink = ({ html }) => /\/one-time\/[\w-]+\?token=\w+/.exec(html)[0]

test('a forgotten password is reset by mail, which ends the sessions and signs nobody in', async () => {
  const { email, visitor } = await member(site)
  const guest = site.visitor()
  await press(guest, '/forgot-password', 'Send the link', { Email: email.toUpperCase() })
  const link = await linkFor(site, email)
  const short = await press(guest, link, 'Change the password', { password: 'short' })
  expect(short.html).toContain('at least 8 characters')
  expect((await press(guest, link, 'Change the password', { password: NEW })).redirect).toBe(
    '/login',
  )

  expect(await canSignIn(site, email, NEW)).toBe(true)
  for (const each of [visitor, guest]) expect((await each.get('/profile')).status).toBe(302)
  expect((await guest.get(link)).status).toBe(410)
  expect((await mailTo(site, email)).at(-1).subject).toBe('Your password on Flute has changed')
})

test('an address with an account and one without are answered and throttled alike', async () => {
  const [known, unknown] = [(await member(site)).email, freshEmail()]
  const answersFor = async (email) => {
    const answers = []
    for (const each of [email, email, email, email, email, email.replace('@', '+more@')]) {
      const { status, location, headers } = await ask(each)
      answers.push([status, location, [...headers.keys()]])
    }
    return answers
  }
  const answers = await answersFor(known)
  expect(await answersFor(unknown)).toEqual(answers)
  expect(answers.map(([status]) => status)).toEqual([302, 302, 302, 302, 302, 429])
  expect([(await mailTo(site, known)).length, (await mailTo(site, unknown)).length]).toEqual([5, 0])
})

test('one visitor cannot ask for many addresses', async () => {
  for (let count = 0; count < 20; count++) await ask('no address', '10.1.0.1')
  expect((await ask(freshEmail(), '10.1.0.1')).status).toBe(429)
})

test('a new email counts once it is confirmed, and the old one is told', async () => {
  const [{ email, visitor }, next] = [await member(site), freshEmail()]
  const mistyped = freshEmail()
  await changeEmail(visitor, mistyped)
  await changeEmail(visitor, next)
  expect((await site.get(await linkFor(site, mistyped))).status).toBe(410)
  expect(await canSignIn(site, email, PASSWORD)).toBe(true)

  await press(visitor, await linkFor(site, next), 'Confirm the email')
  expect(await canSignIn(site, next, PASSWORD)).toBe(true)
  expect((await mailTo(site, email)).map(({ text }) => text)).toEqual([
    expect.stringContaining(next),
  ])
})

test('that a new email is taken is told only to its owner', async () => {
  const [{ email, visitor }, other] = [await member(site), await member(site)]
  const { messages } = await changeEmail(visitor, freshEmail())
  expect((await changeEmail(visitor, other.email)).messages).toEqual(messages)
  const { html } = await press(other.visitor, await linkFor(site, other.email), 'Confirm the email')
  expect(html).toContain('There is already an account')
  expect(await mailTo(site, email)).toEqual([])
})

test("one's own email needs confirming in the list of users too", async () => {
  const [{ id, email, visitor }, next] = [await member(site, { roles: ['admin'] }), freshEmail()]
  const { messages } = await press(visitor, `/admin/users/${id}`, 'Save', {
    Email: next,
    'Your password': PASSWORD,
  })
  expect(messages).toEqual([expect.stringContaining('once you open the link')])
  expect(await canSignIn(site, email, PASSWORD)).toBe(true)
  expect(await mailTo(site, next)).toHaveLength(1)
})

test('an invitation can be sent again and withdrawn, and lets its user in once', async () => {
  const email = freshEmail()
  await press(admin.visitor, '/admin/users/invite', 'Send the invitation', {
    Email: email,
    Roles: ['admin'],
  })
  const [message] = await mailTo(site, email)
  expect(message.html).not.toContain('<script>')
  expect(message.text).toContain('{{ 7*7 }}')
  const list = async () => (await admin.visitor.get(`/admin/users?q=${email}`)).text
  expect(await list()).toContain('Not joined yet')

  const page = `/admin/users/${(await site.run(() => users().find(email))).id}`
  for (const button of ['Send it again', 'Withdraw the invitation']) {
    const earlier = await linkFor(site, email)
    await press(admin.visitor, page, button)
    expect((await site.get(earlier)).status).toBe(410)
  }
  await press(admin.visitor, page, 'Send the invitation')
  await press(site.visitor(), await linkFor(site, email), 'Join', {
    'Your name': 'Ida',
    password: NEW,
  })
  const joined = await site.run(() => users().verify(email, NEW))
  expect([joined.name, joined.roles.map(({ key }) => key)]).toEqual(['Ida', ['admin']])
  expect(await list()).not.toContain('Not joined yet')
  expect((await admin.visitor.post(`${page}/invitation`)).status).toBe(409)
})

test('nobody gets a link to more rights than their own, or to their own account', async () => {
  const [manager, email] = [site.visitor(), freshEmail()]
  const { id } = await manager.signIn({
    email: freshEmail(),
    permissions: ['admin.access', 'users.manage'],
  })
  await manager.post('/admin/users/invite', { form: { email, 'roles[]': 'admin' } })
  expect(await site.run(() => users().find(email))).toBeNull()

  const waiting = await site.run(() => users().createWithoutPassword({ email, roles: ['admin'] }))
  const paths = [
    `${waiting.id}/invitation`,
    `${waiting.id}/invitation/withdraw`,
    `${admin.id}/reset`,
    `${id}/reset`,
  ]
  for (const path of paths)
    expect((await manager.post(`/admin/users/${path}`)).status, path).toBe(403)
  expect((await (await member(site)).visitor.post('/admin/users/invite')).status).toBe(403)
})

test('a user who was made without a password gets in only by invitation', async () => {
  const email = freshEmail()
  await site.run(() => users().createWithoutPassword({ email }))
  expect(await canSignIn(site, email, '')).toBe(false)
  await ask(email)
  expect((await mailTo(site, email)).map(({ links }) => links)).toEqual([[]])
})

test('with mail off nobody is told "sent", and the admin is given the links', async () => {
  const quiet = await siteFor({ modules: ['account'] })
  const [boss, { id, email }] = [await member(quiet, { roles: ['admin'] }), await member(quiet)]
  const asked = await quiet.post('/forgot-password', { form: { email }, follow: true })
  expect(asked.text).toContain('Ask its administrator')
  expect(asked.text).not.toContain('on its way')

  const reset = await press(boss.visitor, `/admin/users/${id}`, 'Make a reset link')
  await press(quiet, shownLink(reset), 'Change the password', { password: NEW })
  expect(await canSignIn(quiet, email, NEW)).toBe(true)
  const invited = await press(boss.visitor, '/admin/users/invite', 'Make an invitation link', {
    Email: freshEmail(),
    Roles: ['admin'],
  })
  expect((await quiet.get(shownLink(invited))).status).toBe(200)
  expect(await mailTo(quiet, email)).toEqual([])

  // An admin who has not joined cannot take over.
  const leaving = quiet.run(async () => users().remove(await users().find(boss.email)))
  expect((await failureOf(leaving)).message).toContain('only admin')
})

test("the forgotten password does without the theme's layout", async () => {
  const broken = await siteFor(
    withViews({ 'layouts/app': '{{ missing.part }}' }, { modules: ['account'] }),
  )
  expect((await broken.get('/forgot-password')).text).toContain('class="gate"')
})

test("a site's own route or page at one of the new paths stays", async () => {
  const own = await siteFor(
    demo(
      { 'routes.ts': routes(`router.get('/register', () => 'Our own')`) },
      { modules: ['account'] },
    ),
  )
  expect((await own.get('/register')).text).toBe('Our own')

  const page = await own.run(() => pages().save({ title: 'Locked out', path: '/forgot-password' }))
  expect((await own.get('/forgot-password')).text).toContain('Forgotten password')
  await own.run(async () => pages().save({ published: true }, await pages().at(page.path)))
  expect((await own.get('/forgot-password')).text).toContain('<title>Locked out')
  await expect(own.run(() => pages().save({ title: 'Login' }))).rejects.toThrow('/login')
})
