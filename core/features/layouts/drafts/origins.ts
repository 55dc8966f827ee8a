import { isDeepStrictEqual } from 'node:util'
import type { LayoutChange } from '../layout-changes.ts'
import type { DraftLayer } from './draft-layers.ts'

/** These stand in `origins` for a page that is not known, and for a revision that was restored. */
export const NOWHERE = 0
export const RESTORED = -1

/** What was done to a draft. `travel` is an undo or a redo. */
export type Operation = 'edit' | 'restore' | 'travel'

interface Step {
  operation: Operation
  /** The id of the layout of the page on which it was done. */
  page: number
  before: LayoutChange[]
  after: LayoutChange[]
}

/** Notes in the layers where each change comes from. */
export function noteOrigins(layers: DraftLayer[], { operation, page, before, after }: Step): void {
  const known: Record<string, number> = Object.assign({}, ...layers.map(({ origins }) => origins))
  const originOf = (change: LayoutChange): number => {
    const earlier = before.find(({ key }) => key === change.key)
    if (operation === 'restore' && !isDeepStrictEqual(earlier, change)) return RESTORED
    if (earlier) return known[change.key] ?? NOWHERE
    return (operation === 'travel' ? known[change.key] : undefined) ?? page
  }
  for (const [index, layer] of layers.entries()) {
    // An undo or a redo may bring back a change that has gone.
    const hasSteps = layer.history.undo.length + layer.history.redo.length > 0
    const gone = Object.entries(hasSteps ? layer.origins : {}).filter(
      ([key]) => !after.some((change) => change.key === key),
    )
    const own = after.filter((change) => change.layers.includes(index))
    layer.origins = Object.fromEntries([
      ...gone,
      ...own.map((change) => [change.key, originOf(change)]),
    ])
  }
}
