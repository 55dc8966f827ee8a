import { existsSync } from 'node:fs'
import { uploads } from 'flute-cms'
import S3rver from 's3rver'
import { expect, onTestFinished, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { adminSite, picture, upload } from '../support/panel.ts'
import { failureOf } from '../support/sites.ts'

test('uploads live in an S3 bucket, and a backup carries them to a folder', async () => {
  const local = siteFolder()
  const s3 = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory: siteFolder().root,
    configureBuckets: [{ name: 'site' }],
  })
  const { port } = await s3.run()
  onTestFinished(() => s3.httpServer?.listening && s3.close())
  const env = {
    S3_URL: `http://127.0.0.1:${port}/site`,
    S3_ACCESS_KEY: 'S3RVER',
    S3_SECRET_KEY: 'S3RVER',
  }
  const site = await adminSite({ env })
  const image = await picture(600, 300).png().toBuffer()

  const [kept, dropped] = [(await upload(site, image)).json, (await upload(site, image)).json]
  await site.request('DELETE', `/admin/media/${dropped.id}`)
  expect([(await site.get(kept.address)).status, (await site.get(dropped.address)).status]).toEqual(
    [200, 404],
  )
  expect(existsSync(`${site.root}/storage/uploads`)).toBe(false)

  await siteFolder({}, env).flute('backup', local.path('site.tar.gz'), '--root', site.root)
  expect(await local.flute('restore', 'site.tar.gz')).toContain('2 uploads')
  expect(existsSync(local.path(`storage/uploads${kept.address}`))).toBe(true)

  s3.httpServer.closeAllConnections()
  await s3.close()
  expect([(await upload(site, image)).status, (await site.get('/')).status]).toEqual([503, 200])
  expect((await failureOf(site.run(() => uploads().get('a.txt')))).message).toContain(
    'The S3 bucket cannot be reached',
  )
})
