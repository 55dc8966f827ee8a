import { once } from 'node:events'
import { existsSync, rmSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { DATABASES, emptyDatabase } from '../../support/databases.ts'
import { picture, upload } from '../../support/panel.ts'
import { preparedSite, RemoteVisitor } from '../../support/production.ts'
import { migration, moduleFiles, routes } from '../../support/sites.ts'

/** Tells the test that the install has come this far, and waits there if that is where it is to be killed. */
const stage = (name) => `{ const fs = await import('node:fs')
  if (fs.existsSync('stop-at-${name}')) { fs.writeFileSync('reached', ''); await new Promise((done) => setTimeout(done, 60000)) } }`

const SHOP = moduleFiles('shop', {
  'migrations/1.ts':
    migration(`await this.table('shop_a').addColumn('id', 'primary').create(); ${stage('create')}
    await this.table('shop_b').addColumn('id', 'primary').addColumn('a_id', 'integer').addForeignKey('a_id', 'shop_a').create()`),
  'migrations/2.ts': migration(
    `await this.table('shop_a').addColumn('name', 'string', { default: '' }).addIndex(['name']).update(); ${stage('alter')}`,
  ),
  'installer.ts': `export default { async install() { await inject(EntityManager).execute("insert into shop_a (name) values ('sample')"); ${stage('installer')} } }`,
  'routes.ts': routes(
    `router.get('/shop', () => inject(EntityManager).execute('select name from shop_a'))`,
  ),
})

describe.each(DATABASES)('kill -9 on %s', (kind) => {
  test('loses no acknowledged publish or upload, and leaves nothing half applied', async () => {
    const folder = await preparedSite(await emptyDatabase(kind), SHOP)
    const image = await picture(700, 500).png().toBuffer()
    let server = await folder.serve()
    const admin = await new RemoteVisitor(server).signIn()
    const [texts, images] = [[], []]
    let sent = 0

    const moments = { create: 0, alter: 37, installer: 111 }
    for (const [point, delay] of Object.entries(moments)) {
      folder.write({ [`stop-at-${point}`]: '' })
      const install = folder.start('module:install', 'shop')
      await expect.poll(() => existsSync(folder.path('reached'))).toBe(true)
      install.kill('SIGKILL')
      await once(install, 'exit')
      for (const name of ['reached', `stop-at-${point}`]) rmSync(folder.path(name))

      const publishing = async () => {
        for (;;) {
          const text = `note-${sent++}-`
          expect((await admin.post('/remote/publish', { form: { text } })).status).toBe(204)
          texts.push(text)
          await sleep(10)
        }
      }
      const uploading = async () => {
        for (;;) images.push((await upload(admin, image)).json.address)
      }
      const before = { texts: texts.length, images: images.length }
      const work = Promise.allSettled([publishing(), uploading()])
      await expect
        .poll(() => texts.length > before.texts && images.length > before.images, { interval: 10 })
        .toBe(true)
      // This waits for nothing: it moves the kill to another point of the work.
      await sleep(delay)
      await server.stop('SIGKILL')
      expect((await work).map(({ reason }) => reason.name)).toEqual(['TypeError', 'TypeError'])
      admin.at((server = await folder.serve()))
      expect(await server.status('/shop')).toBe(404)
    }

    const shown = (await server.text('/')).match(/note-\d+-/g)
    expect(shown).toEqual(expect.arrayContaining(texts))
    // Each publish changes two layouts.
    expect(shown.filter((text) => shown.filter((each) => each === text).length !== 2)).toEqual([])
    const listed = (await admin.get('/admin/media')).text.match(/\/media\/[0-9a-f]{24}[\w.-]+/g)
    for (const address of new Set([...images, ...listed]))
      expect(await server.status(address), address).toBe(200)

    await folder.flute('module:install', 'shop')
    await expect.poll(() => server.text('/shop')).toBe('[{"name":"sample"}]')
  })
})
