import type { TableShape } from '../../../database/schema/table-shape.ts'
import { pick } from '../../../kernel/plain-data.ts'
import { keyColumnsOf, parentColumnOf, type Tables } from './tables.ts'
import type { KeptLink, KeptRow, Row } from './trash-rows.ts'

interface Seen {
  row: Row
  /** False for a row that can only lose a link, of which just the key and the link were read. */
  isWhole: boolean
  /** The columns by which it hangs on other rows that were seen. */
  links: Set<string>
}

const identityOf = (shape: TableShape, row: Row): string =>
  JSON.stringify(keyColumnsOf(shape).map((name) => row[name]))

/**
 * Reads some rows and all that hang on them before a deletion, and again after it. So it learns what
 * was lost, whether the database, the ORM or a resource's own `remove` did it.
 */
export class Dependants {
  readonly #tables: Tables
  readonly #seen = new Map<TableShape, Map<string, Seen>>()

  constructor(tables: Tables) {
    this.#tables = tables
  }

  async watch(table: string, rows: Row[]): Promise<void> {
    const fresh = this.#note(this.#tables.shapeOf(table)!, rows, true)
    if (fresh.length === 0) return
    for (const child of this.#tables.shapes)
      for (const key of child.foreignKeys.filter((each) => each.table === table)) {
        const stays = key.options.onDelete === 'set null'
        const found = await this.#tables.read(
          child.name,
          key.column,
          fresh.map((row) => row[parentColumnOf(key)]),
          stays ? [...keyColumnsOf(child), key.column] : undefined,
        )
        if (!stays) await this.watch(child.name, found)
        this.#note(child, found, !stays, key.column)
      }
  }

  /** The rows that have gone, the first that was watched first, and the links that were emptied. */
  async losses(): Promise<(KeptRow | KeptLink)[]> {
    const lost: (KeptRow | KeptLink)[] = []
    for (const [shape, seen] of this.#seen) {
      const [table, key, before] = [shape.name, keyColumnsOf(shape), [...seen.values()]]
      const left = await this.#tables.read(
        table,
        key[0]!,
        before.map(({ row }) => row[key[0]!]),
        [...key, ...new Set(before.flatMap(({ links }) => [...links]))],
      )
      const after = new Map(left.map((row) => [identityOf(shape, row), row]))
      for (const [identity, { row, isWhole, links }] of seen) {
        const now = after.get(identity)
        if (!now && isWhole) lost.push({ table, row })
        for (const column of links)
          if (now?.[column] === null)
            lost.push({ table, key: pick(row, key), column, value: row[column] })
      }
    }
    return lost
  }

  /** Gives the rows that had not been seen whole. */
  #note(shape: TableShape, rows: Row[], isWhole: boolean, link?: string): Row[] {
    if (rows.length === 0) return []
    if (!this.#seen.has(shape)) this.#seen.set(shape, new Map())
    const seen = this.#seen.get(shape)!
    const fresh: Row[] = []
    for (const row of rows) {
      const identity = identityOf(shape, row)
      const earlier = seen.get(identity) ?? { row: {}, isWhole: false, links: new Set<string>() }
      if (!earlier.isWhole) fresh.push(row)
      if (link) earlier.links.add(link)
      seen.set(identity, {
        row: { ...earlier.row, ...row },
        isWhole: earlier.isWhole || isWhole,
        links: earlier.links,
      })
    }
    return fresh
  }
}
