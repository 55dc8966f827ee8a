import type { Feature } from '../../feature.ts'
import { addJob } from '../../jobs/known-jobs.ts'
import { addTimedKind } from '../../timetable/timetable.ts'
import { AutosaveRow, AUTOSAVES, CLEAR_AUTOSAVES } from '../autosave/autosaves.ts'
import { OWNER_TRAIT, releaseRecords } from '../owners/owner-trait.ts'
import { addTrait } from '../traits.ts'
import { CLEAN_UP_TRAIT, forgetModule, forgetResource } from './clean-up.ts'
import { DRAFT_PREVIEW_STEP } from './drafts/draft-preview.ts'
import { DraftRow } from './drafts/draft-row.ts'
import { publishScheduledDraft } from './drafts/publish-draft.ts'
import { SCHEDULED_DRAFT } from './drafts/stored-drafts.ts'
import createDraftsAndAutosaves from './migrations/0024-create-drafts-and-autosaves.ts'
import { PUBLISHING_TRAIT } from './publishing-trait.ts'

/** The states of records, their drafts and autosaves, and their owners. */
export const PUBLISHING_FEATURE: Feature = {
  entities: [DraftRow, AutosaveRow],
  migrations: { '0024-create-drafts-and-autosaves': createDraftsAndAutosaves },
  tables: {
    flute_record_drafts: { hasLargeRows: true },
    [AUTOSAVES]: { dropsCache: false, hasLargeRows: true },
  },
  register(add) {
    for (const trait of [OWNER_TRAIT, PUBLISHING_TRAIT, CLEAN_UP_TRAIT]) addTrait(add, trait)
    addTimedKind(add, SCHEDULED_DRAFT, publishScheduledDraft)
    addJob(add, CLEAR_AUTOSAVES)
    add.addStep(DRAFT_PREVIEW_STEP, 'route')
    add.listen('account.deleting', releaseRecords)
    add.listen('module.uninstalled', forgetModule)
    add.listen('resource.removed', forgetResource)
  },
}
