import { defineEntity } from '../../database/orm.ts'

export const VERSIONS = 'flute_versions'

/** One state of a record's fields. It points at nothing, so it outlives its author and its categories. */
export const VersionRow = defineEntity({
  name: 'FluteVersion',
  tableName: VERSIONS,
  properties: (p) => ({
    id: p.integer().primary(),
    module: p.string(),
    resource: p.string(),
    record: p.string(),
    /** While a record is in the trash, another may take its id. */
    trashed: p.boolean(),
    kind: p.string(),
    createdAt: p.datetime(),
    via: p.string(),
    person: p.string().nullable(),
    /** The names of the fields that it changed, one a line. */
    changed: p.text(),
    /** A `Content` as JSON. */
    content: p.text(),
  }),
})
