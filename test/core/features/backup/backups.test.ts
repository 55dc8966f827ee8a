import { once } from 'node:events'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:http'
import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { readArchive, writeArchive } from '../../../../core/features/backup/archive.ts'
import { siteFolder } from '../../../support/cli.ts'
import { DATABASES, emptyDatabase } from '../../../support/databases.ts'
import { picture, upload } from '../../../support/panel.ts'
import { preparedSite, REMOTE_CONTROL, RemoteVisitor } from '../../../support/production.ts'
import { migration, moduleFiles } from '../../../support/sites.ts'

const TYPES = [
  'string',
  'text',
  'integer',
  'bigint',
  'boolean',
  'float',
  'date',
  'time',
  'datetime',
  'json',
  'uuid',
  'binary',
]

/** Every type of column, a table that refers to itself, one with no key, and more rows than one entry holds. */
const STOCK = moduleFiles('stock', {
  'migrations/1.ts': migration(`
    const all = this.table('stock_all').addColumn('id', 'primary').addColumn('parent_id', 'integer', { nullable: true })
    for (const type of ${JSON.stringify(TYPES)}) all.addColumn('a_' + type, type, { nullable: true })
    await all.addColumn('price', 'decimal', { precision: 8, scale: 2, default: 1.25 }).addColumn('label', 'string', { length: 20, default: "it's" })
      .addColumn('shown', 'boolean', { default: true }).addIndex(['a_string'], { unique: true }).addForeignKey('parent_id', 'stock_all', { onDelete: 'set null' }).create()
    await this.table('stock_all').insert([{ id: 1, parent_id: 7 }, { id: 7, a_string: 'a', a_text: ${JSON.stringify(`'"\\? $1 \r\n Привет 😀`)}.repeat(9000), a_integer: -5,
      a_bigint: '9007199254740993', a_boolean: false, a_float: 0.1, a_date: '2024-02-29', a_time: '23:59:01', a_datetime: new Date('1969-07-20T20:17:40.123Z'),
      a_json: '{"z":1,"a":["?"]}', a_uuid: '123e4567-e89b-12d3-a456-426614174000', a_binary: Buffer.from([0, 255, 39, 92]) }, { id: 8, a_string: 'A' }, { id: 9, a_string: 'a ' }])
    await this.table('stock_log').addColumn('n', 'integer').create()
    await this.table('stock_log').insert(Array.from({ length: 1100 }, (_, n) => ({ n })))`),
})

async function entriesOf(file) {
  const entries = {}
  for await (const [name, content] of readArchive(file))
    entries[name] = name.endsWith('.json') ? JSON.parse(content) : content.toString('base64')
  return entries
}

/** What must be the same on every database. */
async function contentOf(file) {
  const {
    'backup.json': manifest,
    'tables/flute_settings/0.json': settings,
    ...rest
  } = await entriesOf(file)
  const sorted = (list, key) => list.toSorted((a, b) => (a[key] < b[key] ? -1 : 1))
  const tables = sorted(manifest.tables, 'name').map((table) => ({
    ...table,
    indexes: sorted(table.indexes, 'name'),
    foreignKeys: sorted(table.foreignKeys, 'column'),
  }))
  return { tables, settings: settings.filter(([key]) => key !== 'flute.revision'), ...rest }
}

test('a running site goes through every database and back, and nothing changes', async () => {
  const origin = await preparedSite({}, STOCK)
  await origin.flute('module:install', 'stock')
  await origin.flute('module:disable', 'stock')
  const running = await origin.serve()
  const admin = await new RemoteVisitor(running).signIn()
  const { address } = (await upload(admin, await picture().png().toBuffer())).json

  const publish = (n) => admin.post('/remote/publish', { form: { text: `note-${n}-` } })
  await publish(0)
  let going = true
  const publishing = (async () => {
    for (let n = 1; going && n < 150; n++) await publish(n)
  })()
  expect(await origin.withOwnProcesses().flute('backup', 'site.tar.gz')).toMatch(
    /Uploads: 1 of 1\n.*Tables: (\d+) of \1\nSaved \1 tables, \d+ rows and 1 upload/s,
  )
  going = false
  await publishing
  let file = origin.path('site.tar.gz')
  const expected = await contentOf(file)
  expect(expected['tables/stock_all/0.json'][1]).toContain('9007199254740993')

  for (const kind of [...DATABASES.slice(1), 'sqlite']) {
    const folder = siteFolder(REMOTE_CONTROL, await emptyDatabase(kind))
    expect(await folder.flute('restore', file)).toContain('The data of "stock" is restored')
    await folder.flute('backup', (file = folder.path('again.tar.gz')))
    expect(await contentOf(file), kind).toEqual(expected)

    const server = await folder.withAssets().serve()
    const notes = (await server.text('/')).match(/note-\d+-/g)
    expect(notes.length, 'both layouts are from one moment').toBe(new Set(notes).size * 2)
    expect(await server.status(address)).toBe(200)
    await new RemoteVisitor(server)
      .signIn()
      .then((again) => again.post('/remote/publish', { form: { text: 'Later' } }))
    expect(await server.text('/')).toContain('Later')

    expect((await folder.attempt('restore', file)).stderr).toContain('add --force')
    expect(await folder.flute('restore', file, '--force')).toContain('What was there is saved in')
    // Until it hears that the restore has ended, a server on MariaDB may show part of it.
    await expect
      .poll(async () => new Set((await server.text('/')).match(/Later|note-0-/g)))
      .toEqual(new Set(['note-0-']))
    await server.stop()
  }
}, 240_000)

test('an archive that is cut, changed, newer or no backup is refused before anything is written', async () => {
  const origin = siteFolder()
  expect((await origin.attempt('backup')).stderr).toContain('nothing to back up')
  await origin.flute('migrate')
  await origin.flute('backup')
  const whole = origin.path(`storage/backups/${readdirSync(origin.path('storage/backups'))[0]}`)
  expect((await origin.attempt('backup', whole)).stderr).toContain('exists already')
  const bytes = readFileSync(whole)

  const target = siteFolder({
    cut: bytes.subarray(0, -200),
    changed: gzipSync(
      Buffer.from(
        gunzipSync(bytes).toString('latin1').replace('Your site is up', 'Your site is UP'),
        'latin1',
      ),
    ),
    text: 'hello',
  })
  const entries = {
    newer: ['backup.json', '{"format": 99, "flute": "9.0.0"}'],
    climbing: ['uploads/../../escaped', 'x'],
  }
  for (const [name, entry] of Object.entries(entries))
    await writeArchive(target.path(name), (add) => add(...entry))
  const reasons = {
    cut: 'is damaged',
    changed: 'checksum',
    text: 'is no backup',
    newer: 'made by Flute 9.0.0',
    climbing: 'no upload can have',
    absent: 'no file',
  }
  for (const [name, reason] of Object.entries(reasons))
    expect(await target.attempt('restore', name)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(reason),
    })
  expect(existsSync(target.path('storage'))).toBe(false)
})

const RELEASES = new URL('../../../fixtures/releases/', import.meta.url)

test.each(readdirSync(RELEASES))(
  'the database and the backup of release %s open whole',
  async (release) => {
    const fixture = (name) => new URL(`${release}/${name}`, RELEASES).pathname
    const kept = siteFolder()
    mkdirSync(kept.path('storage'))
    writeFileSync(
      kept.path('storage/database.sqlite'),
      gunzipSync(readFileSync(fixture('database.sqlite.gz'))),
    )
    for await (const [name, content] of readArchive(fixture('backup.tar.gz')))
      if (name.startsWith('uploads/')) kept.write({ [`storage/${name}`]: content })
    const folders = [kept]
    for (const kind of DATABASES) {
      folders.push(siteFolder({}, await emptyDatabase(kind)))
      await folders.at(-1).flute('restore', fixture('backup.tar.gz'))
    }
    for (const folder of folders) {
      const server = await folder.withAssets().serve()
      const admin = await new RemoteVisitor(server).signIn()
      for (const [path, texts] of Object.entries(
        JSON.parse(readFileSync(fixture('pages.json'), 'utf8')),
      )) {
        const { status, text } = await admin.get(path, { follow: true })
        expect([path, status, texts.filter((each) => !text.includes(each))]).toEqual([
          path,
          200,
          [],
        ])
      }
      const found = await server.text('/search?q=%22three+kinds%22')
      expect(found).toContain('<mark>Three kinds</mark>')
      expect(found).not.toContain('may be missing')
      await server.stop()
    }
  },
)

test('an interrupted backup leaves no partial archive, at the latest after the next one', async () => {
  // A bucket that never answers holds the backup half way.
  const bucket = createServer().listen(0, '127.0.0.1')
  await once(bucket, 'listening')
  onTestFinished(() => void bucket.close().closeAllConnections())
  const site = await preparedSite()
  const held = siteFolder(
    {},
    {
      S3_URL: `http://127.0.0.1:${bucket.address().port}/b`,
      S3_ACCESS_KEY: 'a',
      S3_SECRET_KEY: 'b',
    },
  )
  const files = () => readdirSync(site.path('storage/backups'))
  const start = async () => {
    const before = existsSync(site.path('storage/backups')) ? files() : []
    const backup = held.start('backup', '--root', site.root)
    onTestFinished(() => void backup.kill('SIGKILL'))
    await once(bucket, 'request')
    await expect.poll(() => files().filter((name) => !before.includes(name))).toHaveLength(1)
    return async (signal) => {
      backup.kill(signal)
      expect((await once(backup, 'exit'))[1]).toBe(signal)
    }
  }
  for (const signal of ['SIGINT', 'SIGTERM']) {
    await (
      await start()
    )(signal)
    expect(files()).toEqual([])
  }

  await start()
  const [running] = files()
  await (
    await start()
  )('SIGKILL')
  const [fresh, silent] = [1, 2].map((pid) => running.replace(/-\w{8}-\d+-/, `-00000000-${pid}-`))
  site.write({ [`storage/backups/${fresh}`]: '', [`storage/backups/${silent}`]: '' })
  utimesSync(site.path(`storage/backups/${silent}`), 0, 0)
  expect(files()).toHaveLength(4)
  await site.flute('backup', 'storage/backups/whole.tar.gz')
  expect(files().sort()).toEqual([fresh, running, 'whole.tar.gz'].sort())
})
