import { execFileSync } from 'node:child_process'
import { chmodSync, chownSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { EntityManager, inject, settings, transaction } from 'flute-cms'
import { createTestSite } from 'flute-cms/testing'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { STORAGE } from '../../../../core/app/features.ts'
import { Changes } from '../../../../core/cache/changes.ts'
import { Database } from '../../../../core/database/database.ts'
import { select } from '../../../../core/database/dialects/dialect.ts'
import { SitePaths } from '../../../../core/kernel/paths.ts'
import { SiteVariables } from '../../../../core/kernel/variables/site-variables.ts'
import { emptyDatabase, SERVERS } from '../../../support/databases.ts'
import {
  ask,
  createDatabase,
  freePort,
  NOBODY,
  programAt,
  startService,
} from '../../../support/services.ts'
import { demo, migration, siteFor, sql, warningsOf } from '../../../support/sites.ts'

const folder = mkdtempSync(path.join(tmpdir(), 'flute-tls-'))
afterAll(() => rmSync(folder, { recursive: true }))

function certify(name, ...more) {
  const key = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'.split(' ')
  const files = ['-keyout', `${name}.key`, '-out', `${name}.pem`]
  const options = { cwd: folder, stdio: 'ignore' }
  execFileSync(
    'openssl',
    ['req', '-x509', ...key, ...files, '-subj', `/CN=${name}`, ...more],
    options,
  )
  if (NOBODY.uid) chownSync(path.join(folder, `${name}.key`), NOBODY.uid, NOBODY.gid)
}

const signed = (names) => `-CA ca.pem -CAkey ca.key -addext subjectAltName=${names}`.split(' ')

const TLS_FLAGS = {
  postgresql: (name) => [
    '--ssl=on',
    `--ssl_cert_file=${folder}/${name}.pem`,
    `--ssl_key_file=${folder}/${name}.key`,
    `--ssl_ca_file=${folder}/ca.pem`,
  ],
  mariadb: (name) => [`--ssl-cert=${folder}/${name}.pem`, `--ssl-key=${folder}/${name}.key`],
}

const ENCRYPTED = {
  postgresql: 'select ssl as yes from pg_stat_ssl where pid = pg_backend_pid()',
  mariadb: `select variable_value <> '' as yes from information_schema.session_status where variable_name = 'ssl_cipher'`,
}

async function selectAt(DATABASE_URL, statement, variables = {}) {
  const paths = new SitePaths(folder)
  const database = Database.open(
    new SiteVariables(path.join(folder, '.env'), { DATABASE_URL, ...variables }),
    paths,
    new Changes(),
    STORAGE,
    () => {},
  )
  return select(database.knex, statement).finally(() => database.close())
}

/** `tls`, `plain`, or the error. */
const outcomeOf = (url) =>
  selectAt(url, ENCRYPTED[url.split(':')[0]]).then(
    ([{ yes }]) => (Number(yes) ? 'tls' : 'plain'),
    (error) => error.message,
  )

describe.skipIf(!programAt('openssl')).each(SERVERS)('%s with TLS and few connections', (kind) => {
  let service
  beforeAll(async () => {
    chmodSync(folder, 0o755)
    for (const name of ['ca', 'stranger']) certify(name)
    certify('server', ...signed('DNS:localhost'))
    service = await startService(kind, [...TLS_FLAGS[kind]('server'), '--max_connections=10'])
    return () => service.remove()
  })

  const UNCHECKED = /sslrootcert=<file>.*sslmode=verify-ca.*sslmode=no-verify/
  test.each([
    ['127.0.0.1', '', kind === 'postgresql' ? /^tls/ : /^plain/],
    ['127.0.0.1', 'sslmode=disable', /^plain/],
    ['127.0.0.1', 'sslmode=allow', /^plain/],
    ['127.0.0.1', 'sslmode=prefer', /^tls/],
    ['127.0.0.1', 'sslmode=no-verify', /^tls/],
    ['localhost', 'sslmode=require', UNCHECKED],
    ['localhost', 'ssl=true', UNCHECKED],
    ['localhost', 'ssl=true&sslrootcert=ca.pem', /^tls/],
    ['localhost', 'sslmode=verify-full&sslrootcert=ca.pem', /^tls/],
    ['localhost', 'sslmode=verify-full&sslrootcert=system', UNCHECKED],
    ['127.0.0.1', 'sslmode=verify-full&sslrootcert=ca.pem', UNCHECKED],
    ['127.0.0.1', 'sslmode=verify-ca&sslrootcert=ca.pem', /^tls/],
    ['127.0.0.1', 'sslmode=verify-ca&sslrootcert=stranger.pem', UNCHECKED],
    ['127.0.0.1', 'sslrootcert=absent.pem', /sslrootcert of DATABASE_URL cannot be read/],
    ['localhost', 'sslmode=maybe', UNCHECKED],
    ['localhost', 'sslmode=maybe&sslrootcert=ca.pem', /^tls/],
    ['127.0.0.1', 'sslmode=no-verify&sslrootcert=absent.pem&sslkey=absent.key', /^tls/],
    ['127.0.0.1', 'ssl=off&connect_timeout=10s&port=usual&note=%ff', /^plain/],
    ...(kind === 'mariadb'
      ? [
          ['localhost', 'ssl-mode=VERIFY_IDENTITY&ssl-ca=ca.pem', /^tls/],
          ['127.0.0.1', 'ssl-mode=REQUIRED', /^tls/],
        ]
      : []),
  ])('%s with "%s"', async (host, query, expected) => {
    expect(await outcomeOf(`${service.url.replace('127.0.0.1', host)}?${query}`)).toMatch(expected)
  })

  test('a certificate for an IP address is checked against that address', async () => {
    certify('numbered', ...signed('IP:127.0.0.1'))
    const other = await startService(kind, TLS_FLAGS[kind]('numbered'))
    onTestFinished(() => other.remove())
    expect(await outcomeOf(`${other.url}?sslmode=verify-full&sslrootcert=ca.pem`)).toBe('tls')
  })

  test.runIf(kind === 'postgresql')("the client's certificate is shown", async () => {
    certify('client', ...signed('DNS:client'))
    const url = `${service.url}?sslrootcert=ca.pem&sslcert=client.pem&sslkey=client.key`
    expect(
      await selectAt(url, 'select client_dn from pg_stat_ssl where pid = pg_backend_pid()'),
    ).toEqual([{ client_dn: '/CN=client' }])
  })

  test("at the server's limit, work waits for the connections that there are", async () => {
    const DATABASE_URL = await createDatabase(service.url)
    const site = await siteFor({ env: { DATABASE_URL, DATABASE_POOL_SIZE: '30' } })
    const pause = `select ${kind === 'mariadb' ? 'sleep' : 'pg_sleep'}(0.2)`
    expect(await Promise.all(Array.from({ length: 60 }, () => sql(site, pause)))).toHaveLength(60)
    expect(warningsOf(site)).toEqual([expect.stringContaining('Lower DATABASE_POOL_SIZE')])
  })
})

describe.each(SERVERS)('%s without TLS', (kind) => {
  test('prefer falls back, require says what to write, and hosts are tried in turn', async () => {
    const { DATABASE_URL: url } = await emptyDatabase(kind)
    const { port, pathname } = new URL(url)
    expect(await outcomeOf(`${url}?sslmode=prefer`)).toBe('plain')
    expect(await outcomeOf(`${url}?ssl=true`)).toContain('write sslmode=disable')
    expect(await outcomeOf(url.replace('@', `@127.0.0.1:${await freePort()},`))).toBe('plain')
    const query = `host=127.0.0.1&port=${port}&user=flute&dbname=${pathname.slice(1)}`
    expect(await outcomeOf(`${kind}://?${query}`)).toBe('plain')
  })

  test('the smallest pool migrates, reads beside its transactions, and opens no more', async () => {
    const { DATABASE_URL: url } = await emptyDatabase(kind)
    const size = kind === 'mariadb' ? 3 : 2
    for (const wrong of [String(size - 1), 'many', '1001'])
      await expect(selectAt(url, 'select 1', { DATABASE_POOL_SIZE: wrong })).rejects.toThrow(
        `DATABASE_POOL_SIZE must be a number from ${size} to 1000`,
      )
    const env = { DATABASE_URL: `${url}?sslmod=require`, DATABASE_POOL_SIZE: String(size) }
    const files = {
      'migrations/1.ts': migration(`await this.table('demo').addColumn('id', 'primary').create()`),
    }
    const site = await siteFor(demo(files, { env }))
    const own = `select ${kind === 'mariadb' ? 'connection_id' : 'pg_backend_pid'}() as id`
    const beside = (n) =>
      site.run(() => {
        const outside = inject(EntityManager).getConnection()
        return transaction(
          async (em) => [...(await em.execute(own)), ...(await outside.execute(own))],
          { lock: `demo:${n}` },
        )
      })
    const rows = (await Promise.all(Array.from({ length: 12 }, (_, n) => beside(n)))).flat()
    expect(new Set(rows.map(({ id }) => id)).size).toBe(size)
    expect(warningsOf(site)).toEqual([expect.stringMatching(/"sslmod".*sslmode/)])
  })
})

test
  .runIf(SERVERS.includes('postgresql'))
  .each(['search_path=Own,public', 'options=-c%20search_path%3Down', 'options=-c+search_path=own'])(
  'with %s a site lives in that schema',
  async (query) => {
    const { DATABASE_URL: url } = await emptyDatabase('postgresql')
    await ask(url, 'create schema own')
    const site = await siteFor({ env: { DATABASE_URL: `${url}?${query}` } })
    expect(warningsOf(site)).toEqual([])
    expect(await ask(url, `select schemaname from pg_tables where tablename = 'users'`)).toEqual([
      { schemaname: 'own' },
    ])
  },
)

describe.each(SERVERS)('%s with parameters that Flute 0.1 ignored', (kind) => {
  let url, other
  const nameOf = (address) => new URL(address).pathname.slice(1)
  const open = (DATABASE_URL) => siteFor({ env: { DATABASE_URL } })
  const markOf = (site) => site.run(() => settings().get('demo.mark'))

  beforeAll(async () => {
    url = (await emptyDatabase(kind)).DATABASE_URL
    other = (await emptyDatabase(kind)).DATABASE_URL
    if (kind === 'postgresql') await ask(url, 'create schema own; create schema second')
    const site = await createTestSite({ env: { DATABASE_URL: url } })
    await site.run(() => settings().set('demo.mark', 'stored'))
    await site.close()
  })

  test.each([
    'dbname=<other>',
    'dbname=absent',
    ...(kind === 'postgresql'
      ? ['currentSchema=own,public', 'options=-c%20search_path%3Dabsent', 'options=--nonsense']
      : ['socket=<folder>/absent.sock']),
  ])('with %s the stored site opens, and the log says what to do', async (query) => {
    const filled = query.replace('<other>', nameOf(other)).replace('<folder>', folder)
    const site = await open(`${url}?${filled}`)
    expect(await markOf(site)).toBe('stored')
    expect(warningsOf(site)).toEqual([expect.stringContaining(`take ${query.split('=')[0]} out`)])
  })

  test.runIf(kind === 'postgresql')('those that lead to the same site hold', async () => {
    const address = `${url}?options=-c%20statement_timeout%3D30s%20-c%20timezone%3DAsia/Tokyo`
    expect(await selectAt(address, 'show statement_timeout')).toEqual([
      { statement_timeout: '30s' },
    ])
  })

  test.runIf(kind === 'postgresql')('dbname alone makes a second site beside it', async () => {
    const site = await open(`${url.replace(/\w+$/, '?dbname=$&')}&search_path=second`)
    expect([await markOf(site), warningsOf(site)]).toEqual([undefined, []])
  })

  test('a site of 0.1 at one reading and another at the other stop the start', async () => {
    const { DATABASE_URL: old } = await emptyDatabase(kind)
    await ask(old, 'create table flute_migrations (id int, owner text, name text, applied_at date)')
    await ask(
      old,
      `insert into flute_migrations values (1, 'flute', '0004-create-assets', '2020-01-01')`,
    )
    await expect(open(`${old}?dbname=${nameOf(url)}`)).rejects.toThrow(/two sites.*take dbname out/)
  })
})
