import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { uploads } from 'flute-cms'
import { describe, expect, onTestFinished, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { adminSite, picture, upload } from '../../support/panel.ts'
import { serviceFor } from '../../support/production.ts'
import { canRun, S3_KEYS } from '../../support/services.ts'
import { failureOf, siteFor } from '../../support/sites.ts'

/** A proxy before a bucket. `meddle` may answer a request itself, and then gives something truthy. */
async function proxyTo(bucket, meddle) {
  const { port, pathname } = new URL(bucket)
  const server = createServer((asked, answer) => {
    if (meddle(asked, answer)) return
    const { method, url: path, headers } = asked
    const relay = (reply) => reply.pipe(answer.writeHead(reply.statusCode, reply.headers))
    asked.pipe(request({ host: '127.0.0.1', port, method, path, headers }, relay))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}${pathname}`
}

const refuse = (answer, status, code) =>
  answer.writeHead(status).end(`<Error><Code>${code}</Code></Error>`)

const siteAt = (S3_URL) => siteFor({ env: { S3_URL, ...S3_KEYS } })

describe.skipIf(!canRun('s3'))('an S3 bucket', () => {
  test('holds the uploads, and a backup carries them to a folder', async () => {
    const local = siteFolder()
    const s3 = await serviceFor('s3')
    const env = { S3_URL: `${s3.url}/sites/my site/`, ...S3_KEYS }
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
    const { url } = await serviceFor('s3')
    await (await siteAt(url)).run(() => uploads().put('one-more/a.txt', Buffer.from('a')))
    const site = await siteAt(`${url}/one`)
    const keys = Array.from({ length: 1010 }, (_, n) => `demo/${n}.txt`).sort()
    await site.run(async () => {
      for (const key of keys) await uploads().put(key, Buffer.from(key))
      expect((await uploads().keys()).sort()).toEqual(keys)
    })
  })

  test('takes a folder with any signs in its name', async () => {
    const { url } = await serviceFor('s3')
    await (await siteAt(`${url}/a`)).run(() => uploads().put('other.txt', Buffer.from('a')))
    for (const folder of ["a(1)'s", 'b+c=d,e', 'сайт']) {
      const site = await siteAt(`${url}/${folder}`)
      await site.run(() => uploads().put('a.txt', Buffer.from(folder)))
      expect(String(await site.run(() => uploads().get('a.txt')))).toBe(folder)
      expect(await site.run(() => uploads().keys())).toEqual(['a.txt'])
    }
  })

  test('is asked again after a passing fault, five times in all', async () => {
    let faults = []
    const site = await siteAt(
      await proxyTo((await serviceFor('s3')).url, (_, answer) => faults.shift()?.(answer)),
    )
    const slowDown = (answer) => refuse(answer, 503, 'SlowDown')
    const broken = (answer) => refuse(answer, 500, 'InternalError')
    const cutOff = (answer) => (
      answer.writeHead(200, { 'content-length': 9 }).write('a', () => answer.destroy()),
      true
    )
    const despite = (some, work) => ((faults = some), site.run(work))

    await despite([slowDown, broken], () => uploads().put('a.txt', Buffer.from('whole')))
    expect(String(await despite([cutOff, broken], () => uploads().get('a.txt')))).toBe('whole')
    expect(await despite([slowDown], () => uploads().keys())).toEqual(['a.txt'])
    await despite([broken], () => uploads().delete('a.txt'))
    expect(await despite([], () => uploads().get('a.txt'))).toBeUndefined()

    const failure = await failureOf(despite(Array(6).fill(slowDown), () => uploads().get('a.txt')))
    expect([failure.message, faults.length]).toEqual([expect.stringContaining('SlowDown'), 1])
    await failureOf(
      despite([(answer) => refuse(answer, 403, 'AccessDenied')], () => uploads().get('a.txt')),
    )
  })

  test('named in the host is listed from its folder', async () => {
    const listing =
      '<ListBucketResult><Contents><Key>folder/a.txt</Key></Contents></ListBucketResult>'
    // At any other path, such a server gives the empty file that marks a folder.
    const answerAsHost = ({ url }, answer) =>
      answer.end(/^\/\?.*prefix=folder%2F/.test(url) ? listing : '')
    const site = await siteAt(await proxyTo('http://127.0.0.1/folder', answerAsHost))
    expect(await site.run(() => uploads().keys())).toEqual(['a.txt'])
  })

  test('gives no backup unless it is whole', async () => {
    const { url } = await serviceFor('s3')
    const site = await adminSite({ env: { S3_URL: url, ...S3_KEYS } })
    const key = (await upload(site, await picture().png().toBuffer())).json.address.slice(1)
    await site.run(() => uploads().put('a.txt', Buffer.from('a')))
    const losing = await proxyTo(
      url,
      (asked, answer) => asked.url.endsWith('a.txt') && refuse(answer, 404, 'NoSuchKey'),
    )

    for (const [S3_URL, words] of [
      [`${url}-absent`, 'Check that the bucket in S3_URL exists'],
      [`${url}-absent/folder`, 'Check that the bucket in S3_URL exists'],
      [`${url}/wrong-folder`, `cannot be read: ${key}.`],
      ['', `cannot be read: ${key}.`],
      [losing, 'cannot be read: a.txt.'],
    ]) {
      const folder = siteFolder({}, { S3_URL, ...S3_KEYS })
      const { status, stderr } = await folder.attempt(
        'backup',
        folder.path('a.tar.gz'),
        '--root',
        site.root,
      )
      expect([status, stderr, existsSync(folder.path('a.tar.gz'))]).toEqual([
        1,
        expect.stringContaining(words),
        false,
      ])
    }

    const folder = siteFolder({}, { S3_URL: losing, ...S3_KEYS })
    const { status, output } = await folder.attempt(
      'backup',
      '--allow-missing',
      '--root',
      site.root,
    )
    expect([status, output]).toEqual([
      0,
      expect.stringMatching(/1 upload .*cannot be read: a.txt/s),
    ])
  })

  test('takes the uploads of a folder through a backup', async () => {
    const site = await adminSite()
    const { address } = (await upload(site, await picture().png().toBuffer())).json
    const env = { S3_URL: (await serviceFor('s3')).url, ...S3_KEYS }
    const file = `${site.root}/a.tar.gz`
    await siteFolder().flute('backup', file, '--root', site.root)
    await siteFolder({}, env).flute('restore', file, '--force', '--root', site.root)
    expect(await (await siteAt(env.S3_URL)).run(() => uploads().keys())).toEqual([address.slice(1)])
  })

  test('names the setting that is wrong', async () => {
    const { url } = await serviceFor('s3')
    for (const [wrong, advice] of [
      [{ S3_SECRET_KEY: 'wrong' }, /SignatureDoesNotMatch\. Check .*S3_SECRET_KEY/],
      [{ S3_ACCESS_KEY: 'wrong' }, /InvalidAccessKeyId\. Check S3_ACCESS_KEY/],
      [{ S3_URL: `${url}-absent` }, /Check that the bucket in S3_URL exists/],
    ]) {
      const site = await siteFor({ env: { S3_URL: url, ...S3_KEYS, ...wrong } })
      for (const work of [
        () => uploads().put('a.txt', Buffer.from('a')),
        () => uploads().get('a.txt'),
        () => uploads().keys(),
      ])
        expect((await failureOf(site.run(work))).message).toMatch(advice)
    }
  })
})
