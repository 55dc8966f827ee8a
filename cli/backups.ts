import { Foundation } from '../core/app/foundation.ts'
import type { Progress, Totals } from '../core/features/backup/format.ts'
import {
  describeMissing,
  refuseMissing,
  type UploadChecks,
} from '../core/features/backup/upload-copier.ts'
import { readModules } from '../core/modules/manifest.ts'
import type { Invocation } from './invocation.ts'

/** Opens the database and the uploads as they are: nothing is migrated, and no module is loaded. */
export async function withFoundation(
  invocation: Invocation,
  work: (site: Foundation) => Promise<void>,
): Promise<void> {
  const site = new Foundation(invocation.siteOptions)
  try {
    await work(site)
  } finally {
    await site.close()
  }
}

export const backupPath = ({ paths }: Foundation, label: string): string =>
  paths.storage('backups', `${label}-${new Date().toISOString().replace(/[:.]/g, '-')}.tar.gz`)

/** The manifests say which columns name uploads, so no module's code has to run. */
export function uploadChecks({ paths }: Foundation, { allowMissing = false }): UploadChecks {
  const modules = [...readModules(paths.root).values()]
  return {
    references: Object.assign({}, ...modules.map(({ manifest }) => manifest?.uploads)),
    onMissing: allowMissing ? (keys) => console.warn(describeMissing(keys)) : refuseMissing,
  }
}

export const describeTotals = ({ tables, rows, uploads }: Totals): string =>
  `${tables} tables, ${rows} rows and ${uploads} ${uploads === 1 ? 'upload' : 'uploads'}`

/** At a terminal one line counts up. In a log there is a line a second, and one when a step ends. */
export function showProgress(): Progress {
  let shownAt = Date.now()
  return (step, done, total) => {
    const line = `${step}: ${done} of ${total}`
    if (process.stdout.isTTY)
      return void process.stdout.write(`\r${line}${done === total ? '\n' : ''}`)
    if (done < total && Date.now() - shownAt < 1000) return
    shownAt = Date.now()
    console.log(line)
  }
}
