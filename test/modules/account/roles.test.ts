import { layouts, modules, records, rep, Role, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { addressOf, adminSite, errorsIn, press, save } from '../../support/panel.ts'
import { moduleFiles, provider, sharedSite } from '../../support/sites.ts'

const site = await adminSite(
  {
    modules: ['shop'],
    files: moduleFiles(
      'shop',
      {
        'provider.ts': provider(
          `this.addPermission('orders.ship', 'shop.ship'); this.addPermission('shop.' + 'take-refunds', 'Refund')`,
        ),
        'i18n/en/shop.json': { ship: 'Ship orders' },
        'i18n/ru/shop.json': { ship: 'Отправлять заказы', module: { name: 'Магазин' } },
      },
      { name: 'Shop' },
    ),
  },
  sharedSite,
)

async function createRole(Name) {
  await press(site, '/admin/roles/new', 'Create', { Name })
  return site.run(() => rep(Role).findOneOrFail({ name: Name }))
}

const limitWidgetTo = (key, text) =>
  site.run(() =>
    layouts().publish('path:/', (layout) =>
      layout.add('main', { widget: 'text', settings: { text }, visibility: { roles: [key] } }),
    ),
  )

test('no two roles share a name, in any case or language', async () => {
  const { id } = await createRole('Night Crew')
  for (const Name of ['administrator', 'АДМИНИСТРАТОР', ' night  CREW '])
    expect(errorsIn(await press(site, '/admin/roles/new', 'Create', { Name })), Name).toEqual([
      expect.stringContaining('already a role called'),
    ])
  expect(errorsIn(await save(site, `/admin/roles/${id}`, { name: 'Administrator' }))).toHaveLength(
    1,
  )
  expect((await save(site, `/admin/roles/${id}`, { name: 'Night crew' })).messages).toEqual([
    'Saved.',
  ])
})

test('deleting a role says who and what depend on it, by name only to those who could look', async () => {
  const { key } = await createRole('Bakers')
  await site.run(() =>
    users().create({
      name: 'Rosa',
      email: 'rosa@example.com',
      password: 'long enough',
      roles: [key],
    }),
  )
  await limitWidgetTo(key, 'For bakers')
  const { text } = await site.get('/admin/roles')
  expect(text).toContain('1 user will lose this role: Rosa.')
  expect(text).toContain('1 widget is limited to this role: Text on the home page.')

  const clerk = site.visitor()
  await clerk.signIn({ permissions: ['admin.access', 'roles.manage'] })
  const seen = (await clerk.get('/admin/roles')).text
  expect(seen).toMatch(/1 user will lose this role\..*1 widget is limited to this role\./s)
  expect(seen).not.toMatch(/Rosa|Text on/)
})

test("a new role with a deleted one's name does not see its widgets, and nor does anyone else", async () => {
  const old = await createRole('Members')
  await limitWidgetTo(old.key, 'The members’ code')
  const [former, newcomer] = [site.visitor(), site.visitor()]
  await former.signIn({ roles: [old.key] })
  expect((await former.get('/')).text).toContain('The members’ code')

  await site.run(() => records('account.roles').delete(old.id))
  await newcomer.signIn({ roles: [(await createRole('Members')).key] })
  for (const visitor of [former, newcomer, site.visitor()])
    expect((await visitor.get('/')).text).not.toContain('The members’ code')
})

test("a disabled module's permissions keep their labels, and say that it is off", async () => {
  const permissions = ['orders.ship', 'shop.take-refunds']
  const path = addressOf(await save(site, '/admin/roles/new', { name: 'Packers', permissions }))
  await site.run(() => modules().disable('shop'))
  const form = await site.form(path)
  expect(form.value('Permissions')).toEqual(permissions)
  const { text } = await site.get(path)
  expect(text).toContain('Ship orders (the Shop module is off)')
  expect(text).toContain('Shop: take refunds (its module is off or gone)')
  expect((await site.get(path, { headers: { 'accept-language': 'ru' } })).text).toContain(
    'Отправлять заказы (модуль «Магазин» выключен)',
  )
})
