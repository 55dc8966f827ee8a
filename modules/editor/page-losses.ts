import { __, layouts, type Page, remember, user } from 'flute-cms'

/** What goes with a page when it is deleted. */
export async function lossesWith(page: Page): Promise<string[]> {
  const all = await remember('editor.drafts', () => layouts().drafts())
  const drafts = all.filter(({ target }) => target === `path:${page.path}`)
  const others = drafts
    .filter(({ authorId }) => authorId !== user()?.id)
    .map(({ author }) => author)
  return [
    __('editor.losses.widgets'),
    drafts.length > others.length && __('editor.losses.draft'),
    others.length > 0 && __('editor.losses.drafts', { names: others.join(', ') }),
    page.home && page.published && __('editor.losses.home'),
  ].filter((sentence) => sentence !== false)
}
