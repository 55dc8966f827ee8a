import { once } from 'node:events'
import { readFileSync, symlinkSync } from 'node:fs'
import { createServer } from 'node:net'
import semver from 'semver'
import { expect, onTestFinished, test } from 'vitest'
import { PROJECT, run, siteFolder } from '../../support/cli.ts'
import { freePort } from '../../support/services.ts'
import { moduleFiles, routes, siteFor, sql } from '../../support/sites.ts'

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
  [{ REDIS_URL: 'redis://:hunter22%@127.0.0.1' }, 'write % as %25'],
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

test('so does a Node that `engines` does not admit', async () => {
  const { engines } = JSON.parse(readFileSync(`${PROJECT}/package.json`, 'utf8'))
  const runAs = (version, file) => {
    const pose = `data:text/javascript,Object.defineProperty(process.versions, 'node', { value: '${version}' })`
    return run(process.execPath, ['--import', pose, `${PROJECT}/bin/${file}`])
  }
  for (const version of [
    '18.20.0',
    '20.18.3',
    '20.19.0',
    '21.7.3',
    '22.11.0',
    '22.12.0',
    '26.0.0',
  ]) {
    const { status } = await runAs(version, 'check-node.js')
    expect([version, status === 0]).toEqual([version, semver.satisfies(version, engines.node)])
  }
  expect((await runAs('22.11.0', 'flute.js')).stderr).toMatch(
    /^Flute cannot run on Node 22.11.0.*22.12/,
  )
})

test('links that lead in circles do not stop `flute dev`, which still sees an edit', async () => {
  const saying = (word) =>
    moduleFiles('demo', {
      'routes.ts': routes(`router.get('/word', () => '${word}')`),
      'views/a.edge': '',
    })
  const folder = siteFolder(saying('before'))
  for (const [link, target] of [
    ['self', 'self'],
    ['views/here', '.'],
    ['views/up', '..'],
  ])
    symlinkSync(target, folder.path(`modules/demo/${link}`))
  await folder.flute('module:install', 'demo')
  const server = await folder.serve('dev')
  expect(await server.text('/word')).toBe('before')
  folder.write(saying('after'))
  await expect.poll(() => server.text('/word')).toBe('after')
})
