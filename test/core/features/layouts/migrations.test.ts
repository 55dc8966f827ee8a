import { EntityManager, inject, layouts, pages } from 'flute-cms'
import { expect, test } from 'vitest'
import { MigrationSteps } from '../../../../core/database/migration.ts'
import groupRevisions from '../../../../core/features/layouts/migrations/0009-group-revisions.ts'
import followExceptedPages from '../../../../core/features/pages/migrations/0010-follow-excepted-pages.ts'
import { headingsOf, placeTexts } from '../../../support/editor.ts'
import { adminSite } from '../../../support/panel.ts'
import { sharedSite, sql } from '../../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const migrate = (Migration) =>
  site.run(() => new Migration(new MigrationSteps(inject(EntityManager).getKnex())).up())

test('revisions that one admin published at one moment become one entry of the history', async () => {
  await site.run(() => pages().save({ title: 'Menu', published: true }))
  const editor = await site.live('/admin/editor?page=/menu', 'page-editor')
  for (const scopes of [['site', 'path:/menu'], ['path:/menu']]) {
    for (const scope of scopes) await editor.send({ writes: { scope }, call: 'add("spacer")' })
    await editor.call('publish')
  }
  await sql(site, 'update flute_layout_revisions set publication = null')
  await migrate(groupRevisions)
  const revisions = await site.run(() => layouts().revisions(['site', 'path:/menu']))
  const publications = revisions.map(({ publication }) => publication)
  expect(publications.map((each) => publications.indexOf(each))).toEqual([0, 1, 1, 3])
})

test('an exception that names a former address names its page again, in drafts and their steps too', async () => {
  await site.run(async () =>
    pages().save({ path: '/новый' }, await pages().save({ title: 'Old', published: true })),
  )
  await placeTexts(site, 'site', 'footer', ['Banner'], {
    visibility: { except: ['old/', '/old/*'] },
  })
  const editor = await site.live('/admin/editor', 'page-editor')
  await editor.call('resize', 'Banner', 6)
  const address = encodeURI('/новый')
  expect(headingsOf(await site.visitor().get(address))).toContain('Banner')

  await migrate(followExceptedPages)
  const { visibility } = (await site.run(() => layouts().get('site'))).find('Banner').placement
  expect(visibility.except).toEqual(['/новый', '/old/*'])
  expect(headingsOf(await site.get(`${address}?preview-layout=draft`))).not.toContain('Banner')
  await editor.call('revert', 'undo')
  expect((await editor.call('publish')).messages).toEqual(['There was nothing to publish.'])
})
