import { records, transaction } from 'flute-cms'
import { expect, test } from 'vitest'
import { Application } from '../../../../core/app/application.ts'
import { checkSite } from '../../../../core/check/check.ts'
import { emptyDatabase } from '../../../support/databases.ts'
import { demo, failureOf, provider, siteFor, warningsOf } from '../../../support/sites.ts'

test('a misspelt key, searched field or option of a transaction is named', async () => {
  const resource = `this.addResource({ name: 'demo.roles', path: '/admin/demo', entity: Role, permission: 'roles.manage', label: 'Roles',
    create: 'New', icon: 'package', columns: { name: { label: 'Name' } }, fields: {}, search: ['nmae'], formerAddress: true })`
  const env = await emptyDatabase()
  const site = await siteFor({
    ...demo({ 'provider.ts': provider(resource) }, { modules: ['account'] }),
    env,
  })
  const app = await Application.open({ root: site.root, variables: env, bundled: [] })
  const { warnings } = await checkSite(app).finally(() => app.close())
  expect(warnings.map(({ hint }) => hint).filter((hint) => hint.startsWith('Did'))).toEqual([
    'Did you mean "formerAddresses"?',
    'Did you mean "name"?',
  ])
  expect(
    await failureOf(site.run(() => records('demo.roles').list({ search: 'a' }))),
  ).toMatchObject({ code: 'E_SEARCH' })

  await site.run(() => transaction(() => {}, { key: 'a' }))
  expect(warningsOf(site)).toEqual(['transaction() has no option "key". It has: lock.'])
})
