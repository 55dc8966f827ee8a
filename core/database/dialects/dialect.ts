import type { Constructor, IDatabaseDriver } from '@mikro-orm/core'
import type { Knex } from '@mikro-orm/knex'
import { Unavailable } from '../../kernel/faults.ts'
import type { QueryWatch } from '../query-watch.ts'
import type { OwnColumnTypes } from '../schema/columns.ts'
import type { TableShape } from '../schema/table-shape.ts'
import type { DialectName } from '../sql/tokens.ts'

export type Row = Record<string, unknown>

export interface ForeignKey {
  table: string
  column: string
  parent: string
  parentColumn: string | null
  /** In SQL's words, such as `SET NULL`. */
  onDelete: string
}

/** A part of a schema, as only its own kind of database can make it again. */
export interface Definition {
  /** The table that it makes or belongs to. */
  table?: string
  sql: string
  /** Whether it is run once the rows are in. */
  late?: boolean
  /** What of it the migration builder cannot say, such as `the view totals`. */
  beyond?: string
}

/** All that differs between the databases that a site can run on. */
export interface Dialect<Place = never> {
  name: DialectName
  driver(): Constructor<IDatabaseDriver>
  /** @param place A file for SQLite, and a `Server` for the others. */
  connect(place: Place, watch: QueryWatch): Knex
  /** The rows in what `knex.raw()` gives. */
  rowsOf(result: unknown): Row[]
  /** The same for each of several statements, where the server takes them in one message. */
  rowsOfEach?(result: unknown): Row[][]
  columnTypes?: OwnColumnTypes
  /** The query that gives the `CatalogRow`s of the database. */
  catalog: string
  /** What the driver has last heard from the database about one of its connections. */
  inTransaction(connection: never): boolean
  /**
   * The statements that make a transaction wait its turn among those of all processes: for every other one, or
   * for those with its key and those with none. Undefined where only one can run in any case.
   */
  locks?: {
    everything: string
    /** Taken after its key, so that a transaction that waits for a key keeps nobody else waiting. */
    shared: string
    /** With a `?` for the key. If it can end without the lock, it selects whether that was `taken`. */
    key: string
    /** For keys that outlast their transaction. */
    release?: string
  }
  shapes(knex: Knex): Promise<TableShape[]>
  /** The query that gives the `name` of each index and key, and its table as `owner`. */
  names: string
  /** All that the database holds besides rows, in its own SQL. */
  definitions(knex: Knex, keepsRows: (table: string) => boolean): Promise<Definition[]>
  /** The operator and pattern that find a run of letters, each of which is given in all of its forms. */
  search(letters: string[][]): [operator: string, pattern: string]
  /** Runs `work` in a transaction that may change tables, while no other process does the same. */
  changeSchema<T>(knex: Knex, work: (transaction: Knex) => Promise<T>): Promise<T>
  /** Where others see such a transaction half done: a query that gives a row while one is under way. */
  schemaChangeUnderWay?: string
  /** Runs `work` on the data as it is at one moment, and keeps no writer waiting. */
  snapshot<T>(knex: Knex, work: (frozen: Knex) => Promise<T>): Promise<T>
}

/** Runs one statement, with a `?` for each value, and gives the rows that it selects. */
export async function select<T = Row>(
  knex: Knex,
  sql: string,
  values: unknown[] = [],
): Promise<T[]> {
  const result = await knex.raw(sql, values as Knex.RawBinding[])
  return dialectOf(knex).rowsOf(result) as T[]
}

/** When MariaDB cuts a wait for a named lock short, as `max_statement_time` does, it reports no error. */
export function assertTaken([row]: Row[]): void {
  if (row && 'taken' in row && !row.taken)
    throw new Unavailable('The database', new Error('it ended the wait for a lock'))
}

export const dialectOf = (knex: Knex): Dialect => knex.client.flute
