import { Changes } from '../../../cache/changes.ts'
import { dialectOf } from '../../../database/dialects/dialect.ts'
import { EntityManager, type Knex } from '../../../database/orm.ts'
import { decode, encode, selectionOf } from '../../../database/schema/portable-values.ts'
import type { TableShape } from '../../../database/schema/table-shape.ts'
import { inject } from '../../../kernel/container.ts'
import type { Row } from './trash-rows.ts'

export type ForeignKey = TableShape['foreignKeys'][number]

const VALUES_A_QUERY = 500

const known = new WeakMap<Changes, { at: number; shapes: TableShape[] }>()

export const parentColumnOf = ({ options }: ForeignKey): string => options.column ?? 'id'

export const counterOf = ({ columns }: TableShape): string | undefined =>
  columns.find(({ type }) => type === 'primary')?.name

/** The columns that tell a table's rows apart: its key, or else all. */
export function keyColumnsOf(shape: TableShape): string[] {
  const counter = counterOf(shape)
  if (counter) return [counter]
  return shape.primaryKey.length > 0 ? shape.primaryKey : shape.columns.map(({ name }) => name)
}

export function* inBatches<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += VALUES_A_QUERY)
    yield items.slice(start, start + VALUES_A_QUERY)
}

/** The database as it is, whatever the entities say, with values that are the same on every kind. For one transaction. */
export class Tables {
  private constructor(
    readonly knex: Knex,
    readonly shapes: TableShape[],
  ) {}

  static async open(): Promise<Tables> {
    const knex = inject(EntityManager).getTransactionContext() as Knex
    const changes = inject(Changes)
    const at = changes.schemaAt
    if (known.get(changes)?.at !== at)
      known.set(changes, { at, shapes: await dialectOf(knex).shapes(knex) })
    return new Tables(knex, known.get(changes)!.shapes)
  }

  shapeOf(table: string): TableShape | undefined {
    return this.shapes.find(({ name }) => name === table)
  }

  /** The rows that have one of `values` in a column. */
  async read(table: string, column: string, values: unknown[], only?: string[]): Promise<Row[]> {
    const shape = this.shapeOf(table)!
    const columns = shape.columns.filter(({ name }) => only?.includes(name) ?? true)
    const batches: Row[][] = []
    for (const batch of inBatches([...new Set(values)])) {
      const wanted = batch.map((value) => this.native(table, { [column]: value })[column])
      batches.push(
        await this.knex(table)
          .select(columns.map(({ name, type }) => selectionOf(this.knex, name, type)))
          .whereIn(column, wanted as string[]),
      )
    }
    const portable = (row: Row): Row =>
      Object.fromEntries(columns.map(({ name, type }) => [name, encode(row[name], type)]))
    return batches.flat().map(portable)
  }

  async has(table: string, values: Row): Promise<boolean> {
    const found = this.knex(table).where(this.native(table, values)).first(Object.keys(values))
    return Boolean(await found)
  }

  /** Gives the row's number, if the table counts. */
  async insert(table: string, row: Row): Promise<unknown> {
    const counter = counterOf(this.shapeOf(table)!)
    const query = this.knex(table).insert(this.native(table, row))
    const mustAsk = counter && dialectOf(this.knex).name === 'postgresql'
    const result: unknown[] = await (mustAsk ? query.returning(counter) : query)
    if (!counter) return undefined
    return row[counter] ?? (mustAsk ? (result[0] as Row)[counter] : Number(result[0]))
  }

  native(table: string, row: Row): Row {
    const { name: dialect } = dialectOf(this.knex)
    const present = this.shapeOf(table)!.columns.filter(({ name }) => name in row)
    return Object.fromEntries(
      present.map(({ name, type }) => [name, decode(row[name], type, dialect)]),
    )
  }
}
