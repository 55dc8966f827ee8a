import { dateOf, dialectOf } from '../../database/dialects/dialect.ts'
import type { Knex } from '../../database/orm.ts'
import type { ColumnType } from '../../database/schema/columns.ts'

/** Drivers would round these, or parse them into something that is not spelt the same again. */
const READ_AS_TEXT: ColumnType[] = ['bigint', 'decimal', 'json', 'date', 'time', 'uuid']

export function selectionOf(knex: Knex, column: string, type: ColumnType): Knex.Raw {
  const text = dialectOf(knex).name === 'mariadb' ? 'char' : 'text'
  return READ_AS_TEXT.includes(type)
    ? knex.raw(`cast(?? as ${text}) as ??`, [column, column])
    : knex.raw('??', [column])
}

/** A value as a backup holds it, which is the same whatever the database. */
export function encode(value: unknown, type: ColumnType): unknown {
  if (value === null) return null
  if (type === 'datetime') return dateOf(value).toISOString()
  if (type === 'boolean') return Boolean(Number(value))
  return type === 'binary' ? Buffer.from(value as Uint8Array).toString('base64') : value
}

export function decode(value: unknown, type: ColumnType): unknown {
  if (value === null) return null
  if (type === 'datetime') return new Date(value as string)
  return type === 'binary' ? Buffer.from(value as string, 'base64') : value
}
