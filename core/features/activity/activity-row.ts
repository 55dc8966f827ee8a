import { defineEntity } from '../../database/orm.ts'

export const ACTIVITY = 'flute_activity'

/** A row holds copies and points at nothing, so it outlives its user, its record and its module's phrases. */
export const ActivityRow = defineEntity({
  name: 'FluteActivity',
  tableName: ACTIVITY,
  properties: (p) => ({
    id: p.integer().primary(),
    createdAt: p.datetime(),
    kind: p.string(),
    /** One a line. */
    locales: p.text(),
    /** The sentence in each of `locales`, one a line. */
    texts: p.text(),
    via: p.string(),
    person: p.string().nullable(),
    email: p.string().nullable(),
    address: p.string().nullable(),
    token: p.string().nullable(),
  }),
})
