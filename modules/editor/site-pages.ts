import { can, Page, remember, rep, sortedBy } from 'flute-cms'

/** The published pages, for suggesting as links. One that is kept from search engines is for those who edit pages. */
export async function sitePages(): Promise<Pick<Page, 'path' | 'title'>[]> {
  if (!can('admin.access')) return []
  const where = can('widgets.place') ? { published: true } : { published: true, indexed: true }
  return remember(`editor.pages ${Object.keys(where)}`, async () => {
    const found = await rep(Page).find(where, {
      orderBy: sortedBy(Page, { path: 'asc' }),
      limit: 500,
    })
    return found.map(({ path, title }) => ({ path, title }))
  })
}
