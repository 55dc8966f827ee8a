import { type EntityName, UniqueConstraintViolationException } from '@mikro-orm/core'
import { inject } from '../kernel/container.ts'
import { dialectOf } from './dialects/dialect.ts'
import { EntityManager } from './orm.ts'

export const breaksUniqueIndex = (error: unknown): boolean =>
  error instanceof UniqueConstraintViolationException

/** The ORM has a class for this too, and does not use it for every database. */
export const breaksForeignKey = (error: unknown): boolean => /foreign key/i.test(String(error))

let savepoints = 0

/**
 * Runs `work` inside a transaction. If it breaks a unique index, `explain` may throw a better error.
 * After any error PostgreSQL answers no query, hence the savepoint.
 */
export async function explainingDuplicates<Result>(
  work: () => Result | Promise<Result>,
  explain: (error: Error) => Promise<void>,
): Promise<Result> {
  const em = inject(EntityManager)
  // On MariaDB, a savepoint inside `work` would take the place of one with its name.
  const savepoint = `flute_unique_${(savepoints = (savepoints + 1) % 1e6)}`
  await em.execute(`savepoint ${savepoint}`)
  try {
    const result = await work()
    await em.execute(`release savepoint ${savepoint}`)
    return result
  } catch (error) {
    if (!breaksUniqueIndex(error)) throw error
    await em.execute(`rollback to savepoint ${savepoint}`)
    await explain(error as Error)
    throw error
  }
}

/** The columns, or the expression, of the unique index of `table` that an error names. Empty for another table's. */
async function brokenIndex(table: string, error: Error): Promise<string> {
  const em = inject(EntityManager)
  const lastIn = (pattern: RegExp): string => [...error.message.matchAll(pattern)].at(-1)?.[1] ?? ''
  const partsOf = async (sql: string, index: string): Promise<string> =>
    (await em.execute<{ part: string }[]>(sql, [table, index]))
      .map(({ part }) => part.replace(/^[^(]*\(/, '').replace(/\swhere\s.*/is, ''))
      .join()

  const { name } = dialectOf(em.getKnex())
  if (name === 'postgresql')
    return partsOf(
      'select indexdef as part from pg_indexes where tablename = ? and indexname = ? and schemaname = current_schema()',
      lastIn(/violates unique constraint "([^"]+)"/g) || String(Reflect.get(error, 'constraint')),
    )
  if (name === 'mariadb')
    return partsOf(
      'select column_name as part from information_schema.statistics where table_name = ? and index_name = ? and table_schema = database()',
      lastIn(/for key '([^']+)'/g),
    )
  const failed = lastIn(/UNIQUE constraint failed: (.+)/g)
  const index = /^index '(.+)'/.exec(failed)?.[1]
  if (index)
    return partsOf('select sql as part from sqlite_master where tbl_name = ? and name = ?', index)
  return failed.startsWith(`${table}.`) ? failed.replaceAll(`${table}.`, '') : ''
}

/** The properties of an entity that are in the unique index which an error names, wherever that was declared. */
export async function duplicatedProperties<T extends object>(
  entity: EntityName<T>,
  error: Error,
): Promise<string[]> {
  const { tableName, props } = inject(EntityManager).getMetadata().get(entity)
  // A cast such as `::text` names no column.
  const words = (await brokenIndex(tableName, error))
    .replace(/::\w+/g, '')
    .split(/[^\p{L}\p{N}_]+/u)
  return props
    .filter(({ fieldNames }) => fieldNames?.some((column) => words.includes(column)))
    .map(({ name }) => name)
}

/** What a column can hold: the range of a number, or the most characters of a text. */
export interface ColumnLimits {
  min?: number
  max: number
}

const INTEGER_BITS: Record<string, number> = { tiny: 8, small: 16, medium: 24, '': 32 }
/** The SQL states for a text that is too long, and a number that is out of range. */
const OVERFLOWS = ['22001', '22003']

/** SQLite keeps any value, so only a server refuses one. */
export function overflowsColumn(error: unknown): boolean {
  const { code, sqlState } = Object(error)
  return OVERFLOWS.includes(sqlState ?? code)
}

/** As the entity declares them. A migration may have given the column more room. */
export function columnLimitsOf<T extends object>(
  entity: EntityName<T>,
  name: string,
): ColumnLimits | undefined {
  const { props } = inject(EntityManager).getMetadata().get(entity)
  const type = props.find((each) => each.name === name)?.columnTypes?.[0] ?? ''
  const [, length] = /char\((\d+)\)/.exec(type) ?? []
  if (length) return { max: Number(length) }
  const [, precision, scale] = /^(?:numeric|decimal)\((\d+), ?(\d+)\)/.exec(type) ?? []
  if (precision) {
    const max = Number(`${'9'.repeat(Number(precision))}e-${scale}`)
    return { min: -max, max }
  }
  const [, size] = /^(tiny|small|medium|)int/.exec(type) ?? []
  if (size === undefined) return undefined
  const half = 2 ** (INTEGER_BITS[size]! - 1)
  return { min: -half, max: half - 1 }
}
