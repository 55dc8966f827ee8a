import { rep } from '../../database/repositories.ts'
import { RelatedRecords } from '../../fields/relation-type.ts'
import type { Feature } from '../feature.ts'
import { CHILDREN_TRAIT } from './children/child-fields.ts'
import createFollowingSlugs from './migrations/0026-create-following-slugs.ts'
import { LOOKUP_ROUTE, relationControl } from './relations/lookup.ts'
import { existingIds, labelsOf } from './relations/targets.ts'
import { faultsOfRelations } from './relations/warnings.ts'
import { resources } from './resources.ts'
import { FOLLOWING_SLUGS, FollowingSlug } from './slugs/following-slug.ts'
import { slugTrait } from './slugs/slug-trait.ts'
import { addTrait } from './traits.ts'

/** The fields that need other records: slugs, relations and child records. */
export const RECORD_FIELDS_FEATURE: Feature = {
  entities: [FollowingSlug],
  migrations: { '0026-create-following-slugs': createFollowingSlugs },
  tables: { [FOLLOWING_SLUGS]: { dropsCache: false } },
  register(add, container) {
    container.value(RelatedRecords, { existing: existingIds, labels: labelsOf })
    add.addRoute(LOOKUP_ROUTE)
    add.addHelper('relationControl', relationControl)
    add.addCheck({ run: () => [...resources().values()].flatMap(faultsOfRelations) })
    addTrait(add, slugTrait())
    addTrait(add, CHILDREN_TRAIT)
    add.listen('resource.removed', ({ resource }) => rep(FollowingSlug).nativeDelete({ resource }))
    add.listen('module.uninstalled', async ({ key, purged }) => {
      if (purged) await rep(FollowingSlug).nativeDelete({ owner: key })
    })
  },
}
