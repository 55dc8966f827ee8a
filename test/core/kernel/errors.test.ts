import { describeError } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFor } from '../../support/sites.ts'

test("an error is placed in a module that came from npm, and not in a library's source", async () => {
  const site = await siteFor({ files: { 'node_modules/@a/shop/module.json': {} } })
  const files = ['driver/src/parser.ts', '@a/shop/provider.ts'].map(
    (name) => `${site.root}/node_modules/${name}`,
  )
  const stack = `Error: x\n${files.map((file) => `    at f (${file}:1:1)`).join('\n')}`
  expect(describeError(Object.assign(new Error('x'), { stack })).file).toBe(files[1])
})
