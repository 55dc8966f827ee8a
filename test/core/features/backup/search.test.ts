import { records, siteSearch } from 'flute-cms'
import { expect, test } from 'vitest'
import { Application } from '../../../../core/app/application.ts'
import { readArchive } from '../../../../core/features/backup/archive.ts'
import { siteFolder } from '../../../support/cli.ts'
import { DATABASES, emptyDatabase } from '../../../support/databases.ts'

async function within({ root }, variables, work) {
  const app = await Application.open({ root, variables })
  return app.run(work).finally(() => app.close())
}
const write = (title) => records('blog.articles').create({ title, status: 'published' })
const herons = async () => (await siteSearch().find('heron')).items.map(({ title }) => title)

test('the index is not backed up, and after a restore on any database has only what was restored', async () => {
  const origin = siteFolder().withAssets()
  await within(origin, {}, async () => {
    await write('Héron, kept')
    expect(await herons()).toEqual(['Héron, kept'])
  })
  await origin.flute('backup', 'site.tar.gz')
  const backup = origin.path('site.tar.gz')
  for await (const [name] of readArchive(backup)) expect(name).not.toContain('flute_search')

  for (const kind of DATABASES) {
    const variables = await emptyDatabase(kind)
    const folder = siteFolder({}, variables).withAssets()
    await within(folder, variables, async () => {
      await write('Heron, replaced')
      expect(await herons(), kind).toEqual(['Heron, replaced'])
    })
    await folder.flute('restore', backup, '--force')
    expect(await within(folder, variables, herons), kind).toEqual(['Héron, kept'])
  }
}, 120_000)
