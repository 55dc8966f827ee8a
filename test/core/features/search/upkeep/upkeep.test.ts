import { pages } from 'flute-cms'
import { expect, onTestFinished, test, vi } from 'vitest'
import { moduleFiles, provider, routes, siteFor } from '../../../../support/sites.ts'

test('a search that cannot finish the index says so, and leaves the rest to a job', async () => {
  const site = await siteFor({ modules: ['blog', 'search'] })
  await site.command('blog:seed --articles 250')
  // Each look at the clock is a second later, so the search runs out of time.
  const [now, start] = [Date.now, Date.now()]
  let looks = 0
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => {
    const isIndexing = new Error().stack.includes('search-index')
    return isIndexing ? start + 1000 * looks++ : now()
  })
  onTestFinished(() => clock.mockRestore())
  expect((await site.get('/search?q=reed')).text).toContain('some results may be missing')
  clock.mockRestore()
  await site.runJobs({ at: new Date(start + 1000 * looks) })
  const { text } = await site.get('/search?q=reed')
  expect(text).toContain('More than 100 results')
  expect(text).not.toContain('may be missing')
  expect((await site.command('search:rebuild')).output).toMatch(/index: 25\d\./)
  expect((await site.command('check')).output).not.toMatch(/search/i)
})

test('the page and the widget give way to the site’s own, and the check tells of that and of a misspelt field', async () => {
  const site = await siteFor()
  await site.run(() => pages().save({ title: 'How to search', path: '/search', published: true }))
  expect((await site.command('module:install search')).status).toBe(0)
  expect((await site.get('/search')).text).toContain('How to search')
  await site.write(
    moduleFiles('own', {
      'provider.ts': provider(`
        this.addPermission('own.manage', 'Manage')
        this.addResource({ name: 'own.people', path: '/admin/people', permission: 'own.manage', label: 'People', create: 'New', icon: 'box',
          entity: User, columns: { name: { label: 'Name' } }, fields: { name: { type: 'text', label: 'Name' } }, searchable: { fields: ['nmae'] } })`),
      'routes.ts': routes(`router.get('/search', () => 'Our own page')`),
      'widgets/search.ts': `export default defineWidget({ name: 'search', title: 'Own', render: () => 'Our own widget' })`,
    }),
  )
  expect((await site.command('module:install own')).status).toBe(0)
  expect((await site.get('/search?q=a')).text).toBe('Our own page')
  expect(await site.renderWidget('search')).toContain('Our own widget')
  const { status, output } = await site.command('check')
  expect(status, output).toBe(0)
  expect(output).toContain('/search')
  expect(output).toContain('searchable by "nmae", which is none of its fields')
})
