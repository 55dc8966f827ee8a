import type { EntityManager } from '../../database/orm.ts'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { packHistory, unpackHistory } from './drafts/stored-history.ts'
import { Layout, type LayoutDocument } from './layout-document.ts'
import { FRESH, LayoutDraft, LayoutRevision, PublishedLayout } from './layout-entities.ts'

/** Says whether it has changed any of the documents. */
function repoint(documents: LayoutDocument[], from: string, to?: string): boolean {
  const namesPage = (pattern: string): boolean => normalPath(pattern).normalize() === from
  const placements = documents
    .flatMap((document) => new Layout(document).all())
    .filter(({ visibility }) => visibility?.except?.some(namesPage))
  for (const placement of new Set(placements)) {
    const visibility = placement.visibility!
    visibility.except = visibility.except!.flatMap((each) => (namesPage(each) ? (to ?? []) : each))
    if (visibility.except.length === 0) delete visibility.except
    if (Object.keys(visibility).length === 0) delete placement.visibility
  }
  return placements.length > 0
}

/**
 * Has "Not on these pages" follow a page to another path, or forget it. Revisions, drafts and their
 * undo steps change too, so that none of them brings the old path back or sees a difference.
 */
export async function followExceptions(
  em: EntityManager,
  path: string,
  to?: string,
): Promise<void> {
  const from = path.normalize()
  const applying = [{ $not: { target: { $like: 'path:%' } } }, { target: `path:${to ?? from}` }]
  const rows = await em.find(PublishedLayout, { $or: applying }, FRESH)
  const layoutId = rows.map(({ id }) => id)
  for (const { id, document } of rows)
    if (repoint([document], from, to)) await em.nativeUpdate(PublishedLayout, id, { document })
  for (const { id, document } of await em.find(LayoutRevision, { layoutId }, FRESH))
    if (repoint([document], from, to)) await em.nativeUpdate(LayoutRevision, id, { document })
  for (const { id, document, ...draft } of await em.find(LayoutDraft, { layoutId }, FRESH)) {
    const history = unpackHistory(draft.history)
    const steps = Object.values(history).flat()
    if (repoint([document, ...steps.map((step) => step.document)], from, to))
      await em.nativeUpdate(LayoutDraft, id, { document, history: packHistory(history) })
  }
}
