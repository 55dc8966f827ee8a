import { records } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest } from '../../support/browser.ts'
import { adminSite, openAsAdmin } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)
const create = (resource, values) => site.run(() => records(resource).create(values))

browserTest(
  'a category is replaced as it is deleted, and comes back from the trash',
  async (open) => {
    const old = await create('blog.categories', { name: 'Woodwind' })
    const next = await create('blog.categories', { name: 'Reeds' })
    const { id } = await create('blog.articles', {
      title: 'Oboe',
      category: old.id,
      body: '[a](/nowhere) ![](/no.png)',
    })
    const page = await openAsAdmin(open, site, '/admin/categories')
    const press = (name) => page.getByRole('button', { name, exact: true }).click()

    await press('Delete “Woodwind”?')
    await page.getByRole('link', { name: 'Articles: Oboe' }).waitFor()
    await page.getByRole('combobox', { name: 'Replace it with' }).fill('ree')
    await page.getByRole('option', { name: 'Reeds' }).click()
    await press('Replace and delete')
    await page.getByText('“Woodwind” is in the trash.').waitFor()
    const { category } = await site.run(() => records('blog.articles').read(id))
    expect(String(category)).toBe(String(next.id))

    await page.getByRole('link', { name: 'Trash', exact: true }).click()
    await press('Restore “Woodwind”')
    await page.getByText('“Woodwind” is restored.').waitFor()
    await page.goto(`${site.url}/admin`)
    await page.getByText('The link to /nowhere leads nowhere.').waitFor()
  },
)
