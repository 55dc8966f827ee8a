import { defineEntity, type InferEntity } from '../../../../database/orm.ts'

/** The changes to a record that visitors do not see yet. A record has one, for all who edit it. */
export const DraftRow = defineEntity({
  name: 'FluteRecordDraft',
  tableName: 'flute_record_drafts',
  properties: (p) => ({
    id: p.integer().primary(),
    module: p.string(),
    resource: p.string(),
    record: p.string(),
    /** JSON: the values of the changed fields. */
    changes: p.text(),
    /** JSON: a digest of what each of those held in the live record when the draft last changed it. */
    bases: p.text(),
    savedBy: p.string(),
    savedAt: p.datetime(),
    publishAt: p.datetime().nullable(),
    /** Why it was not published at its time. */
    failure: p.text(),
  }),
})

export type DraftRow = InferEntity<typeof DraftRow>
