import { rep } from '../../database/repositories.ts'
import { config } from '../../kernel/config.ts'
import type { Feature } from '../feature.ts'
import { defineJob } from '../jobs/define-job.ts'
import { addJob } from '../jobs/known-jobs.ts'
import { ACTIVITY, ActivityRow } from './activity-row.ts'
import { logActivity } from './activity.ts'
import createActivity from './migrations/0022-create-activity.ts'

const DAY = 24 * 60 * 60 * 1000

const CLEAR_ACTIVITY = defineJob({
  name: 'flute.clear-activity',
  title: 'flute-activity.clear',
  schedule: '25 3 * * *',
  run() {
    const oldest = new Date(Date.now() - config<number>('app.activityDays') * DAY)
    return rep(ActivityRow).nativeDelete({ createdAt: { $lt: oldest } })
  },
})

/** The activity log. Later features add entries at the places through which their changes pass. */
export const ACTIVITY_FEATURE: Feature = {
  entities: [ActivityRow],
  migrations: { '0022-create-activity': createActivity },
  tables: { [ACTIVITY]: { dropsCache: false } },
  register(add) {
    addJob(add, CLEAR_ACTIVITY)
    for (const change of ['installed', 'enabled', 'disabled', 'updated'] as const)
      add.listen(`module.${change}`, (event) =>
        logActivity('modules', `module.${change}`, { ...event }),
      )
    add.listen('module.uninstalled', ({ key, purged }) =>
      logActivity('modules', purged ? 'module.purged' : 'module.uninstalled', { key }),
    )
  },
}
