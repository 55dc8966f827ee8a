import { Database } from '../../database/database.ts'
import { modelOf } from '../../database/entity-model.ts'
import { rep } from '../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { inject } from '../../kernel/container.ts'
import { defineJob } from '../jobs/define-job.ts'
import { findRecord } from '../records/find-record.ts'
import type { Resource } from '../records/resource.ts'
import { resources } from '../records/resources.ts'
import { VERSIONS } from './version-row.ts'
import { Versions } from './versions.ts'

const IDS_AT_ONCE = 500

async function clearOrphans(resource: Resource): Promise<void> {
  const { key, properties } = modelOf(resource.entity)
  const ids: string[] = await inject(Database)
    .knex(VERSIONS)
    .where({ resource: resource.name, trashed: false })
    .distinct()
    .pluck('record')
  for (let start = 0; start < ids.length; start += IDS_AT_ONCE) {
    const some = ids.slice(start, start + IDS_AT_ONCE)
    const found: Record<string, unknown>[] = await rep(resource.entity).find(
      {
        ...resource.scope,
        [key]: properties.get(key)!.type === 'number' ? some.map(Number) : some,
      },
      { fields: [key] as never, disableIdentityMap: true },
    )
    const existing = new Set(found.map((record) => String(record[key])))
    for (const id of some.filter((each) => !existing.has(each)))
      await transaction(async () => {
        if (!(await findRecord(resource, id))) await new Versions(resource, id).forget()
      }, OWN_WRITES)
  }
}

/** Deletes the versions of records that `rep()` or a foreign key has deleted. */
export const CLEAR_VERSIONS = defineJob({
  name: 'flute.clear-versions',
  title: 'flute-history.clear',
  schedule: '25 3 * * *',
  async run() {
    for (const resource of resources().values()) await clearOrphans(resource)
  },
})
