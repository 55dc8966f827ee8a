import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { browserTest } from '../../support/browser.ts'
import { siteFolder } from '../../support/cli.ts'

browserTest(
  'flute dev reloads the page on changes to templates, phrases, styles and code',
  async (open) => {
    const folder = siteFolder()
    const server = await folder.serve('dev')
    await folder.flute('generate:module', 'Shop')
    await folder.flute('module:install', 'shop')
    await expect.poll(() => server.status('/shop')).toBe(200)
    const page = await open()
    await page.goto(`${server.url}/shop`)
    const edit = (name, from, to) => {
      const file = `modules/shop/${name}`
      folder.write({ [file]: readFileSync(folder.path(file), 'utf8').replace(from, to) })
    }

    edit('views/pages/index.edge', '</header>', '</header> Edited view')
    await page.getByText('Edited view').waitFor()
    edit('i18n/en/shop.json', 'Add a route', 'Edited phrase')
    await page.getByText('Edited phrase').waitFor()
    edit('assets/shop.scss', 'display: grid', 'display: table')
    await page.waitForFunction(
      `getComputedStyle(document.querySelector('.shop-steps')).display === 'table'`,
    )
    edit('controllers/shop-controller.ts', 'views/pages/index.edge', 'Edited code')
    await page.getByText('Edited code').waitFor()

    edit('views/pages/index.edge', 'Edited view', '@if(a)')
    await page.getByRole('heading', { name: 'The @if opened on line 9 is never closed.' }).waitFor()
    edit('views/pages/index.edge', '@if(a)', 'Mended view')
    await page.getByText('Mended view').waitFor()

    edit('controllers/shop-controller.ts', 'const steps =', 'const steps = =')
    await page
      .getByText(/shop-controller\.ts:\d+:\d+/)
      .first()
      .waitFor()
    edit('controllers/shop-controller.ts', '= =', '=')
    await page.getByText('Mended view').waitFor()
    expect(await server.status('/up')).toBe(200)
  },
)
