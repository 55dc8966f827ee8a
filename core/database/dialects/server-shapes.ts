import type { ColumnType } from '../schema/columns.ts'
import { foreignKeyOf, optionsOf, type TableShape } from '../schema/table-shape.ts'
import type { Dialect, ForeignKey } from './dialect.ts'

export const regexSearch =
  (operator: string): Dialect['search'] =>
  (letters) => [
    operator,
    letters
      .map((forms) =>
        forms.length > 1 ? `[${forms.join('')}]` : forms[0]!.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'),
      )
      .join(''),
  ]

export interface CatalogColumn {
  table: string
  name: string
  type: ColumnType
  nullable: string
  default: string | null
  length: number | null
  precision: number | null
  scale: number | null
}

/** One column of an index, in the index's order. */
export interface CatalogIndexPart {
  table: string
  name: string
  column: string
  isUnique: unknown
  isPrimary: unknown
}

/** Puts what a server's catalogue says in the terms of the migration builder. */
export function shapesFrom(
  columns: CatalogColumn[],
  parts: CatalogIndexPart[],
  keys: ForeignKey[],
): TableShape[] {
  return [...new Set(columns.map(({ table }) => table))].map((name) => {
    const own = <T extends { table: string }>(rows: T[]): T[] =>
      rows.filter(({ table }) => table === name)
    const columnsOf = (rows: CatalogIndexPart[]): string[] => rows.map(({ column }) => column)
    const isStored = (column: string): boolean => own(columns).some((each) => each.name === column)
    const computed = own(parts).filter(({ column }) => !isStored(column))
    const indexed = own(parts).filter(
      (part) => !Number(part.isPrimary) && !computed.some((other) => other.name === part.name),
    )
    return {
      name,
      columns: own(columns).map((column) => ({
        name: column.name,
        type: column.type,
        options: optionsOf(column.type, {
          nullable: column.nullable === 'YES',
          default: column.default,
          length: Number(column.length),
          precision: Number(column.precision) || undefined,
          scale: Number(column.scale),
        }),
      })),
      primaryKey: own(columns).some(({ type }) => type === 'primary')
        ? []
        : columnsOf(own(parts).filter(({ isPrimary }) => Number(isPrimary))),
      indexes: [...new Map(indexed.map((part) => [part.name, part])).values()].map((index) => ({
        name: index.name,
        columns: columnsOf(indexed.filter((part) => part.name === index.name)),
        unique: Boolean(Number(index.isUnique)),
      })),
      foreignKeys: own(keys).map((key) =>
        foreignKeyOf(key.column, key.parent, key.parentColumn, key.onDelete),
      ),
    }
  })
}
