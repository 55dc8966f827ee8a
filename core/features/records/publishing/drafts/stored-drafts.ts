import { rep } from '../../../../database/repositories.ts'
import { publishAt } from '../../../timetable/timetable.ts'
import type { Resource } from '../../resource.ts'
import { DraftRow } from './draft-row.ts'

/** Its subject in the timetable is the id of the draft's row. */
export const SCHEDULED_DRAFT = 'record draft'

export const draftRowOf = ({ name }: Resource, id: unknown): Promise<DraftRow | null> =>
  rep(DraftRow).findOne({ resource: name, record: String(id) }, { disableIdentityMap: true })

export async function dropDraft(row: DraftRow | null): Promise<void> {
  if (!row) return
  await publishAt(SCHEDULED_DRAFT, row.id, null)
  await rep(DraftRow).nativeDelete({ id: row.id })
}
