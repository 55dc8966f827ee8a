import type { TableShape } from '../../../database/schema/table-shape.ts'
import { rep } from '../../../database/repositories.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { pick } from '../../../kernel/plain-data.ts'
import { type ColumnFacts, fitColumns, freeUniqueValues, type Say } from './fit-row.ts'
import {
  counterOf,
  type ForeignKey,
  inBatches,
  keyColumnsOf,
  parentColumnOf,
  type Tables,
} from './tables.ts'
import {
  addPieces,
  type KeptLink,
  type KeptRow,
  type Piece,
  type Row,
  TrashRow,
} from './trash-rows.ts'

const nameOf = (table: string, column: string, value: unknown): string =>
  JSON.stringify([table, column, String(value)])

/** Puts rows back into tables that may have changed, as may their other rows, and says what it had to do differently. */
export class Reinsertion {
  readonly #tables: Tables
  readonly #facts: ColumnFacts
  readonly #say: Say
  /** By `nameOf`, each value that a foreign key may name among the rows to come. */
  readonly #coming = new Set<string>()
  /** And what it has become, for those that have been dealt with; undefined if the row was left out. */
  readonly #settled = new Map<string, unknown>()
  readonly #links: KeptLink[] = []
  readonly #handedOn = new Map<number, Piece[]>()

  /** @param facts Of the record's own table. */
  constructor(tables: Tables, facts: ColumnFacts, say: Say) {
    this.#tables = tables
    this.#facts = facts
    this.#say = say
  }

  /** Gives the record's `own` row as it is now stored. That one is put back or refused; others may be left out. */
  async putRows(rows: KeptRow[], own?: KeptRow): Promise<Row | undefined> {
    let waiting = rows.filter(({ table }) => this.#tables.shapeOf(table))
    if (waiting.length < rows.length) this.#say('rows_left_out')
    for (const { table, row } of waiting)
      for (const column of this.#namedColumnsOf(table))
        this.#coming.add(nameOf(table, column, row[column]))
    let stored: Row | undefined
    while (waiting.length > 0) {
      const later: KeptRow[] = []
      for (const kept of waiting) {
        if (this.#mustWait(kept)) later.push(kept)
        else if (kept === own) stored = await this.#put(kept, true)
        else await this.#put(kept, false)
      }
      if (later.length === waiting.length) throw new HttpError(409, __('flute-trash.circular'))
      waiting = later
    }
    return stored
  }

  /** A row that has been given another link meanwhile keeps that. */
  async putLinks(links: KeptLink[]): Promise<void> {
    const groups = new Map<string, KeptLink[]>()
    for (const link of [...this.#links, ...links]) {
      const name = nameOf(link.table, link.column, link.value)
      if (!groups.has(name)) groups.set(name, [])
      groups.get(name)!.push(link)
    }
    for (const group of groups.values()) await this.#link(group)
    for (const [entry, pieces] of this.#handedOn) await addPieces(entry, pieces)
  }

  #namedColumnsOf(table: string): string[] {
    const keys = this.#tables.shapes.flatMap(({ foreignKeys }) => foreignKeys)
    const named = keys.filter((key) => key.table === table).map(parentColumnOf)
    return [...new Set([...named, ...keyColumnsOf(this.#tables.shapeOf(table)!)])]
  }

  #isComing(key: ForeignKey, value: unknown): boolean {
    return this.#coming.has(nameOf(key.table, parentColumnOf(key), value))
  }

  #mustWait({ table, row }: KeptRow): boolean {
    const shape = this.#tables.shapeOf(table)!
    return shape.foreignKeys.some(
      (key) => !mayBeEmpty(shape, key) && this.#isComing(key, row[key.column]),
    )
  }

  /** What a foreign key must now hold to name the same row; undefined if there is no such row. */
  async #parentNow(key: ForeignKey, value: unknown): Promise<unknown> {
    const column = parentColumnOf(key)
    const name = nameOf(key.table, column, value)
    if (this.#settled.has(name)) return this.#settled.get(name)
    return (await this.#tables.has(key.table, { [column]: value })) ? value : undefined
  }

  async #put(kept: KeptRow, isOwn: boolean): Promise<Row | undefined> {
    const stored = await this.#store(kept, isOwn)
    for (const column of this.#namedColumnsOf(kept.table)) {
      const name = nameOf(kept.table, column, kept.row[column])
      this.#coming.delete(name)
      this.#settled.set(name, stored?.[column])
    }
    return stored
  }

  async #store({ table, row: kept }: KeptRow, isOwn: boolean): Promise<Row | undefined> {
    const shape = this.#tables.shapeOf(table)!
    const facts: ColumnFacts = isOwn ? this.#facts : new Map()
    const row = fitColumns(shape, kept, facts, this.#say)
    const emptied: Row = {}
    for (const key of shape.foreignKeys.filter(({ column }) => row[column] != null)) {
      const { column } = key
      const isComing = this.#isComing(key, row[column])
      const parent = isComing ? undefined : await this.#parentNow(key, row[column])
      const field = facts.get(column)?.label ?? column
      if (parent === undefined && !mayBeEmpty(shape, key)) {
        const entry = await entryOf(key.table, row[column])
        const reason = entry ? 'parent_in_trash' : 'parent_needed'
        if (isOwn)
          throw new HttpError(409, __(`flute-trash.${reason}`, { field, name: entry?.name }))
        if (entry) this.#handOn(entry.id, { table, row: { ...row, ...emptied } })
        else this.#say('rows_left_out')
        return undefined
      }
      if (parent === undefined) emptied[column] = row[column]
      if (parent === undefined && !isComing && isOwn) this.#say('parent_gone', { field })
      row[column] = parent ?? null
    }

    const counter = counterOf(shape)
    if (counter && (await this.#tables.has(table, pick(row, [counter])))) delete row[counter]
    const taken = await freeUniqueValues(this.#tables, shape, row, facts, this.#say)
    if (taken && isOwn) throw new HttpError(409, __('flute-trash.value_needed', { field: taken }))
    if (taken) return void this.#say('rows_left_out')
    const number = await this.#tables.insert(table, row)
    if (counter) row[counter] = number
    for (const [column, value] of Object.entries(emptied))
      this.#links.push({ table, key: pick(row, keyColumnsOf(shape)), column, value })
    return row
  }

  /** @param links Of one column, to one row. */
  async #link(links: KeptLink[]): Promise<void> {
    const { table, column, value, key: sample } = links[0]!
    const shape = this.#tables.shapeOf(table)
    const key = shape?.foreignKeys.find((each) => each.column === column)
    const [first, ...more] = shape ? keyColumnsOf(shape) : []
    if (!key || !(first! in sample)) return this.#say('links_left_out')
    const parent = await this.#parentNow(key, value)
    if (parent === undefined) {
      const entry = await entryOf(key.table, value)
      if (entry) for (const link of links) this.#handOn(entry.id, link)
      return
    }
    const free = this.#tables.knex(table).whereNull(column)
    const change = this.#tables.native(table, { [column]: parent })
    const isSole = shape!.indexes.some(({ unique, columns }) => unique && columns.join() === column)
    if (isSole && (await this.#tables.has(table, { [column]: parent })))
      return this.#say('links_left_out')
    if (more.length > 0) {
      for (const link of links)
        await free.clone().where(this.#tables.native(table, link.key)).update(change)
      return
    }
    for (const batch of inBatches(links)) {
      const byId = new Map(batch.map((link) => [String(link.key[first!]), link]))
      const ids = batch.map((link) => link.key[first!] as string)
      const linked = await free.clone().whereIn(first!, ids).update(change)
      if (linked === batch.length) continue
      const trashed = await rep(TrashRow).find({ source: table, record: [...byId.keys()] }, FRESH)
      for (const { id, record } of trashed)
        this.#handOn(id, { ...byId.get(record)!, value: parent })
      if (linked + trashed.length < batch.length) this.#say('links_left_out')
    }
  }

  /** What needs a record that is itself in the trash comes back with that. */
  #handOn(entry: number, piece: Piece): void {
    if (!this.#handedOn.has(entry)) this.#handedOn.set(entry, [])
    this.#handedOn.get(entry)!.push(piece)
  }
}

const FRESH = { disableIdentityMap: true }

const mayBeEmpty = ({ columns }: TableShape, key: ForeignKey): boolean =>
  columns.some(({ name, options }) => name === key.column && options.nullable)

const entryOf = (source: string, id: unknown): Promise<{ id: number; name: string } | null> =>
  rep(TrashRow).findOne({ source, record: String(id) }, { ...FRESH, orderBy: { id: 'desc' } })
