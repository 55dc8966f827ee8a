import { renderString } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFor } from '../../support/sites.ts'

test("a text's heading can be the page's main one", async () => {
  const site = await siteFor({ modules: ['widgets'] })
  const text = (main) =>
    site.render(renderString(`{{ widget('text', { title: 'Us', main }) }}`, { main }))
  expect(await text(true)).toMatch(/<h1.*>Us<\/h1>/)
  expect(await text(undefined)).toMatch(/<h2.*>Us<\/h2>/)
})
