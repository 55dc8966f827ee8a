import { defineEntity } from '../../../database/orm.ts'

export const FOLLOWING_SLUGS = 'flute_following_slugs'

/** A slug that was made for a record which visitors have never seen, and so still follows its title. */
export const FollowingSlug = defineEntity({
  name: 'FluteFollowingSlug',
  tableName: FOLLOWING_SLUGS,
  properties: (p) => ({
    id: p.integer().primary(),
    resource: p.string().length(190),
    record: p.string().length(190),
    field: p.string(),
    /** If the record has another, code has set that one. */
    slug: p.string(),
    owner: p.string(),
  }),
  indexes: [{ properties: ['resource', 'record'] }],
})
