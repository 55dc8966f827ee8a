import { records } from 'flute-cms'
import { expect, test } from 'vitest'
import { Application } from '../../../../core/app/application.ts'
import { siteFolder } from '../../../support/cli.ts'
import { DATABASES, emptyDatabase } from '../../../support/databases.ts'

async function within({ root }, variables, work) {
  const app = await Application.open({ root, variables })
  return app.run(work).finally(() => app.close())
}

test('the trash comes back on every database, and its ids are not handed out', async () => {
  const origin = siteFolder().withAssets()
  const publishedAt = new Date('2030-01-02T03:04:00Z')
  const id = await within(origin, {}, async () => {
    const articles = records('blog.articles')
    const article = await articles.create({ title: 'Ёлка 🎄', publishedAt })
    await articles.delete(articles.idOf(article))
    return article.id
  })
  await origin.flute('backup', 'site.tar.gz')

  for (const kind of DATABASES) {
    const variables = await emptyDatabase(kind)
    const folder = siteFolder({}, variables).withAssets()
    await folder.flute('restore', origin.path('site.tar.gz'))
    await within(folder, variables, async () => {
      await records('blog.articles').create({ title: 'Later' })
      expect(await records('blog.articles').trash.restore(id), kind).toMatchObject({
        record: { id, title: 'Ёлка 🎄', publishedAt },
        notes: [],
      })
    })
  }
}, 120_000)
