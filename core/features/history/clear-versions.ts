import { Database } from '../../database/database.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { inject } from '../../kernel/container.ts'
import { defineJob } from '../jobs/define-job.ts'
import { findRecord } from '../records/find-record.ts'
import { existingIds } from '../records/relations/targets.ts'
import type { Resource } from '../records/resource.ts'
import { resources } from '../records/resources.ts'
import { VERSIONS } from './version-row.ts'
import { Versions } from './versions.ts'

const IDS_AT_ONCE = 500

async function clearOrphans(resource: Resource): Promise<void> {
  const ids: string[] = await inject(Database)
    .knex(VERSIONS)
    .where({ resource: resource.name, trashed: false })
    .distinct()
    .pluck('record')
  for (let start = 0; start < ids.length; start += IDS_AT_ONCE) {
    const some = ids.slice(start, start + IDS_AT_ONCE)
    const existing = new Set(await existingIds(resource.name, some, false))
    for (const id of some.filter((each) => !existing.has(each)))
      await transaction(async () => {
        if (!(await findRecord(resource, id))) await new Versions(resource, id).forget()
      }, OWN_WRITES)
  }
}

/** Deletes the versions of records that `rep()` or a foreign key has deleted, or that left the trash while their module was off. */
export const CLEAR_VERSIONS = defineJob({
  name: 'flute.clear-versions',
  title: 'flute-history.clear',
  schedule: '25 3 * * *',
  async run() {
    for (const resource of resources().values()) await clearOrphans(resource)
    const { knex } = inject(Database)
    const entry = knex('flute_trash').where({
      resource: knex.ref(`${VERSIONS}.resource`),
      record: knex.ref(`${VERSIONS}.record`),
    })
    await knex(VERSIONS).where({ trashed: true }).whereNotExists(entry).delete()
  },
})
