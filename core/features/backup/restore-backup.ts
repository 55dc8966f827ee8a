import { randomUUID } from 'node:crypto'
import { isUploadKey } from '../../assets/uploads.ts'
import { EVERYTHING, SCHEMA } from '../../cache/changes.ts'
import { CHANGES } from '../../database/change-log.ts'
import { dialectOf } from '../../database/dialects/dialect.ts'
import { HISTORY } from '../../database/migrator.ts'
import type { Knex } from '../../database/orm.ts'
import type { CoreStorage } from '../../database/storage.ts'
import { KEY_SETTING, REVISION_SETTING } from '../../database/stored-settings.ts'
import { FluteError } from '../../kernel/errors.ts'
import { reserveIds } from '../records/trash/reserved-ids.ts'
import { readArchive } from './archive.ts'
import {
  type BackupManifest,
  ENTRY,
  FORMAT,
  type Progress,
  type SiteData,
  type Totals,
} from './format.ts'
import { reasonOf, replaceTables } from './replace-tables.ts'
import { decode } from '../../database/schema/portable-values.ts'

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

/** Puts a backup in place of all that the database holds. Uploads that the backup lacks are left. Gives what the admin should be told. */
export async function restoreBackup(
  { database, uploads }: SiteData,
  backup: CheckedBackup,
  progress: Progress,
): Promise<string[]> {
  let done = 0
  // The files come first, so that no restored record is ever without its file.
  for await (const [name, content] of readArchive(backup.file)) {
    if (!name.startsWith(ENTRY.uploads)) continue
    await uploads.put(name.slice(ENTRY.uploads.length), content)
    progress('Uploads', ++done, backup.totals.uploads)
  }

  return database.dialect.changeSchema(database.knex, async (knex) => {
    const key = (await knex.schema.hasTable('flute_settings'))
      ? await knex('flute_settings').where({ key: KEY_SETTING }).first()
      : undefined
    const notes = await replaceTables(knex, backup.manifest, () =>
      fillTables(knex, database.storage, backup, progress),
    )
    await reserveIds(knex)
    for (const table of database.storage.remade)
      await database.storage.policyOf(table).remake!(knex, table)
    if (key) await knex('flute_settings').insert(key)
    await knex('flute_settings')
      .insert({ key: REVISION_SETTING, value: JSON.stringify(randomUUID()) })
      .onConflict('key')
      .merge()
    await knex(CHANGES).insert({ origin: 'restore', tags: JSON.stringify([EVERYTHING, SCHEMA]) })
    return notes
  })
}

async function fillTables(
  knex: Knex,
  storage: CoreStorage,
  { file, manifest, totals }: CheckedBackup,
  progress: Progress,
): Promise<void> {
  const { name: dialect } = dialectOf(knex)
  let done = 0
  for await (const [entry, content] of readArchive(file)) {
    const table = manifest.tables.find(({ name }) => name === tableOf(entry))
    if (!table) continue
    // Each row is changed before it is written, since on MariaDB a worker sees it at once.
    const { restored = (row) => row } = storage.policyOf(table.name)
    const rows = (JSON.parse(content.toString()) as unknown[][]).map((values) =>
      restored(
        Object.fromEntries(
          table.columns.map(({ name, type }, index) => [
            name,
            decode(values[index], type, dialect),
          ]),
        ),
      ),
    )
    const size = content.length > BATCH.characters ? 1 : BATCH.rows
    for (let start = 0; start < rows.length; start += size) {
      await knex(table.name)
        .insert(rows.slice(start, start + size))
        .catch((cause) => {
          throw new FluteError(
            'E_BACKUP',
            `A row of "${table.name}" cannot be restored: ${reasonOf(cause)}`,
            { cause },
          )
        })
    }
    progress('Rows', (done += rows.length), totals.rows)
  }
}
