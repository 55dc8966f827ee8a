// Stores a site on SQLite as a fixture that every later release must open.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { gzipSync } from 'node:zlib'
import Sqlite from 'libsql'

const [site, version] = process.argv.slice(2)
if (!site || !version) throw new Error('Give the folder of a site, and a version.')

const project = path.resolve(import.meta.dirname, '..')
const folder = path.join(project, 'test/fixtures/releases', version)
const file = path.join(site, 'storage/database.sqlite')
if (!existsSync(file)) throw new Error(`There is no ${file}.`)

// It fails if the folder is there, since a fixture is never made anew.
mkdirSync(folder)
const backup = ['backup', path.join(folder, 'backup.tar.gz'), '--root', site]
execFileSync(process.execPath, [path.join(project, 'bin/flute.js'), ...backup], {
  stdio: 'inherit',
})
// The newest rows are in a file beside the database until then.
new Sqlite(file).exec('pragma wal_checkpoint(truncate)')
writeFileSync(path.join(folder, 'database.sqlite.gz'), gzipSync(readFileSync(file)))
