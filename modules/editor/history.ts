import { layouts, type LayoutTarget, type Revision } from 'flute-cms'

/** The revisions of a page's layouts, without the empty one that a new page starts with, which nobody published. */
export async function historyOf(targets: LayoutTarget[]): Promise<Revision[]> {
  const revisions = await layouts().revisions(targets)
  const first = revisions.find(({ target, number }) => target === targets.at(-1) && number === 1)
  const isEmpty = first && (await layouts().revision(first.id))?.layout.all().length === 0
  return revisions.filter((revision) => !isEmpty || revision !== first)
}
