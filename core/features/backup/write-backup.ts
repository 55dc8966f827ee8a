import type { Knex } from '../../database/orm.ts'
import { JOURNAL } from '../../database/schema/migration-journal.ts'
import type { TableShape } from '../../database/schema/table-shape.ts'
import { KEY_SETTING } from '../../database/stored-settings.ts'
import { VERSION } from '../../kernel/paths.ts'
import { writeWholeWith } from '../../kernel/write-whole.js'
import { type AddEntry, writeArchive } from './archive.ts'
import {
  type BackupManifest,
  ENTRY,
  FORMAT,
  type Progress,
  type SiteData,
  type Totals,
} from './format.ts'
import { type UploadChecks, UploadCopier } from './upload-copier.ts'
import { encode, selectionOf } from '../../database/schema/portable-values.ts'

/** An entry is one string, and is held in memory. */
const ROWS_AN_ENTRY = { usual: 500, large: 20 }

/** Writes the whole backup under `file`, or nothing. The site may be running. */
export async function writeBackup(
  { database, uploads }: SiteData,
  file: string,
  progress: Progress,
  checks: UploadChecks,
): Promise<Totals> {
  const totals = { tables: 0, rows: 0, uploads: 0 }
  const copier = new UploadCopier(uploads, progress)

  await writeWholeWith(file, (draft) =>
    writeArchive(draft, async (add) => {
      // A file is written before its record and deleted after it. So copying the files on both
      // sides of the snapshot gets every one that the snapshot names.
      await copier.copyNew(add)
      await copier.copyNew(add)
      await database.dialect.snapshot(database.knex, async (frozen) => {
        const createdAt = new Date().toISOString()
        await copier.copyNew(add)
        const tables = (await database.dialect.shapes(frozen)).filter(
          ({ name }) => name !== JOURNAL && !database.storage.remade.includes(name),
        )
        await copier.check(frozen, tables, checks)
        const native = await nativeSchema(database, frozen)
        const manifest: BackupManifest = {
          format: FORMAT,
          flute: VERSION,
          createdAt,
          tables,
          native,
        }
        await add(ENTRY.manifest, JSON.stringify(manifest, null, 2))
        for (const table of tables) {
          const { hasLargeRows } = database.storage.policyOf(table.name)
          const most = ROWS_AN_ENTRY[hasLargeRows ? 'large' : 'usual']
          if (database.storage.isBackedUp(table.name))
            totals.rows += await addRows(frozen, table, most, add)
          progress('Tables', ++totals.tables, tables.length)
        }
      })
    }),
  )
  return { ...totals, uploads: copier.count }
}

async function nativeSchema(
  { dialect, storage }: SiteData['database'],
  knex: Knex,
): Promise<BackupManifest['native']> {
  const all = await dialect.definitions(knex, (table) => storage.isBackedUp(table))
  const definitions = all.filter(
    ({ table, sql }) =>
      table !== JOURNAL && !storage.remade.some((name) => (table ?? sql).includes(name)),
  )
  return { dialect: dialect.name, definitions }
}

async function addRows(
  knex: Knex,
  { name, columns, primaryKey }: TableShape,
  most: number,
  add: AddEntry,
): Promise<number> {
  const counter = columns.find(({ type }) => type === 'primary')?.name
  const order = counter
    ? [counter]
    : primaryKey.length > 0
      ? primaryKey
      : columns.map((column) => column.name)
  let last: unknown
  for (let count = 0; ;) {
    const query = knex(name)
      .select(columns.map((column) => selectionOf(knex, column.name, column.type)))
      .orderBy(order)
      .limit(most)
    if (name === 'flute_settings') query.whereNot('key', KEY_SETTING)
    if (count > 0 && counter) query.where(counter, '>', last as number)
    else query.offset(count)
    const rows: Record<string, unknown>[] = await query
    if (rows.length === 0) return count
    await add(
      `${ENTRY.rows}${name}/${count}.json`,
      JSON.stringify(
        rows.map((row) => columns.map((column) => encode(row[column.name], column.type))),
      ),
    )
    count += rows.length
    last = counter && rows.at(-1)![counter]
  }
}
