import { remember } from '../../../database/remember.ts'
import { rep } from '../../../database/repositories.ts'
import { LayoutDraft, PublishedLayout } from '../layout-entities.ts'

/** The layouts in which someone's draft differs from what is published. */
export function unpublishedBy(authorId: number): Promise<string[]> {
  return remember(`flute.drafts ${authorId}`, async () => {
    const drafts = await rep(LayoutDraft).find(
      { authorId, changed: true },
      { fields: ['layoutId'] },
    )
    const ids = drafts.map(({ layoutId }) => layoutId)
    return (await rep(PublishedLayout).find(ids, { fields: ['target'] })).map(
      ({ target }) => target,
    )
  })
}
