import { modelOf } from '../../../database/entity-model.ts'
import { rep } from '../../../database/repositories.ts'
import type { Events } from '../../../kernel/events.ts'
import { PAGE_ROUTE } from '../../pages/pages.ts'
import { publishAt } from '../../timetable/timetable.ts'
import { isPages } from '../addresses/record-addresses.ts'
import { AutosaveRow } from '../autosave/autosaves.ts'
import type { RecordAtHand, RecordTrait } from '../traits.ts'
import { DraftRow } from './drafts/draft-row.ts'
import { draftRowOf, dropDraft, SCHEDULED_DRAFT } from './drafts/stored-drafts.ts'
import { stateOf } from './states.ts'

const idOf = ({ resource, record }: RecordAtHand): string =>
  String(record[modelOf(resource.entity).key])

/** A draft waits while its record is in the trash, under a key that no new record can have. */
const trashed = (id: string): string => `trash ${id}`

/** Drafts and autosaves go where their records go. */
export const CLEAN_UP_TRAIT: RecordTrait = {
  async deleting(deletion) {
    const { resource, forGood } = deletion
    const id = idOf(deletion)
    const leavesTrash = forGood && resource.trash
    if (resource.history && !leavesTrash)
      await rep(AutosaveRow).nativeDelete({ resource: resource.name, record: id })
    if (!resource.publishing) return
    await dropDraft(await draftRowOf(resource, trashed(id)))
    const row = leavesTrash ? null : await draftRowOf(resource, id)
    if (!row || forGood) return dropDraft(row)
    await publishAt(SCHEDULED_DRAFT, row.id, null)
    await rep(DraftRow).nativeUpdate({ id: row.id }, { record: trashed(id), publishAt: null })
  },

  async restored(restoration) {
    const { resource, record, formerId } = restoration
    if (!resource.publishing) return
    // A page left the timetable when it was deleted.
    if (isPages(resource) && stateOf(resource, record) === 'scheduled')
      await publishAt(PAGE_ROUTE, idOf(restoration), record.publishedAt as Date)
    await rep(DraftRow).nativeUpdate(
      { resource: resource.name, record: trashed(formerId) },
      { record: idOf(restoration) },
    )
  },
}

export async function forgetModule({ key, purged }: Events['module.uninstalled']): Promise<void> {
  if (!purged) return
  await rep(DraftRow).nativeDelete({ module: key })
  await rep(AutosaveRow).nativeDelete({ module: key })
}

export async function forgetResource({ resource }: Events['resource.removed']): Promise<void> {
  await rep(DraftRow).nativeDelete({ resource })
  await rep(AutosaveRow).nativeDelete({ resource })
}
