import { isDeepStrictEqual } from 'node:util'
import type { InferEntity } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { Layout, type LayoutTarget } from '../layout-document.ts'
import {
  type DraftHistory,
  FRESH,
  LayoutDraft,
  LayoutRevision,
  PublishedLayout,
} from '../layout-entities.ts'
import { layouts, namesOf } from '../layouts.ts'
import { publishedWith } from '../publications.ts'
import { packHistory, unpackHistory } from './stored-history.ts'

type Row = InferEntity<typeof PublishedLayout>

interface Version {
  revision: number
  layout: Layout
}

/** One layout in someone's draft. */
export interface DraftLayer {
  target: LayoutTarget
  layoutId?: number
  layout: Layout
  /** What the draft started from, and what visitors see. */
  base: Version
  published: Version
  history: DraftHistory
  origins: Record<string, number>
}

export const sameDocument = (a: Layout, b: Layout): boolean =>
  isDeepStrictEqual(a.stored(), b.stored())

export const isChanged = ({ layout, base }: DraftLayer): boolean =>
  !sameDocument(layout, base.layout)

export const isBehind = ({ base, published }: DraftLayer): boolean =>
  base.revision !== published.revision

export const copiesOf = (layers: DraftLayer[]): Layout[] =>
  layers.map(({ layout }) => new Layout(layout.stored()))
export const basesOf = (layers: DraftLayer[]): Layout[] => layers.map(({ base }) => base.layout)
export const publishedOf = (layers: DraftLayer[]): Layout[] =>
  layers.map(({ published }) => published.layout)

export const noHistory = (): DraftHistory => ({ undo: [], redo: [] })

/**
 * An author's draft of some layouts. After them come the layouts of other pages that a widget has
 * come from or gone to, since neither half of a move may be published or merged alone.
 * @param withAllDrafts Adds the author's other drafts too.
 */
export async function openLayers(
  targets: LayoutTarget[],
  authorId: number,
  withAllDrafts = false,
): Promise<DraftLayer[]> {
  const rows = await rep(PublishedLayout).find({ target: targets }, FRESH)
  const wanted = { $or: [{ layoutId: rows.map(({ id }) => id) }, { changed: true }] }
  const drafts = await rep(LayoutDraft).find({ authorId, ...(!withAllDrafts && wanted) }, FRESH)
  const otherIds = drafts.flatMap(({ layoutId }) =>
    rows.some(({ id }) => id === layoutId) ? [] : layoutId,
  )
  const layers = [
    ...targets.map((target) =>
      layerOf(
        target,
        rows.find((row) => row.target === target),
      ),
    ),
    ...(await layersWithIds(otherIds)),
  ]
  for (const draft of drafts) {
    const layer = layers.find(({ layoutId }) => layoutId === draft.layoutId)
    // A draft with nothing in it but its history simply follows what is published.
    if (!layer || (!draft.changed && draft.baseRevision !== layer.published.revision)) continue
    Object.assign(layer, {
      base: await versionOf(layer, draft.baseRevision),
      layout: new Layout(draft.document),
      history: unpackHistory(draft.history),
      origins: draft.origins ?? {},
    })
  }
  await holdBackPartners(layers)
  return withAllDrafts ? layers : linkedTo(layers.slice(0, targets.length), layers)
}

export async function storeLayer(layer: DraftLayer, authorId: number): Promise<void> {
  const { target, layout, base, history, origins } = layer
  const owner = { layoutId: layer.layoutId ?? (await layouts().identify(target)), authorId }
  const changed = isChanged(layer)
  await rep(LayoutDraft).nativeDelete(owner)
  if (!changed && history.undo.length + history.redo.length === 0) return
  await rep(LayoutDraft).insert({
    ...owner,
    baseRevision: base.revision,
    document: layout.stored(),
    history: packHistory(history),
    origins,
    changed,
    updatedAt: new Date(),
  })
}

/** The name of whoever published a layout last; empty if that was no user. */
export async function lastPublisherOf({ layoutId, published }: DraftLayer): Promise<string> {
  const newest = await rep(LayoutRevision).findOne(
    { layoutId, number: published.revision },
    { ...FRESH, fields: ['authorId'] },
  )
  const [name = ''] = (await namesOf([newest?.authorId])).values()
  return name
}

function layerOf(target: LayoutTarget, row?: Row): DraftLayer {
  const published = { revision: row?.revision ?? 0, layout: new Layout(row?.document) }
  return {
    target,
    layoutId: row?.id,
    layout: new Layout(published.layout.stored()),
    base: published,
    published,
    history: noHistory(),
    origins: {},
  }
}

async function layersWithIds(ids: number[]): Promise<DraftLayer[]> {
  if (ids.length === 0) return []
  const rows = await rep(PublishedLayout).find({ id: ids }, { ...FRESH, orderBy: { id: 'asc' } })
  return rows.map((row) => layerOf(row.target as LayoutTarget, row))
}

async function versionOf({ layoutId, published }: DraftLayer, revision: number): Promise<Version> {
  if (revision === published.revision) return published
  const found = await rep(LayoutRevision).findOne({ layoutId, number: revision }, FRESH)
  return { revision, layout: new Layout(found?.document) }
}

/**
 * Where someone has moved a widget between a layout that the draft is behind on and one that it has
 * not touched, the draft takes the second as it was before, and so has the widget once.
 */
async function holdBackPartners(layers: DraftLayer[]): Promise<void> {
  const behind = layers.filter(isBehind)
  // The loop also visits the layers that it adds.
  for (const layer of behind) {
    const { layoutId, base } = layer
    const since = await publishedWith({ layoutId, number: { $gt: base.revision } })
    for (const revision of since) {
      const known = layers.find((each) => each.layoutId === revision.layoutId)
      if (known && (isBehind(known) || isChanged(known))) continue
      const partner = known ?? (await layersWithIds([revision.layoutId]))[0]!
      const earlier = await versionOf(partner, revision.number - 1)
      const heldBack = { base: earlier, layout: new Layout(earlier.layout.stored()) }
      if (!exchange(layer, { ...partner, ...heldBack })) continue
      behind.push(Object.assign(partner, heldBack, { history: noHistory() }))
      if (!known) layers.push(partner)
    }
  }
}

/** The widgets that have come into a layout or left it, by my hand or another's. */
function travellersOf({ layout, base, published }: DraftLayer): string[] {
  const states = [layout, base.layout, published.layout].map(
    (state) => new Set(state.all().map(({ id }) => id)),
  )
  return states.flatMap((ids) => [...ids]).filter((id) => !states.every((ids) => ids.has(id)))
}

function exchange(a: DraftLayer, b: DraftLayer): boolean {
  const travellers = new Set(travellersOf(a))
  return travellersOf(b).some((id) => travellers.has(id))
}

function linkedTo(first: DraftLayer[], all: DraftLayer[]): DraftLayer[] {
  const linked = [...first]
  for (const layer of linked)
    linked.push(...all.filter((other) => !linked.includes(other) && exchange(layer, other)))
  return linked
}
