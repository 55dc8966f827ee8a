import type { Knex } from '@mikro-orm/knex'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'

export interface ColumnOptions {
  /** A column is NOT NULL unless this is set. */
  nullable?: boolean
  /** For a `datetime`, `'now'` is the time of the insert. */
  default?: string | number | boolean
  /** For `string`; 255 unless given. */
  length?: number
  /** For `decimal`; 10 digits, 2 of them after the point, unless given. */
  precision?: number
  scale?: number
}

type Declare = (
  table: Knex.TableBuilder,
  name: string,
  options: ColumnOptions,
) => Knex.ColumnBuilder

const TYPES = {
  primary: (table, name) => table.increments(name),
  string: (table, name, { length = 255 }) => table.string(name, length),
  text: (table, name) => table.text(name, 'longtext'),
  integer: (table, name) => table.integer(name),
  bigint: (table, name) => table.bigInteger(name),
  boolean: (table, name) => table.boolean(name),
  float: (table, name) => table.double(name),
  decimal: (table, name, { precision = 10, scale = 2 }) =>
    table.specificType(name, `decimal(${precision},${scale})`),
  date: (table, name) => table.date(name),
  time: (table, name) => table.time(name),
  datetime: (table, name) => table.datetime(name, { precision: 3 }),
  json: (table, name) => table.json(name),
  uuid: (table, name) => table.uuid(name),
  binary: (table, name) => table.binary(name),
} satisfies Record<string, Declare>

/** `primary` is a whole number that counts up, and the table's key. */
export type ColumnType = keyof typeof TYPES

/** What one database calls the types that knex would get wrong there. */
export type OwnColumnTypes = Partial<Record<ColumnType, string>>

export function declareColumn(
  table: Knex.TableBuilder,
  name: string,
  type: ColumnType,
  options: ColumnOptions,
): Knex.ColumnBuilder {
  if (!Object.hasOwn(TYPES, type)) {
    const types = Object.keys(TYPES)
    throw new FluteError('E_COLUMN_TYPE', `The column "${name}" has the unknown type "${type}".`, {
      hint: didYouMean(type, types) ?? `The types are ${types.join(', ')}.`,
    })
  }
  const { client } = table as unknown as {
    client: Knex.Client & { flute: { columnTypes?: OwnColumnTypes } }
  }
  const special = client.flute.columnTypes?.[type]
  const column = special
    ? table.specificType(name, special)
    : (TYPES[type] as Declare)(table, name, options)
  if (type === 'primary') return column
  const now = type === 'datetime' && options.default === 'now'
  if (options.default !== undefined)
    column.defaultTo(now ? client.raw('current_timestamp') : options.default)
  return options.nullable ? column.nullable() : column.notNullable()
}
