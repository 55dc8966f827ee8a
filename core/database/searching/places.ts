import { type EntityName, type FilterQuery, raw } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../../kernel/container.ts'
import { dialectOf } from '../dialects/dialect.ts'
import { JSON_SQL } from '../dialects/json.ts'

type Values = Record<string, unknown>
export type Key = string | number

/** Where a value is stored: in a property such as `title`, or inside a JSON one, as `data.f3` is. */
export interface Place {
  property: string
  steps: string[]
  /** Quoted for SQL. */
  column: string
  isJson: boolean
  /** Whether the entity lists its values in an order of their own. */
  hasOwnOrder: boolean
}

/** Undefined if the path leads to no column of the entity. */
export function placeOf<T extends object>(entity: EntityName<T>, path: string): Place | undefined {
  const em = inject(EntityManager)
  const { properties } = em.getMetadata().get<Values>(entity as never)
  const [property = '', ...steps] = path.split('.')
  if (!Object.hasOwn(properties, property)) return undefined
  const { fieldNames, columnTypes, customOrder } = properties[property]!
  const isJson = /^jsonb?$/i.test(columnTypes?.[0] ?? '')
  const isReachable = steps.every((step) => isJson && /^[\w-]+$/.test(step))
  if (!fieldNames?.[0] || !isReachable) return undefined
  return {
    property,
    steps,
    isJson,
    hasOwnOrder: Boolean(customOrder),
    column: em.getPlatform().quoteIdentifier(fieldNames[0]),
  }
}

export const jsonSql = (): (typeof JSON_SQL)['sqlite'] =>
  JSON_SQL[dialectOf(inject(EntityManager).getKnex()).name]

/** A condition that a place in JSON is a value, or a list that has it. False stands for anything but true. */
export function holding({ column, steps }: Place, value: string | boolean): FilterQuery<Values> {
  const test = (alias: string): [string, string] =>
    jsonSql().holds(`${alias}.${column}`, steps, value === false ? true : value)
  const sql = (alias: string): string => `${value === false ? 'not ' : ''}${test(alias)[0]}`
  return { [raw(sql, [test('')[1]])]: [] }
}

/** A condition that compares the number or the text at a place in JSON. */
export function comparing(
  { column, steps }: Place,
  operator: '>=' | '<=' | '<',
  value: string | number,
): FilterQuery<Values> {
  const read = jsonSql()[typeof value === 'number' ? 'number' : 'text']
  return { [raw((alias) => `${read(`${alias}.${column}`, steps)} ${operator} ?`, [value])]: [] }
}

/** Each matching row's key, and its values at some paths. It makes no records, and so suits a whole table. */
export async function readPlaces<T extends object>(
  entity: EntityName<T>,
  paths: string[],
  where: object = {},
  orderBy?: object,
): Promise<[key: Key, ...values: unknown[]][]> {
  const em = inject(EntityManager)
  const meta = em.getMetadata().get<Values>(entity as never)
  const properties = [meta.primaryKeys[0]!, ...paths].map((path) => placeOf(entity, path)!)
  const selected = properties.map(({ property, column, steps, isJson }, index) => {
    const { formula } = meta.properties[property]!
    const own = isJson ? jsonSql().json(`own.${column}`, steps) : `own.${column}`
    const table = {
      alias: 'own',
      name: meta.tableName,
      qualifiedName: meta.tableName,
      toString: () => 'own',
    }
    return raw(`${formula ? formula(table, {}) : own} as v${index}`)
  })
  const query = em
    .createQueryBuilder<Values, 'own'>(entity as never, 'own')
    .select(selected)
    .where(where)
  if (orderBy) query.orderBy(orderBy as never)
  await query.applyFilters()
  const rows = await query.execute<Values[]>('all', false)
  const readers = properties.map(({ property, isJson }, index) => {
    const { customType, runtimeType } = meta.properties[property]!
    const name = `v${index}`
    return ({ [name]: value }: Values): unknown => {
      if (value == null) return null
      if (isJson) return JSON.parse(String(value))
      if (customType) return customType.convertToJSValue(value, em.getPlatform())
      return runtimeType === 'Date' ? em.getPlatform().parseDate(value as string) : value
    }
  })
  return rows.map((row) => readers.map((read) => read(row)) as [Key])
}
