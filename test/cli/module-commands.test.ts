import { existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { moduleFiles, provider } from '../support/sites.ts'

test("a module's command works in a folder with no database, and a slip makes none", async () => {
  const folder = siteFolder()
  expect((await folder.attempt('blgo:seed')).stderr).toContain('unknown command')
  expect(existsSync(folder.path('storage'))).toBe(false)
  expect(await folder.flute('blog:seed', '--articles', '2')).toContain('2')
})

test('a command says that its module is not installed, and has no time limit once it is', async () => {
  const slowly = `() => new Promise((done) => setTimeout(done, 200)).then(() => console.log('Finished'))`
  const folder = siteFolder({
    'flute.config.json': { app: { callTimeLimit: 0.05 } },
    ...moduleFiles('demo', {
      'installer.ts': `export default { install: ${slowly} }`,
      'provider.ts': provider(`
        this.listen('demo.asked', ${slowly})
        this.addCommand({ name: 'demo:ask', description: 'Ask', run: () => emit('demo.asked', {}) })`),
    }),
  })
  expect((await folder.attempt('demo:ask')).stderr).toMatch(
    /"demo" is not installed.*module:install demo/s,
  )
  expect(await folder.flute('module:install', 'demo')).toContain('Finished')
  expect(await folder.flute('demo:ask')).toContain('Finished')
})
