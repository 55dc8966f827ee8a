import { modules, rep, Role, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { addressOf, adminSite, errorsIn, forge, save, submit } from '../../support/panel.ts'

const rolesOf = (site, email) =>
  site.run(async () => (await users().find(email)).roles.map(({ key }) => key))

test('the last admin can be neither demoted nor deleted, and can be once there is another', async () => {
  const site = await adminSite()
  expect(errorsIn(await save(site, '/admin/users/1', { roles: [] }))[0]).toContain('only admin')
  expect((await (await site.live('/admin/users')).call('remove', 1)).messages[0]).toContain(
    'only admin',
  )
  expect((await site.get('/admin/roles/1')).status).toBe(403)
  expect((await (await site.live('/admin/roles')).call('remove', 1)).status).toBe(403)

  const second = site.visitor()
  await second.signIn({ email: 'second@example.com', roles: ['admin'] })
  const forms = [await site.live('/admin/users/2'), await second.live('/admin/users/1')]
  await Promise.all(forms.map((form) => submit(form, { roles: [] })))
  expect([
    ...(await rolesOf(site, 'admin@example.com')),
    ...(await rolesOf(site, 'second@example.com')),
  ]).toEqual(['admin'])
})

test('nobody grants a permission that they lack, by any route', async () => {
  const site = await adminSite()
  await save(site, '/admin/roles/new', { name: 'Writers', permissions: ['blog.manage'] })
  const clerk = site.visitor()
  const { id } = await clerk.signIn({
    email: 'clerk@example.com',
    permissions: ['admin.access', 'users.manage', 'roles.manage'],
  })
  const [own] = await rolesOf(site, 'clerk@example.com')
  const attempts = [
    ['/admin/roles/new', { name: 'More', permissions: ['blog.manage'] }],
    ['/admin/roles/3', { permissions: ['admin.access', 'roles.manage', 'modules.manage'] }],
    [
      '/admin/users/new',
      { name: 'X', email: 'x@example.com', password: 'long enough', roles: ['writers'] },
    ],
    [`/admin/users/${id}`, { roles: [own, 'admin'] }],
  ]
  for (const [path, values] of attempts)
    expect(errorsIn(await save(clerk, path, values))[0], path).toContain('cannot grant')
  expect(
    errorsIn(
      await forge(await clerk.live('/admin/roles/new'), { name: 'All', permissions: ['*'] }),
    )[0],
  ).toContain('choices offered')
  for (const path of ['/admin/users/1', '/admin/roles/2'])
    expect((await clerk.get(path)).status).toBe(403)
  expect((await (await clerk.live('/admin/users')).call('remove', 1)).status).toBe(403)
  expect(
    addressOf(
      await save(clerk, '/admin/roles/new', { name: 'Less', permissions: ['users.manage'] }),
    ),
  ).toBe('/admin/roles/4')
})

test('a role keeps the permissions of a module that is off', async () => {
  const site = await adminSite()
  const path = addressOf(
    await save(site, '/admin/roles/new', { name: 'Writers', permissions: ['blog.manage'] }),
  )
  await site.run(() => modules().disable('blog'))
  await save(site, path, { name: 'Authors', permissions: ['blog.manage', 'admin.access'] })
  expect(await site.run(() => rep(Role).findOne(2))).toMatchObject({
    key: 'writers',
    name: 'Authors',
    permissions: ['admin.access', 'blog.manage'],
  })
})

test('changing your password needs the present one, and ends your other sessions only', async () => {
  const site = await adminSite()
  await site.run(() => users().create({ email: 'ann@example.com', password: 'the first one' }))
  const [here, there] = [site.visitor(), site.visitor()]
  for (const visitor of [here, there]) await visitor.signIn({ email: 'ann@example.com' })
  const change = (current) =>
    save(here, '/profile', { current, password: 'the second one' }, 'password-form')
  const refused = await change('a wrong one')
  expect(errorsIn(refused)).toEqual(['That is not your current password.'])
  expect(refused.html).not.toContain('second one')
  await change('the first one')
  expect([(await here.get('/profile')).status, (await there.get('/profile')).status]).toEqual([
    200, 302,
  ])
  expect(await site.run(() => users().verify(' ANN@example.com ', 'the second one'))).not.toBeNull()
  expect(
    errorsIn(
      await save(here, '/profile', { email: ' Admin@Example.com', current: 'the second one' }),
    )[0],
  ).toContain('already an account')
})

test('an admin is told of a role that cannot open the panel', async () => {
  const site = await adminSite()
  const role = await save(site, '/admin/roles/new', {
    name: 'Writer',
    permissions: ['blog.manage'],
  })
  expect(role.messages).toEqual([expect.stringContaining('cannot reach any of its screens')])
})

test.each([
  ['the profile', '/profile'],
  ['the list of users', '/admin/users/2'],
])('changing your own email in %s needs your password', async (_, path) => {
  const site = await adminSite()
  const given = { email: 'ann@example.com', password: 'the first one', roles: ['admin'] }
  await site.run(() => users().create(given))
  const ann = site.visitor()
  await ann.signIn({ email: given.email })
  const form = await ann.form(path, 'Save')
  const tryWith = (values) => form.fill(values).then(() => form.submit())
  const hasMoved = () => site.run(async () => (await users().find('new@example.com')) !== null)

  expect((await tryWith({ 'values.name': 'Ann', Email: 'ANN@example.com' })).messages).toEqual([
    'Saved.',
  ])
  expect(errorsIn(await tryWith({ Email: 'new@example.com' }))).toEqual([
    'Enter your password to change your email.',
  ])
  expect(errorsIn(await tryWith({ 'Your password': 'a guess' }))).toEqual([
    'That is not your current password.',
  ])
  expect(await hasMoved()).toBe(false)
  expect((await tryWith({ 'Your password': given.password })).messages).toEqual(['Saved.'])
  expect(await hasMoved()).toBe(true)

  for (let n = 0; n < 8; n++)
    await tryWith({ Email: 'third@example.com', 'Your password': `guess ${n}` })
  expect((await tryWith({ 'Your password': given.password })).status).toBe(429)
})

test('whoever gives up their own access is asked, and then led to the nearest page that is left', async () => {
  const site = await adminSite()
  const second = site.visitor()
  await second.signIn({ email: 'second@example.com', roles: ['admin'] })
  const own = await second.live('/admin/users/2')
  for (const values of [{ roles: [] }, {}])
    expect((await submit(own, values)).html).toContain('giving up your own access')
  expect(await rolesOf(site, 'second@example.com')).toEqual(['admin'])
  expect(await own.call('saveAnyway')).toMatchObject({
    status: 200,
    redirect: '/',
  })
  expect(await rolesOf(site, 'second@example.com')).toEqual([])
  expect((await second.get('/')).text).toMatch(/Saved\..*no longer have access/s)

  const permissions = ['admin.access', 'roles.manage']
  const [editing, deleting] = [site.visitor(), site.visitor()]
  for (const visitor of [editing, deleting]) await visitor.signIn({ permissions })
  const role = await editing.live('/admin/roles/2')
  expect((await submit(role, { permissions: ['admin.access'] })).html).toContain(
    'permissions of your own: Manage roles',
  )
  expect((await role.call('saveAnyway')).redirect).toBe('/admin')
  expect(
    (await deleting.get('/admin/roles')).text.match(/giving up your own access/g),
  ).toHaveLength(1)
  expect((await editing.get('/admin/roles')).status).toBe(403)
  expect((await (await deleting.live('/admin/roles')).call('remove', 3)).redirect).toBe('/')
  expect(await site.run(() => rep(Role).count(3))).toBe(0)
})
