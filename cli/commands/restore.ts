import { STORAGE } from '../../core/app/features.ts'
import { HISTORY } from '../../core/database/migrator.ts'
import { checkBackup, restoreBackup } from '../../core/features/backup/restore-backup.ts'
import { writeBackup } from '../../core/features/backup/write-backup.ts'
import { FluteError } from '../../core/kernel/errors.ts'
import { isFile } from '../../core/kernel/files.ts'
import { readModules } from '../../core/modules/manifest.ts'
import { isInstalled, readRecords } from '../../core/modules/module-records.ts'
import {
  backupPath,
  describeTotals,
  showProgress,
  uploadChecks,
  withFoundation,
} from '../backups.ts'
import type { Command } from '../command.ts'

export default {
  name: 'restore',
  description: "Put a backup into the site's database and uploads",
  arguments: { '<file>': 'The archive that "backup" wrote' },
  options: { '--force': 'Replace the site that is there, after backing it up' },
  async run({ file, force }, invocation) {
    const source = invocation.locate(file)
    if (!isFile(source)) throw new FluteError('E_FILE_MISSING', `There is no file ${file}.`)
    const backup = await checkBackup(source, STORAGE)
    console.log(`The backup of ${backup.manifest.createdAt} is whole.`)

    await withFoundation(invocation, async (site) => {
      const tables = await site.database.dialect.shapes(site.database.knex)
      if (tables.length > 0 && !force)
        throw new FluteError('E_BACKUP', `The database ${site.database.label} is not empty.`, {
          hint: 'For another database, set DATABASE_URL. To replace all tables of this one, add --force.',
        })
      if (tables.some(({ name }) => name === HISTORY)) {
        const safety = backupPath(site, 'before-restore')
        // Lost uploads may be the very reason for the restore.
        await writeBackup(site, safety, showProgress(), uploadChecks(site, { allowMissing: true }))
        console.log(`What was there is saved in ${safety}`)
      }
      for (const note of await restoreBackup(site, backup, showProgress())) console.warn(note)
      console.log(`Restored ${describeTotals(backup.totals)} into ${site.database.label}.`)

      const catalog = readModules(site.paths.root)
      for (const [key, record] of await readRecords(site.em()))
        if (isInstalled(record) && !catalog.has(key))
          console.log(
            `The data of "${key}" is restored. Copy that module's folder into modules/ to use it.`,
          )
    })
    // A backup from an earlier release needs migrating, and a running server would not do that.
    await (await invocation.app()).announceChange()
  },
} satisfies Command<{ file: string; force?: boolean }>
