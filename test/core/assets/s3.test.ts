import { existsSync } from 'node:fs'
import { uploads } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { adminSite, picture, upload } from '../../support/panel.ts'
import { serviceFor } from '../../support/production.ts'
import { canRun, S3_KEYS } from '../../support/services.ts'
import { failureOf, siteFor } from '../../support/sites.ts'

describe.skipIf(!canRun('s3'))('an S3 bucket', () => {
  test('holds the uploads, and a backup carries them to a folder', async () => {
    const local = siteFolder()
    const s3 = await serviceFor('s3')
    const env = { S3_URL: s3.url, ...S3_KEYS }
    const site = await adminSite({ env })
    const image = await picture(600, 300).png().toBuffer()

    const [kept, dropped] = [(await upload(site, image)).json, (await upload(site, image)).json]
    await site.request('DELETE', `/admin/media/${dropped.id}`)
    expect([
      (await site.get(kept.address)).status,
      (await site.get(dropped.address)).status,
    ]).toEqual([200, 404])
    expect(existsSync(`${site.root}/storage/uploads`)).toBe(false)

    await siteFolder({}, env).flute('backup', local.path('site.tar.gz'), '--root', site.root)
    expect(await local.flute('restore', 'site.tar.gz')).toContain('2 uploads')
    expect(existsSync(local.path(`storage/uploads${kept.address}`))).toBe(true)

    await s3.stop()
    expect([(await upload(site, image)).status, (await site.get('/')).status]).toEqual([503, 200])
    expect((await failureOf(site.run(() => uploads().get('a.txt')))).message).toContain(
      'The S3 bucket cannot be reached',
    )
  })

  test('lists more files than one answer holds', async () => {
    const site = await siteFor({ env: { S3_URL: (await serviceFor('s3')).url, ...S3_KEYS } })
    const keys = Array.from({ length: 1010 }, (_, n) => `demo/${n}.txt`).sort()
    await site.run(async () => {
      for (const key of keys) await uploads().put(key, Buffer.from(key))
      expect((await uploads().keys()).sort()).toEqual(keys)
    })
  })

  test('names the setting that is wrong', async () => {
    const { url } = await serviceFor('s3')
    for (const [wrong, advice] of [
      [{ S3_SECRET_KEY: 'wrong' }, /SignatureDoesNotMatch\. Check .*S3_SECRET_KEY/],
      [{ S3_ACCESS_KEY: 'wrong' }, /InvalidAccessKeyId\. Check S3_ACCESS_KEY/],
      [{ S3_URL: `${url}-absent` }, /Check that the bucket in S3_URL exists/],
    ]) {
      const site = await siteFor({ env: { S3_URL: url, ...S3_KEYS, ...wrong } })
      for (const work of [() => uploads().put('a.txt', Buffer.from('a')), () => uploads().keys()])
        expect((await failureOf(site.run(work))).message).toMatch(advice)
    }
  })
})
