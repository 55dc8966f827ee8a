import type { Placement } from '../../widgets/placement.ts'
import type { DraftHistory, HistoryOf, StoredHistory } from '../layout-entities.ts'

function mapPlacements<From, To>(
  history: HistoryOf<From>,
  convert: (placement: From) => To,
): HistoryOf<To> {
  const [undo, redo] = [history.undo, history.redo].map((steps) =>
    steps.map(({ document, ...step }) => {
      const regions = Object.entries(document.regions).map(
        ([name, region]) =>
          [name, { ...region, placements: region.placements.map(convert) }] as const,
      )
      return { ...step, document: { ...document, regions: Object.fromEntries(regions) } }
    }),
  )
  return { undo: undo!, redo: redo! }
}

/** Steps differ in few widgets, so each state of a widget is stored once, and the steps have its number. */
export function packHistory(history: DraftHistory): StoredHistory {
  const placements: Placement[] = []
  const byText = new Map<string, number>()
  const byIdentity = new Map<Placement, number>()
  const steps = mapPlacements(history, (placement) => {
    if (!byIdentity.has(placement)) {
      const text = JSON.stringify(placement)
      if (!byText.has(text)) byText.set(text, placements.push(placement) - 1)
      byIdentity.set(placement, byText.get(text)!)
    }
    return byIdentity.get(placement)!
  })
  return { ...steps, placements }
}

/** The steps share their placements, so copy a step's document before changing it alone. */
export function unpackHistory(stored: StoredHistory | null): DraftHistory {
  return mapPlacements(stored ?? { undo: [], redo: [] }, (each) =>
    typeof each === 'number' ? stored!.placements![each]! : each,
  )
}
