import type { Knex } from '@mikro-orm/knex'
import { COLLATION } from '../connection/mariadb-protocol.ts'
import { dialectOf } from '../dialects/dialect.ts'
import { type ColumnOptions, type ColumnType, declareColumn } from './columns.ts'
import { indexName, nameGiven, nameToGive } from './names.ts'
import type { ForeignKeyOptions } from './table-shape.ts'

/** @param tables Those whose shape the step changes. */
export type Enqueue = <T>(step: (knex: Knex) => PromiseLike<T>, tables?: string[]) => Promise<T>

interface Change {
  /** @param name The index's or key's, as this database has it. */
  apply(table: Knex.TableBuilder, name: string): unknown
  adds?: string
  drops?: string
}

export interface IndexOptions {
  unique?: boolean
  /** `<table>_<columns>_index` or `<table>_<columns>_unique` unless given. */
  name?: string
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
    return this.#change((table, constraintName) => table.primary(columns, constraintName), {
      adds: `${this.#name}_pkey`,
    })
  }

  addIndex(columns: string[], { unique, name }: IndexOptions = {}): this {
    return this.#change(
      (table, index) =>
        unique ? table.unique(columns, { indexName: index }) : table.index(columns, index),
      { adds: name ?? indexName(this.#name, columns, unique) },
    )
  }

  /** Takes the arguments that `addIndex` was given. */
  dropIndex(columns: string[], { unique, name }: IndexOptions = {}): this {
    return this.#change(
      (table, index) =>
        unique ? table.dropUnique(columns, index) : table.dropIndex(columns, index),
      { drops: name ?? indexName(this.#name, columns, unique) },
    )
  }

  addForeignKey(column: string, otherTable: string, options: ForeignKeyOptions = {}): this {
    return this.#change(
      (table, name) => {
        const key = table
          .foreign(column, name)
          .references(options.column ?? 'id')
          .inTable(otherTable)
        if (options.onDelete) key.onDelete(options.onDelete)
      },
      { adds: `${this.#name}_${column}_foreign` },
    )
  }

  dropForeignKey(column: string): this {
    return this.#change((table, name) => table.dropForeign([column], name), {
      drops: `${this.#name}_${column}_foreign`,
    })
  }

  create(): Promise<void> {
    const changes = this.#changes.splice(0)
    return this.#enqueue(
      (knex) =>
        knex.schema.createTable(this.#name, (table) => {
          if (dialectOf(knex).name === 'mariadb') table.collate(COLLATION)
          for (const { apply, adds = '' } of changes) apply(table, nameToGive(knex, adds))
        }),
      [this.#name],
    )
  }

  /** Applies the changes one by one, in the order written. */
  update(): Promise<void> {
    const changes = this.#changes.splice(0)
    return this.#enqueue(
      async (knex) => {
        for (const { apply, adds = '', drops } of changes) {
          const name = drops ? await nameGiven(knex, this.#name, drops) : nameToGive(knex, adds)
          await knex.schema.alterTable(this.#name, (table) => apply(table, name))
        }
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

  #change(apply: Change['apply'], names?: Omit<Change, 'apply'>): this {
    this.#changes.push({ apply, ...names })
    return this
  }
}
