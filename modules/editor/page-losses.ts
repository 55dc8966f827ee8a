import { __, draftOf, layouts, type Page, remember, user } from 'flute-cms'

function contentsOf({
  path,
}: Page): Promise<{ count: number; hasDraft: boolean; others: string[] }> {
  const target = `path:${path}` as const
  return remember(`editor.contents ${user()?.id} ${target}`, async () => {
    const { layers, others } = await draftOf([target]).read()
    const count = (await layouts().get(target)).all().length
    return { count, hasDraft: layers[0]!.changed, others }
  })
}

/** What goes with a page when it is deleted. */
export async function lossesWith(page: Page): Promise<string[]> {
  const { count, hasDraft, others } = await contentsOf(page)
  return [
    count > 0 ? __('editor.losses.widgets', { count }) : __('editor.losses.history'),
    hasDraft && __('editor.losses.draft'),
    others.length > 0 && __('editor.losses.drafts', { names: others.join(', ') }),
    page.home && page.published && __('editor.losses.home'),
  ].filter((sentence) => sentence !== false)
}
