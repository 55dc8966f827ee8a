import type { ColumnOptions, ColumnType } from './columns.ts'

export interface ForeignKeyOptions {
  /** The column of the other table; `id` unless given. */
  column?: string
  onDelete?: 'cascade' | 'set null' | 'restrict'
}

/** A table in the terms of the migration builder, so that two can be compared. */
export interface TableShape {
  name: string
  columns: { name: string; type: ColumnType; options: ColumnOptions }[]
  /** Empty when a `primary` column is the key. */
  primaryKey: string[]
  indexes: { name: string; columns: string[]; unique: boolean }[]
  foreignKeys: { column: string; table: string; options: ForeignKeyOptions }[]
}

interface ColumnFacts {
  nullable: boolean
  /** As SQL spells it. */
  default?: string | null
  length?: number
  precision?: number
  scale?: number
}

/** A column's options, with those that say nothing left out. */
export function optionsOf(type: ColumnType, facts: ColumnFacts): ColumnOptions {
  if (type === 'primary') return {}
  const value = literalOf(type, facts.default)
  return {
    ...(type === 'string' && facts.length && facts.length !== 255 && { length: facts.length }),
    ...(type === 'decimal' && { precision: facts.precision ?? 10, scale: facts.scale ?? 2 }),
    ...(facts.nullable && { nullable: true }),
    ...(value !== undefined && { default: value }),
  }
}

function literalOf(type: ColumnType, sql?: string | null): ColumnOptions['default'] {
  if (/^(current_timestamp|now\(\))/i.test(sql ?? '')) return 'now'
  const quoted = /^'(.*)'$/s.exec(sql ?? '')?.[1]?.replaceAll("''", "'")
  const text = quoted ?? /^(-?[\d.]+|true|false)$/.exec(sql ?? '')?.[1]
  if (text === undefined) return undefined
  if (type === 'boolean') return text === '1' || text === 'true'
  const wouldRound = type !== 'float' && text.replace(/\.0*$|\D/g, '').length > 15
  const isNumber = ['integer', 'bigint', 'float', 'decimal'].includes(type)
  return isNumber && !wouldRound ? Number(text) : text
}

export function foreignKeyOf(
  column: string,
  table: string,
  target: string | null | undefined,
  rule = '',
): TableShape['foreignKeys'][number] {
  const onDelete = (['cascade', 'set null', 'restrict'] as const).find(
    (known) => known === rule.toLowerCase(),
  )
  const options = {
    ...(target && target !== 'id' && { column: target }),
    ...(onDelete && { onDelete }),
  }
  return { column, table, options }
}
