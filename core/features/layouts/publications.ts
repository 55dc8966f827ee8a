import { randomUUID } from 'node:crypto'
import { rep } from '../../database/repositories.ts'
import type { Placement } from '../widgets/placement.ts'
import { Layout, type LayoutTarget } from './layout-document.ts'
import { FRESH, LayoutRevision, PublishedLayout } from './layout-entities.ts'

interface Published {
  id: number
  layoutId: number
  number: number
}

/** Some revisions, and those of other layouts that were published with them, the oldest first. */
export async function publishedWith(where: object): Promise<Published[]> {
  const options = { ...FRESH, exclude: ['document'], orderBy: { id: 'asc' } } as const
  const own = await rep(LayoutRevision).find(where, options)
  const publication = [...new Set(own.flatMap((revision) => revision.publication ?? []))]
  return rep(LayoutRevision).find({ $or: [where, { publication }] }, options)
}

async function layoutAsOf(layoutId: number | undefined, revisionId: number): Promise<Layout> {
  if (layoutId === undefined) return new Layout()
  const revision = await rep(LayoutRevision).findOne(
    { layoutId, id: { $lte: revisionId } },
    { ...FRESH, orderBy: { id: 'desc' } },
  )
  return new Layout(revision?.document)
}

const holds = (layouts: Layout[], id: string): boolean => layouts.some((layout) => layout.find(id))

interface Restoration {
  layouts: Layout[]
  /** Widgets that stay as they are, since they have gone to another page or come from one. */
  leftAlone: Placement[]
}

/**
 * A page's layouts, with those that were published as one revision put back as they were then. The
 * others change only so that a widget which has gone between them since is there once.
 * @param before Takes the revision's layout alone, as it was until that revision.
 */
export async function restoredLayouts(
  targets: LayoutTarget[],
  present: Layout[],
  revisionId: number,
  before = false,
): Promise<Restoration | undefined> {
  const rows = await rep(PublishedLayout).find({ target: targets }, FRESH)
  const ids = targets.map((target) => rows.find((row) => row.target === target)?.id)
  const together = await publishedWith({ id: revisionId })
  const wanted = together.filter(({ id }) => !before || id === revisionId)
  const restores = ids.map((id) => wanted.some(({ layoutId }) => layoutId === id))
  if (!restores.includes(true)) return undefined

  const moment = before ? together[0]!.id - 1 : together.at(-1)!.id
  const past = await Promise.all(ids.map((id) => layoutAsOf(id, moment)))
  const elsewhere = await otherPages(
    rows.map(({ id }) => id),
    moment,
  )
  const result = targets.map(
    (_, layer) => new Layout((restores[layer] ? past : present)[layer]!.stored()),
  )

  const leftAlone: Placement[] = []
  for (const layer of targets.keys()) {
    if (!restores[layer]) continue
    const [restored, isShared] = [result[layer]!, layer < targets.length - 1]
    for (const placement of restored.all()) {
      const { id } = placement
      if (present[layer]!.find(id)) continue
      for (const [other, layout] of result.entries())
        if (!restores[other] && !past[other]!.find(id)) layout.remove(id)
      if (!holds(elsewhere.now, id)) continue
      // It is another page's own by now, and that page would show it twice.
      if (isShared) {
        restored.remove(id)
        leftAlone.push(elsewhere.now.flatMap((layout) => layout.find(id) ?? [])[0]!.placement)
      } else placement.id = randomUUID()
    }
    for (const placement of present[layer]!.all().filter((each) => !holds(result, each.id))) {
      const { id } = placement
      const home = past.findIndex((layout, other) => other !== layer && layout.find(id))
      if (home >= 0) copyPlacement(id, past[home]!, result[home]!)
      else if (holds(elsewhere.then, id)) {
        copyPlacement(id, present[layer]!, restored)
        leftAlone.push(placement)
      }
    }
  }
  return { layouts: result, leftAlone }
}

/** The layouts with which these may have exchanged widgets since a revision. */
async function otherPages(
  ids: number[],
  moment: number,
): Promise<{ then: Layout[]; now: Layout[] }> {
  const later = await publishedWith({ layoutId: ids, id: { $gt: moment } })
  const others = later.map(({ layoutId }) => layoutId).filter((id) => !ids.includes(id))
  const rows = await rep(PublishedLayout).find({ id: [...new Set(others)] }, FRESH)
  return {
    then: await Promise.all(rows.map(({ id }) => layoutAsOf(id, moment))),
    now: rows.map(({ document }) => new Layout(document)),
  }
}

function copyPlacement(id: string, from: Layout, to: Layout): void {
  const { region, placement } = from.find(id)!
  to.insert(region, structuredClone(placement), from.placements(region).indexOf(placement))
}
