import { existsSync } from 'node:fs'
import path from 'node:path'
import { HISTORY } from '../../core/database/migrator.ts'
import { writeBackup } from '../../core/features/backup/write-backup.ts'
import { FluteError } from '../../core/kernel/errors.ts'
import {
  backupPath,
  describeTotals,
  showProgress,
  uploadChecks,
  withFoundation,
} from '../backups.ts'
import type { Command } from '../command.ts'

export default {
  name: 'backup',
  description: "Write the site's data and uploads to one archive",
  arguments: { '[file]': 'Where to write it; under storage/backups unless given' },
  options: { '--allow-missing': 'Write it even if some uploads are lost, and name them' },
  run: ({ file, allowMissing }, invocation) =>
    withFoundation(invocation, async (site) => {
      const target = file ? path.resolve(file) : backupPath(site, 'flute')
      if (existsSync(target))
        throw new FluteError('E_BACKUP', `${target} exists already.`, { hint: 'Name a new file.' })
      if (!(await site.database.knex.schema.hasTable(HISTORY)))
        throw new FluteError(
          'E_BACKUP',
          "This site's database is empty, so there is nothing to back up.",
          { hint: 'Check --root and DATABASE_URL.' },
        )
      const checks = uploadChecks(site, { allowMissing })
      const totals = await writeBackup(site, target, showProgress(), checks)
      console.log(`Saved ${describeTotals(totals)} to ${target}`)
    }),
} satisfies Command<{ file?: string; allowMissing?: boolean }>
