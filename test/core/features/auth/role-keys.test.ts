import { auth, draftOf, inject, layouts, records, users } from 'flute-cms'
import { expect, test } from 'vitest'
import { Database } from '../../../../core/database/database.ts'
import { Migrator } from '../../../../core/database/migrator.ts'
import reserveRoleKeys from '../../../../core/features/auth/migrations/0012-reserve-role-keys.ts'
import { siteFor } from '../../../support/sites.ts'

const MIGRATIONS = new Map([['0012', { load: async () => reserveRoleKeys }]])

const limitedTo = (role) => (layout) =>
  layout.add('main', { widget: 'text', visibility: { roles: [role] } })

test('an upgrade reserves the keys of deleted roles that layouts, revisions and drafts still name', async () => {
  const site = await siteFor({ modules: ['account', 'widgets'] })
  const keys = await site.run(async () => {
    await layouts().publish('site', limitedTo('published'))
    const { id } = await layouts().publish('site', limitedTo('revised'))
    await layouts().publish('site', (layout) => layout.remove(id))
    await auth().signIn(
      await users().create({ email: 'a@example.com', password: 'long enough', roles: ['admin'] }),
    )
    await draftOf(['site']).edit(([layout]) => limitedTo('drafted')(layout))

    await new Migrator(inject(Database).knex, 'upgrade', MIGRATIONS).migrate()
    const made = []
    for (const name of ['Published', 'Revised', 'Drafted', 'Unused'])
      made.push((await records('account.roles').create({ name })).key)
    return made
  })
  expect(keys).toEqual(['published-2', 'revised-2', 'drafted-2', 'unused'])
})
