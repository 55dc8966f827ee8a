import {
  __,
  type Draft,
  draftOf,
  type EditedPage,
  editedPage,
  HttpError,
  type LayoutTarget,
  transaction,
} from 'flute-cms'

export const draftFor = ({ scopes }: Pick<EditedPage, 'scopes'>): Draft =>
  draftOf(scopes.map(({ target }) => target))

/** Works on a page's draft in one transaction, in which nobody can rename or delete the page. */
export function withDraft<T>(
  id: number,
  work: (draft: Draft, page: EditedPage) => Promise<T>,
): Promise<T> {
  return transaction(
    async () => {
      const page = await requirePage(id)
      return work(draftFor(page), page)
    },
    { lock: 'flute' },
  )
}

export async function requirePage(id: number): Promise<EditedPage> {
  const page = await editedPage(id)
  if (!page) throw new HttpError(410, __('editor.page_gone.refused'))
  return page
}

/** What to call a layout on a page that has these scopes. Another page's own is called by its path. */
export function labelOf(target: LayoutTarget, scopes: EditedPage['scopes']): string {
  if (target === 'site') return __('editor.all_pages')
  if (target === scopes.at(-1)!.target) return __('editor.this_page')
  const scope = scopes.find((each) => each.target === target)
  return scope ? __(scope.label ?? 'editor.this_route') : target.replace(/^\w+:/, '')
}
