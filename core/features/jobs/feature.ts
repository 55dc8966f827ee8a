import { Database } from '../../database/database.ts'
import type { Knex } from '../../database/orm.ts'
import { Config } from '../../kernel/config.ts'
import { inject } from '../../kernel/container.ts'
import { Names } from '../../kernel/names/names.ts'
import type { Feature } from '../feature.ts'
import { defineJob } from './define-job.ts'
import { addJob, KnownJobs } from './known-jobs.ts'
import createJobs from './migrations/0014-create-jobs.ts'
import { JOBS, Queue } from './queue.ts'
import { Schedules, SCHEDULES } from './schedules.ts'

const FAILURES_KEPT = 30 * 24 * 60 * 60 * 1000

const CLEAR_FAILURES = defineJob({
  name: 'flute.clear-failed-jobs',
  title: 'messages.jobs.clear_failed',
  schedule: '10 3 * * *',
  run: async () =>
    inject(Database)
      .knex(JOBS)
      .whereNull('due_at')
      .where('failed_at', '<', new Date(Date.now() - FAILURES_KEPT))
      .delete(),
})

/** The queue and its schedules. The worker belongs to the application, since it outlasts builds. */
export const JOBS_FEATURE: Feature = {
  migrations: { '0014-create-jobs': createJobs },
  tables: { [JOBS]: { dropsCache: false }, [SCHEDULES]: { dropsCache: false } },
  register(add, container) {
    const { knex } = container.get(Database)
    const [known, queue] = [new KnownJobs(container.get(Names)), new Queue(knex)]
    const timeZone = container.get(Config).get<string>('app.timeZone')
    container
      .value(KnownJobs, known)
      .value(Queue, queue)
      .singleton(Schedules, () => new Schedules(knex, queue, known.all.values(), timeZone))
    addJob(add, CLEAR_FAILURES)
    add.listen('module.uninstalled', async ({ key, purged }) => {
      if (!purged) return
      // What an installer has dispatched has no owner yet.
      const named = (query: Knex.QueryBuilder): unknown => query.where('name', 'like', `${key}.%`)
      await knex(JOBS).where({ owner: null }).where(named).orWhere({ owner: key }).delete()
      await knex(SCHEDULES).where(named).delete()
    })
  },
}
