import { modelOf } from '../../database/entity-model.ts'
import { __ } from '../../i18n/translator.ts'
import { user } from '../auth/auth.ts'
import type { Feature } from '../feature.ts'
import { addJob } from '../jobs/known-jobs.ts'
import { addTrait } from '../records/traits.ts'
import { RecordUses } from '../records/uses.ts'
import createSuspects from './broken/0029-create-suspects.ts'
import { checkSave, Suspect, suspect } from './broken/suspects.ts'
import { CHECK_REFERENCES, CHECK_SOME_REFERENCES, sweepSoon } from './broken/sweep.ts'
import { findUses, replaceRecord, targetOf } from './find-uses.ts'

/** Where records, pages and files are used, their replacement, and the references that are broken. */
export const REFERENCES_FEATURE: Feature = {
  entities: [Suspect],
  migrations: { '0029-create-suspects': createSuspects },
  tables: { flute_suspects: { dropsCache: false } },
  register(add, container) {
    container.value(RecordUses, {
      find: async (resource, records, asUser) =>
        findUses(await targetOf(resource, records), asUser),
      replace: replaceRecord,
    })
    addJob(add, CHECK_REFERENCES)
    addJob(add, CHECK_SOME_REFERENCES)
    addTrait(add, {
      saved: checkSave,
      restored: ({ resource, record }) => suspect(resource, record[modelOf(resource.entity).key]),
    })
    add.listen('record.deleted', sweepSoon)
    add.listen('image.uses', async ({ address, places }) => {
      const closed = (): void => void places.push({ label: __('flute-references.closed') })
      const uses = await findUses({ stem: address }, Boolean(user()), closed)
      places.push(...uses.places, ...uses.unsearched.map((label) => ({ label, unsearched: true })))
    })
  },
}
