import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { siteFolder } from '../../support/cli.ts'
import { freePort } from '../../support/services.ts'
import { siteFor, sql } from '../../support/sites.ts'

async function expectRefusal(folder, flags, sentence) {
  const { status, stderr } = await folder.attempt('serve', ...flags)
  expect([status, stderr.split('\n')[0]]).toEqual([1, expect.stringContaining(sentence)])
  expect(stderr.trim().split('\n').length, stderr).toBeLessThan(3)
  expect(stderr).not.toContain('hunter22')
}

test.each([
  [{ DATABASE_URL: 'postgres://me:hunter22#@host/name' }, 'DATABASE_URL must be like'],
  [{ DATABASE_URL: 'oracle://me:hunter22@host/name' }, 'DATABASE_URL must be like'],
  [{ REDIS_URL: 'localhost:6379' }, 'REDIS_URL must be like'],
  [{ S3_URL: 'https://s3.example.com/bucket' }, 'S3_URL needs S3_ACCESS_KEY'],
  [{ TRUSTED_PROXIES: 'nginx' }, 'TRUSTED_PROXIES must list'],
  [{ APP_KEY: 'hunter22' }, 'APP_KEY must have at least 16'],
])('the setting %j stops the start with one sentence', (settings, sentence) =>
  expectRefusal(siteFolder({}, settings), ['--port', '0'], sentence),
)

test('so does a database that is not there', async () => {
  const DATABASE_URL = `postgresql://me:hunter22@127.0.0.1:${await freePort()}/name`
  await expectRefusal(
    siteFolder({}, { DATABASE_URL }),
    ['--port', '0'],
    'The database cannot be reached',
  )
})

test('so does a busy port, once however many workers there are', async () => {
  const other = createServer().listen(0, '127.0.0.1')
  await once(other, 'listening')
  onTestFinished(() => other.close())
  await expectRefusal(
    siteFolder(),
    ['--port', String(other.address().port), '--workers', '3'],
    'another program is using that port',
  )
})

test('so does a database from a newer Flute', async () => {
  const site = await siteFor()
  await sql(
    site,
    `insert into flute_migrations (owner, name, applied_at) values ('flute', '9999-future', 0)`,
  )
  await expectRefusal(
    siteFolder(),
    ['--port', '0', '--root', site.root],
    'belongs to a newer Flute',
  )
})
