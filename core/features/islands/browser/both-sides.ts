// The server imports this too: the two renders must agree.

import type { ComponentChildren } from 'preact'

export const NO_BOX = 'display:contents'

/** Preact never looks into an element whose HTML it is given. */
export const slotProps = (name: string, html: string): Record<string, unknown> => ({
  name,
  style: NO_BOX,
  dangerouslySetInnerHTML: { __html: html },
})

export type IdCounter = [prefix: string, count: number]

/** Preact counts `useId()` from zero in each tree, and only this private field sets two trees apart. */
export function IdScope(
  this: object,
  { ids, children }: { ids: IdCounter; children?: ComponentChildren },
): ComponentChildren {
  Object.assign(this, { __m: ids })
  return children
}
