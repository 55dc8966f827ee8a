import { rep } from '../../database/repositories.ts'
import { KeepLosingSide } from '../admin/form-conflicts.ts'
import type { Feature } from '../feature.ts'
import { addJob } from '../jobs/known-jobs.ts'
import { addTrait } from '../records/traits.ts'
import { CLEAR_VERSIONS } from './clear-versions.ts'
import { HISTORY_TRAIT, keepLosingSide } from './history-trait.ts'
import createVersions from './migrations/0025-create-versions.ts'
import { VersionRow, VERSIONS } from './version-row.ts'

/** The versions of records whose resource has `history`. */
export const HISTORY_FEATURE: Feature = {
  entities: [VersionRow],
  migrations: { '0025-create-versions': createVersions },
  tables: { [VERSIONS]: { dropsCache: false, hasLargeRows: true } },
  register(add, container) {
    addTrait(add, HISTORY_TRAIT)
    addJob(add, CLEAR_VERSIONS)
    container.value(KeepLosingSide, keepLosingSide)
    add.listen('resource.removed', ({ resource }) => rep(VersionRow).nativeDelete({ resource }))
    add.listen('module.uninstalled', async ({ key, purged }) => {
      if (purged) await rep(VersionRow).nativeDelete({ module: key })
    })
  },
}
