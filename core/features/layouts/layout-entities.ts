import { defineEntity } from '../../database/orm.ts'
import type { Placement } from '../widgets/placement.ts'
import type { LayoutDocument, RegionLayout } from './layout-document.ts'

export const FRESH = { disableIdentityMap: true }

/**
 * What visitors see. `document` is a copy of the revision numbered `revision`, to spare a join. The row
 * is its page's identity: `target` follows the page to a new path, and the row is deleted with the page.
 */
export const PublishedLayout = defineEntity({
  name: 'FluteLayout',
  tableName: 'flute_layouts',
  properties: (p) => ({
    id: p.integer().primary(),
    target: p.string().unique(),
    revision: p.integer(),
    document: p.json<LayoutDocument>(),
  }),
})

export const LayoutRevision = defineEntity({
  name: 'FluteLayoutRevision',
  tableName: 'flute_layout_revisions',
  properties: (p) => ({
    id: p.integer().primary(),
    layoutId: p.integer(),
    number: p.integer(),
    /** The same for the revisions that were published together. */
    publication: p.string().nullable(),
    document: p.json<LayoutDocument>(),
    authorId: p.integer().nullable(),
    createdAt: p.datetime(),
  }),
})

interface DocumentOf<Item> {
  format: 1
  regions: Record<string, { mode: RegionLayout['mode']; placements: Item[] }>
}

/** Earlier and later states of a draft. Steps of several layouts that have one `order` were made together, and `parts` counts them. */
export type HistoryOf<Item> = Record<
  'undo' | 'redo',
  { order: number; run?: string; parts?: number; document: DocumentOf<Item> }[]
>

export type DraftHistory = HistoryOf<Placement>

/** A number is a place in `placements`. Earlier releases wrote each placement out in every step. */
export type StoredHistory = HistoryOf<Placement | number> & { placements?: Placement[] }

export const LayoutDraft = defineEntity({
  name: 'FluteLayoutDraft',
  tableName: 'flute_layout_drafts',
  properties: (p) => ({
    id: p.integer().primary(),
    layoutId: p.integer(),
    authorId: p.integer().nullable(),
    baseRevision: p.integer(),
    document: p.json<LayoutDocument>(),
    history: p.json<StoredHistory>(),
    /** By the key of each change, the id of the layout of the page on which it was made. */
    origins: p.json<Record<string, number>>().nullable(),
    /** False for a draft that is kept only for its history. */
    changed: p.boolean(),
    updatedAt: p.datetime(),
  }),
})
