import { dialectOf } from '../dialects/dialect.ts'
import { dateOf } from '../moments.ts'
import type { Knex } from '../orm.ts'
import type { ColumnType } from './columns.ts'
import type { DialectName } from '../sql/tokens.ts'

/** Drivers would round these, or parse them into something that is not spelt the same again. */
const READ_AS_TEXT: ColumnType[] = ['bigint', 'decimal', 'json', 'date', 'time', 'uuid']

const ISO_MOMENT = /^[+-]?\d+-\d\d-\d\dT[\d:]+\.\d{3}(\d*)Z$/

export function selectionOf(knex: Knex, column: string, type: ColumnType): Knex.Raw {
  const { name: dialect } = dialectOf(knex)
  // A type that only PostgreSQL has, such as an array, counts as a text.
  const isText = READ_AS_TEXT.includes(type) || (type === 'text' && dialect === 'postgresql')
  return isText
    ? knex.raw(`cast(?? as ${dialect === 'mariadb' ? 'char' : 'text'}) as ??`, [column, column])
    : knex.raw('??', [column])
}

/** A value as a backup holds it, which is the same whatever the database. One that its type does not foresee is kept as it is. */
export function encode(value: unknown, type: ColumnType): unknown {
  if (value === null) return null
  if (type === 'datetime') return encodeMoment(value)
  if (type === 'boolean' && (value === 0 || value === 1)) return value === 1
  if (type === 'binary') return Buffer.from(value as Uint8Array).toString('base64')
  if (value instanceof ArrayBuffer) return Buffer.from(value)
  // JSON would write null for these.
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value
}

function encodeMoment(value: unknown): unknown {
  const date = dateOf(value)
  // Such as PostgreSQL's `infinity`.
  if (Number.isNaN(date.getTime())) return value
  const finer = /:\d\d\.\d{3}(\d*[1-9])/.exec(String(value))?.[1] ?? ''
  return date.toISOString().replace('Z', `${finer}Z`)
}

export function decode(value: unknown, type: ColumnType, dialect: DialectName): unknown {
  if (value === null) return null
  if (typeof value === 'object' && 'data' in value) return Buffer.from(value.data as number[])
  if (typeof value !== 'string') return value
  if (type === 'datetime') return decodeMoment(value, dialect)
  if (type === 'float' && value.endsWith('Infinity')) return Number(value)
  return type === 'binary' ? Buffer.from(value, 'base64') : value
}

function decodeMoment(text: string, dialect: DialectName): unknown {
  const match = ISO_MOMENT.exec(text)
  if (!match) return text
  // A Date has no room for microseconds.
  if (!match[1] || dialect === 'sqlite') return new Date(text)
  return dialect === 'mariadb' ? text.slice(0, -1) : text
}
