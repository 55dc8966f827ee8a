import { records, rep, Role, settings, users } from 'flute-cms'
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
import { press } from '../../support/panel.ts'
import { demo, migration, provider, routes, siteFor, sql } from '../../support/sites.ts'

const site = await siteWithMail(
  demo({
    'provider.ts': provider(`
      this.addPermission('demo.post', 'Post', { forMembers: true })
      this.addPermission('demo.refund', 'Refund')
      this.addHook('account.register.form', {
        name: 'city',
        field: { type: 'text', label: 'City', required: true },
        async write(city, { id }) {
          if (city === 'Atlantis') throw new ValidationError({ city: 'That has sunk.' })
          await settings().set('demo.city.' + id, city)
        },
      })
      this.listen('account.deleting', async ({ user, objections }) => {
        const { name } = await rep(User).findOneOrFail(user)
        await settings().set('demo.city.' + user, undefined)
        if (name === 'Debtor') objections.push('Pay your bill first.')
        if (name === 'Unlucky') throw new Error('No ledger')
      })`),
    'migrations/0001-orders.ts': migration(
      `await this.table('demo_orders').addColumn('id', 'primary').addColumn('user_id', 'integer').addForeignKey('user_id', 'users').create()`,
    ),
  }),
)
const admin = await member(site, { roles: ['admin'] })

const newRole = (permissions) =>
  site.run(() => records('account.roles').create({ name: freshEmail(), permissions }))
const allow = (role = '') =>
  press(admin.visitor, '/admin/settings', 'Save', {
    'Allow registration': true,
    'Role of new members': role,
  })
const apply = (email, values) =>
  press(site.visitor(), '/register', 'Register', {
    'Your name': 'Ann',
    Email: email,
    City: 'Oslo',
    ...values,
  })
const finish = (link, values) =>
  press(site.visitor(), link, 'Create the account', { password: PASSWORD, ...values })
const find = (email) => site.run(() => users().find(email))
const cityOf = (id) => site.run(() => settings().get(`demo.city.${id}`))
const leave = (visitor, password = PASSWORD) =>
  press(visitor, '/profile', 'Delete my account for good', { deletion_password: password })

async function rolesOfNewMember() {
  const email = freshEmail()
  await apply(email)
  await finish(await linkFor(site, email))
  return (await find(email)).roles.map(({ key }) => key)
}

test('registration is off until it is turned on, and needs mail', async () => {
  const quiet = await siteFor({ modules: ['account'] })
  const form = { name: 'Ann', email: freshEmail() }
  expect([
    (await quiet.get('/register')).status,
    (await quiet.post('/register', { form })).status,
  ]).toEqual([404, 404])

  await press((await member(quiet, { roles: ['admin'] })).visitor, '/admin/settings', 'Save', {
    'Allow registration': true,
  })
  expect((await quiet.post('/register', { form, follow: true })).text).toContain(
    'Ask its administrator',
  )
  expect(await mailTo(quiet, form.email)).toEqual([])
  expect((await quiet.get('/login')).text).not.toContain('/register')
})

test("an account is made only once its email is confirmed, with a module's field", async () => {
  await allow()
  expect((await site.visitor().get('/login')).text).toContain('href="/register"')
  const email = freshEmail()
  expect((await apply(email, { City: '' })).html).toContain('control__error')
  expect((await apply(email)).html).toContain('Check your mail')
  const link = await linkFor(site, email)
  expect((await finish(link, { City: 'Atlantis' })).html).toContain('That has sunk.')
  expect(await find(email)).toBeNull()

  expect((await finish(link)).redirect).toBe('/login')
  expect(await canSignIn(site, email, PASSWORD)).toBe(true)
  expect(await cityOf((await find(email)).id)).toBe('Oslo')
  expect((await site.get(link)).status).toBe(410)
})

test("whoever registers another's address decides nothing, and learns nothing", async () => {
  await allow()
  const email = freshEmail()
  const form = { name: 'Buy pills', email, city: 'Rome', password: 'of the stranger' }
  const first = await site.visitor().post('/register', { form, follow: true })
  expect((await mailTo(site, email))[0].text).not.toContain('pills')
  const link = await linkFor(site, email)
  await site
    .visitor()
    .post(link, { form: { name: 'Owner', email: freshEmail(), password: PASSWORD } })
  expect((await site.run(() => users().verify(email, PASSWORD))).name).toBe('Owner')

  const second = await site.visitor().post('/register', { form, follow: true })
  expect(second.text).toBe(first.text)
  expect((await mailTo(site, email)).at(-1).links).toEqual([`${site.url}/login`])
  expect(await canSignIn(site, email, form.password)).toBe(false)
})

test('the role of new members is never a powerful one', async () => {
  const [harmless, powerful] = [await newRole(['demo.post']), await newRole(['demo.refund'])]
  for (const key of ['admin', powerful.key]) await expect(allow(key)).rejects.toThrow(key)
  await allow(harmless.key)
  expect(await rolesOfNewMember()).toEqual([harmless.key])

  const permissions = ['demo.post', 'demo.refund']
  await expect(
    site.run(() => records('account.roles').update(harmless.id, { permissions })),
  ).rejects.toThrow('cannot have: Refund')
  await site.run(() => rep(Role).nativeUpdate(harmless.id, { permissions }))
  expect(await rolesOfNewMember()).toEqual([])
  await site.run(() => records('account.roles').delete(harmless.id))
  expect(await rolesOfNewMember()).toEqual([])
})

test("a member's page is in the theme, where the password deletes the account and its sessions", async () => {
  const { id, email, visitor } = await member(site)
  const elsewhere = site.visitor()
  await elsewhere.signIn({ email })
  await site.run(() => settings().set(`demo.city.${id}`, 'Oslo'))
  expect((await visitor.get('/profile')).text).toMatch(/site-header[^]*Sign out/)
  expect((await leave(visitor, 'a wrong one')).html).toContain('not your current password')

  expect((await leave(visitor)).messages).toEqual(['Your account is deleted.'])
  expect([await find(email), await cityOf(id)]).toEqual([null, undefined])
  expect((await elsewhere.get('/profile')).status).toBe(302)
})

test.for([
  ['Debtor', 'Pay your bill first.'],
  ['Unlucky', 'the account was not deleted'],
  ['Buyer', 'other records refer to it'],
])('the account of %s stays whole, and the page says why', async ([name, reason]) => {
  const { id, visitor } = await member(site, { name })
  await site.run(() => settings().set(`demo.city.${id}`, 'Oslo'))
  if (name === 'Buyer') await sql(site, 'insert into demo_orders (user_id) values (?)', [id])
  expect((await leave(visitor)).html).toContain(reason)
  expect(await cityOf(id)).toBe('Oslo')
})

test('the last admin cannot delete their account', async () => {
  expect((await leave(admin.visitor)).html).toContain('only admin')
})

test("a site's catch-all route has /register for as long as registration is off", async () => {
  const own = await siteFor(
    demo(
      {
        'routes.ts': routes(`
          router.get('/{slug}', ({ slug }) => 'Page ' + slug).cache()
          router.post('/{slug}', ({ slug }) => 'Posted ' + slug).withoutCsrf()`),
      },
      { modules: ['account'] },
    ),
  )
  const turn = (isOn) => own.run(() => settings().set('account.flute-registration', isOn))
  expect((await own.get('/register')).text).toBe('Page register')
  expect((await own.post('/register')).text).toBe('Posted register')
  await turn(true)
  expect((await own.get('/register')).text).toContain('Create an account')
  await turn(false)
  expect((await own.get('/register')).text).toBe('Page register')
})

test('who may register, and who needs a second factor, is in the activity log', async () => {
  const name = freshEmail()
  const { id, key } = await site.run(() => records('account.roles').create({ name }))
  await press(admin.visitor, '/admin/settings', 'Save', { 'Allow registration': false })
  await allow(key)
  for (const isOn of [true, false])
    await press(admin.visitor, `/admin/roles/${id}`, 'Save', { 'Require a second factor': isOn })
  const { text } = await admin.visitor.get('/admin/activity')
  expect(text).toContain('Allowed registration')
  expect(text).toContain(`Chose the role “${name}” for new members`)
  expect(text).toContain(`Required a second factor of the role “${name}”`)
  expect(text).toContain(`Stopped requiring a second factor of the role “${name}”`)
})
