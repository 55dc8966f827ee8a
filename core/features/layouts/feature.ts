import type { Feature } from '../feature.ts'
import { LayoutDraft, LayoutRevision, PublishedLayout } from './layout-entities.ts'
import addPublications from './migrations/0008-add-publications.ts'
import groupRevisions from './migrations/0009-group-revisions.ts'
import { PageRegions, REGION_LANGUAGE } from './regions.ts'

/** Where widgets stand: the published layouts, their revisions and drafts, and the regions that show them. */
export const LAYOUTS_FEATURE: Feature = {
  entities: [PublishedLayout, LayoutRevision, LayoutDraft],
  migrations: { '0008-add-publications': addPublications, '0009-group-revisions': groupRevisions },
  register(add, container) {
    container.scoped(PageRegions)
    add.addVocabulary(REGION_LANGUAGE)
  },
}
