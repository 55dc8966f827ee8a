import { CONTENT_BLOCK } from 'flute-cms'
import { type Block, END, type Place, placementsOf } from './rows.ts'

type Step = Omit<Place, 'region'>

/** The top of a column for one who comes from above, and its bottom for one from below. */
function entering({ placement, columns }: Block, column: number, by: 1 | -1): Step {
  const before = by > 0 ? (columns![column]![0]?.id ?? null) : null
  return { before, within: { section: placement.id, column } }
}

/** The next place up or down a region, in the order of reading. Undefined at the region's end. */
export function stepFrom(row: Block[], id: string, by: 1 | -1): Step | undefined {
  const index = row.findIndex((block) => placementsOf(block).some((each) => each.id === id))
  const [own, neighbour] = [row[index], row[index + by]]
  if (!own) return undefined
  const above = (at: number): Step => ({ before: row[at]?.placement.id ?? END })

  if (own.placement.id !== id) {
    const columns = own.columns!.map((members) => members.map((each) => each.id))
    const column = columns.findIndex((ids) => ids.includes(id))
    const ids = columns[column]!
    const at = ids.indexOf(id)
    const within = { section: own.placement.id, column }
    if (ids[at + by]) return { before: ids[by > 0 ? at + 2 : at - 1] ?? null, within }
    if (columns[column + by]) return entering(own, column + by, by)
    return above(by > 0 ? index + 1 : index)
  }

  if (!neighbour) return undefined
  const isWidget = !own.columns && own.placement.widget !== CONTENT_BLOCK
  if (isWidget && neighbour.columns && neighbour.layer === own.layer)
    return entering(neighbour, by > 0 ? 0 : neighbour.columns.length - 1, by)
  return above(by > 0 ? index + 2 : index - 1)
}
