import type { Knex } from '@mikro-orm/knex'
import { dialectOf } from '../dialects/dialect.ts'
import { COLLATION } from '../dialects/mariadb.ts'
import { type ColumnOptions, type ColumnType, declareColumn } from './columns.ts'
import type { ForeignKeyOptions } from './table-shape.ts'

/** @param tables Those whose shape the step changes. */
export type Enqueue = <T>(step: (knex: Knex) => PromiseLike<T>, tables?: string[]) => Promise<T>
type Change = (table: Knex.TableBuilder) => unknown

export interface IndexOptions {
  unique?: boolean
  /** `<table>_<columns>_index` or `<table>_<columns>_unique` unless given. */
  name?: string
}

export function indexName(table: string, columns: string[], unique?: boolean): string {
  return [table, ...columns, unique ? 'unique' : 'index'].join('_')
}

/** Describes a table, or changes to one, for any database. `create()` or `update()` applies it. */
export class TableBuilder {
  readonly #name: string
  readonly #enqueue: Enqueue
  #changes: Change[] = []

  /** @internal */
  constructor(name: string, enqueue: Enqueue) {
    this.#name = name
    this.#enqueue = enqueue
  }

  addColumn(name: string, type: ColumnType, options: ColumnOptions = {}): this {
    return this.#change((table) => declareColumn(table, name, type, options))
  }

  /** Gives a column a new type and options. Options left out return to their defaults. */
  alterColumn(name: string, type: ColumnType, options: ColumnOptions = {}): this {
    return this.#change((table) => declareColumn(table, name, type, options).alter())
  }

  renameColumn(from: string, to: string): this {
    return this.#change((table) => table.renameColumn(from, to))
  }

  dropColumn(name: string): this {
    return this.#change((table) => table.dropColumn(name))
  }

  /** The key of a table that has no `primary` column. */
  addPrimaryKey(columns: string[]): this {
    return this.#change((table) => table.primary(columns))
  }

  addIndex(columns: string[], { unique, name }: IndexOptions = {}): this {
    const index = name ?? indexName(this.#name, columns, unique)
    return this.#change((table) =>
      unique ? table.unique(columns, { indexName: index }) : table.index(columns, index),
    )
  }

  /** Takes the arguments that `addIndex` was given. */
  dropIndex(columns: string[], { unique, name }: IndexOptions = {}): this {
    const index = name ?? indexName(this.#name, columns, unique)
    return this.#change((table) =>
      unique ? table.dropUnique(columns, index) : table.dropIndex(columns, index),
    )
  }

  addForeignKey(column: string, otherTable: string, options: ForeignKeyOptions = {}): this {
    return this.#change((table) => {
      const key = table
        .foreign(column, `${this.#name}_${column}_foreign`)
        .references(options.column ?? 'id')
        .inTable(otherTable)
      if (options.onDelete) key.onDelete(options.onDelete)
    })
  }

  dropForeignKey(column: string): this {
    return this.#change((table) => table.dropForeign([column], `${this.#name}_${column}_foreign`))
  }

  create(): Promise<void> {
    const changes = this.#changes.splice(0)
    return this.#enqueue(
      (knex) =>
        knex.schema.createTable(this.#name, (table) => {
          if (dialectOf(knex).name === 'mariadb') table.collate(COLLATION)
          for (const change of changes) change(table)
        }),
      [this.#name],
    )
  }

  /** Applies the changes one by one, in the order written. */
  update(): Promise<void> {
    const changes = this.#changes.splice(0)
    return this.#enqueue(
      async (knex) => {
        for (const change of changes) await knex.schema.alterTable(this.#name, change)
      },
      [this.#name],
    )
  }

  rename(to: string): Promise<void> {
    return this.#enqueue((knex) => knex.schema.renameTable(this.#name, to), [this.#name, to])
  }

  drop(): Promise<void> {
    return this.#enqueue((knex) => knex.schema.dropTable(this.#name), [this.#name])
  }

  /** Adds rows, keyed by column name. */
  insert(rows: Record<string, unknown>[]): Promise<void> {
    return this.#enqueue(async (knex) => {
      for (const row of rows) await knex(this.#name).insert(row)
    })
  }

  /** @internal */
  get unapplied(): string | undefined {
    return this.#changes.length > 0 ? this.#name : undefined
  }

  #change(change: Change): this {
    this.#changes.push(change)
    return this
  }
}
