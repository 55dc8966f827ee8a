import { defineEntity, EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { inject } from '../../../kernel/container.ts'

export type Row = Record<string, unknown>

export const TrashRow = defineEntity({
  name: 'FluteTrash',
  tableName: 'flute_trash',
  properties: (p) => ({
    id: p.integer().primary(),
    resource: p.string(),
    module: p.string(),
    /** The table that the record has left, and its key there. */
    source: p.string(),
    record: p.string(),
    /** The key again, if the database counts it up. */
    counter: p.integer().nullable(),
    name: p.string(),
    /** The id of the user whose record it was. */
    owner: p.string().nullable(),
    wasPublished: p.boolean(),
    deletedBy: p.string().nullable(),
    deletedAt: p.datetime(),
  }),
})

export const TrashPart = defineEntity({
  name: 'FluteTrashPart',
  tableName: 'flute_trash_parts',
  properties: (p) => ({ id: p.integer().primary(), entry: p.integer(), content: p.text() }),
})

/** A row that was deleted, with its values as a backup has them. */
export interface KeptRow {
  table: string
  row: Row
}

/** A row that stayed, and whose `column` was emptied. */
export interface KeptLink {
  table: string
  key: Row
  column: string
  value: unknown
}

/** A widget that was left off the record's page. */
export interface KeptException {
  layout: string
  placement: string
}

/** One thing that a deletion took away. The record's own row is the first of an entry's. */
export type Piece = KeptRow | KeptLink | KeptException

/** Far below the 16 MB that MariaDB takes in one statement. */
const PART_LENGTH = 500_000

export async function addPieces(entry: number, pieces: Piece[]): Promise<void> {
  const parts: string[][] = []
  let length = Infinity
  for (const text of pieces.map((piece) => JSON.stringify(piece))) {
    if (length + text.length > PART_LENGTH) {
      parts.push([])
      length = 0
    }
    parts.at(-1)!.push(text)
    length += text.length
  }
  for (const part of parts)
    await inject(EntityManager).insert(TrashPart, { entry, content: `[${part.join(',')}]` })
}

export async function piecesOf(entry: number): Promise<Piece[]> {
  const parts = await rep(TrashPart).find(
    { entry },
    { orderBy: { id: 'asc' }, disableIdentityMap: true },
  )
  return parts.flatMap(({ content }) => JSON.parse(content) as Piece[])
}
