import { randomUUID } from 'node:crypto'
import { isUploadKey } from '../../assets/uploads.ts'
import { EVERYTHING, SCHEMA } from '../../cache/changes.ts'
import { CHANGES } from '../../database/change-log.ts'
import { dialectOf } from '../../database/dialects/dialect.ts'
import { MigrationSteps } from '../../database/migration.ts'
import { HISTORY } from '../../database/migrator.ts'
import type { Knex } from '../../database/orm.ts'
import { applyChanges, differenceOf } from '../../database/schema/shape-difference.ts'
import type { TableShape } from '../../database/schema/table-shape.ts'
import type { CoreStorage } from '../../database/storage.ts'
import { KEY_SETTING, REVISION_SETTING } from '../../database/stored-settings.ts'
import { FluteError, messageOf } from '../../kernel/errors.ts'
import { readArchive } from './archive.ts'
import {
  type BackupManifest,
  ENTRY,
  FORMAT,
  type Progress,
  type SiteData,
  type Totals,
} from './format.ts'
import { decode } from './values.ts'

/** SQLite takes no more rows in one statement, and MariaDB no more than 16 MB. */
const BATCH = { rows: 100, characters: 1e6 }

export interface CheckedBackup {
  file: string
  manifest: BackupManifest
  totals: Totals
}

const tableOf = (entry: string): string | undefined =>
  entry.startsWith(ENTRY.rows) ? entry.slice(ENTRY.rows.length, entry.lastIndexOf('/')) : undefined

/** Reads a backup through, and throws unless this release can restore all of it. */
export async function checkBackup(
  file: string,
  { migrations }: CoreStorage,
): Promise<CheckedBackup> {
  const totals = { tables: 0, rows: 0, uploads: 0 }
  let manifest: BackupManifest | undefined
  let newer = false
  const refusal = (reason: string): FluteError => new FluteError('E_BACKUP', `${file} ${reason}.`)
  for await (const [name, content] of readArchive(file)) {
    if (name === ENTRY.manifest) manifest = JSON.parse(content.toString())
    if (manifest && (newer ||= manifest.format > FORMAT)) continue
    if (name.startsWith(ENTRY.uploads)) {
      if (!isUploadKey(name))
        throw refusal(`holds a file under a name that no upload can have: ${JSON.stringify(name)}`)
      totals.uploads++
    }
    const rows: unknown[][] = tableOf(name) ? JSON.parse(content.toString()) : []
    totals.rows += rows.length
    if (tableOf(name) === HISTORY)
      newer = rows.some(
        ([, owner, migration]) => owner === 'flute' && !migrations.has(migration as string),
      )
  }
  if (!manifest) throw refusal(`has no ${ENTRY.manifest}, so it is no backup of a Flute site`)
  if (newer)
    throw refusal(
      `was made by Flute ${manifest.flute}, which is newer than the one that is running`,
    )
  return { file, manifest, totals: { ...totals, tables: manifest.tables.length } }
}

/** Puts a backup in place of all that the database holds. Uploads that the backup lacks are left. */
export async function restoreBackup(
  { database, uploads }: SiteData,
  backup: CheckedBackup,
  progress: Progress,
): Promise<void> {
  let done = 0
  // The files come first, so that no restored record is ever without its file.
  for await (const [name, content] of readArchive(backup.file)) {
    if (!name.startsWith(ENTRY.uploads)) continue
    await uploads.put(name.slice(ENTRY.uploads.length), content)
    progress('Uploads', ++done, backup.totals.uploads)
  }

  await database.dialect.changeSchema(database.knex, async (knex) => {
    const present = await database.dialect.shapes(knex)
    const has = (table: string): boolean => present.some(({ name }) => name === table)
    const key = has('flute_settings')
      ? await knex('flute_settings').where({ key: KEY_SETTING }).first()
      : undefined
    // Running servers follow the table of changes by its ids, so it stays.
    const replaced = ({ name }: TableShape): boolean => name !== CHANGES || !has(CHANGES)
    await replaceTables(
      knex,
      present.filter(replaced),
      backup.manifest.tables.filter(replaced),
      () => fillTables(knex, backup, progress),
    )
    if (key) await knex('flute_settings').insert(key)
    await knex('flute_settings')
      .insert({ key: REVISION_SETTING, value: JSON.stringify(randomUUID()) })
      .onConflict('key')
      .merge()
    await knex(CHANGES).insert({ origin: 'restore', tags: JSON.stringify([EVERYTHING, SCHEMA]) })
  })
}

/** A server checks a foreign key at each row, so there the keys are taken off first and put on last. */
async function replaceTables(
  knex: Knex,
  old: TableShape[],
  next: TableShape[],
  fill: () => Promise<void>,
): Promise<void> {
  const { name: dialect } = dialectOf(knex)
  const bare = dialect === 'sqlite' ? next : next.map((table) => ({ ...table, foreignKeys: [] }))
  const unchecked = dialect === 'mariadb' ? 'set statement foreign_key_checks = 0 for ' : ''
  for (const { name } of old)
    await knex.raw(`${unchecked}drop table ??${dialect === 'postgresql' ? ' cascade' : ''}`, [name])
  await applyChanges(new MigrationSteps(knex), differenceOf([], bare))
  await fill()
  await applyChanges(new MigrationSteps(knex), differenceOf(bare, next))
  for (const { name, columns } of dialect === 'postgresql' ? next : []) {
    const counter = columns.find(({ type }) => type === 'primary')?.name
    if (counter)
      await knex.raw('select setval(pg_get_serial_sequence(quote_ident(?), ?), max(??)) from ??', [
        name,
        counter,
        counter,
        name,
      ])
  }
}

async function fillTables(
  knex: Knex,
  { file, manifest, totals }: CheckedBackup,
  progress: Progress,
): Promise<void> {
  let done = 0
  for await (const [entry, content] of readArchive(file)) {
    const table = manifest.tables.find(({ name }) => name === tableOf(entry))
    if (!table) continue
    const rows = (JSON.parse(content.toString()) as unknown[][]).map((values) =>
      Object.fromEntries(
        table.columns.map(({ name, type }, index) => [name, decode(values[index], type)]),
      ),
    )
    const size = content.length > BATCH.characters ? 1 : BATCH.rows
    for (let start = 0; start < rows.length; start += size) {
      await knex(table.name)
        .insert(rows.slice(start, start + size))
        .catch((cause) => {
          throw new FluteError(
            'E_BACKUP',
            `A row of "${table.name}" cannot be restored: ${messageOf(cause).split(' - ').at(-1)}`,
            { cause },
          )
        })
    }
    progress('Rows', (done += rows.length), totals.rows)
  }
}
