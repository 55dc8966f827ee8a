import type { EntityMetadata, EntityProperty, PopulateOptions } from '@mikro-orm/core'
import { type AbstractSqlDriver, EntityManager, type QueryBuilder } from '@mikro-orm/knex'
import { dialectOf } from '../dialects/dialect.ts'
import { type SqlStatement, tokenize } from '../sql/tokens.ts'
import { isPlain, ordersByOwnRow, passesValuesOn } from './plain-entities.ts'
import {
  isValue,
  type QueryKind,
  type QueryOptions,
  type Value,
  withValues,
} from './query-shape.ts'

/** A table's column, and what a row calls it. */
export interface Column {
  name: string
  alias: string
}

/** A relation whose record comes in the same row. */
interface Join {
  property: EntityProperty
  columns: Column[]
  /** What a row calls that record's key. */
  keyAlias: string
}

/** The SQL for one shape of query, and how to read its rows. */
export interface CompiledQuery {
  meta: EntityMetadata
  sql: string
  statements: SqlStatement[]
  /** What stands for each `?`, given the values of a query of this shape. */
  bindings(values: Value[]): unknown[]
  populate: PopulateOptions<object>[]
  columns: Column[]
  joins: Join[]
}

type Read = (entity: string, where: unknown, options: QueryOptions) => Promise<unknown>

/** Far from the numbers that the ORM binds by itself, such as the limit of `findOne()`. */
const FIRST_MARKER = 1_000_000

/**
 * Has the ORM write the SQL of a query whose values are markers, and sees where each marker lands.
 * Undefined if the SQL, or the reading of its rows, may depend on more than the shape.
 */
export async function compile(
  em: EntityManager,
  meta: EntityMetadata,
  kind: QueryKind,
  where: unknown,
  options: QueryOptions,
): Promise<CompiledQuery | undefined> {
  if (!passesValuesOn(meta, where) || !ordersByOwnRow(meta, options.orderBy)) return
  const markers: string[] = []
  const [condition, marked] = withValues(kind, where, options, (value) => {
    const marker = markerLike(value, FIRST_MARKER + markers.length)
    markers.push(identityOf(marker))
    return marker
  })
  const [builder] = await buildersFor(em, (dry) =>
    (dry[kind] as Read)(meta.className, condition, marked),
  )
  if (!builder) return

  const { sql, bindings } = builder.toQuery()._sql
  const places = bindings.map((each) => (isValue(each) ? markers.indexOf(identityOf(each)) : -1))
  const allLanded = markers.every((_, index) => places.includes(index))
  if (!allLanded || bindings.some((each, at) => places[at]! < 0 && !isConstant(each))) return

  // The ORM has put its own reading of `populate` into the options.
  const populate = kind === 'count' ? [] : (marked.populate as PopulateOptions<object>[])
  const joins = joinsOf(meta, populate, builder)
  if (!joins) return
  return {
    meta,
    sql,
    statements: tokenize(sql, dialectOf(em.getKnex()).name),
    bindings: (values) => places.map((place, at) => (place < 0 ? bindings[at] : values[place])),
    populate,
    columns: columnsOf(meta),
    joins,
  }
}

function markerLike(value: Value, number: number): Value {
  if (value instanceof Date) return new Date(number)
  return typeof value === 'string' ? `Marker ${number}` : number
}

const identityOf = (value: Value): string => `${typeof value} ${value.valueOf()}`

const isConstant = (value: unknown): boolean =>
  value === null || typeof value === 'boolean' || value === 1 || value === -1

/** The queries that the ORM would run. None if it refuses, as it then will the real one. */
async function buildersFor(
  em: EntityManager,
  query: (dry: EntityManager) => Promise<unknown>,
): Promise<QueryBuilder[]> {
  const driver: AbstractSqlDriver = em.getDriver()
  const dry: AbstractSqlDriver = Object.create(driver)
  const found: QueryBuilder[] = []
  dry.createQueryBuilder = (...args) => {
    const builder = driver.createQueryBuilder(...args)
    builder.execute = async () => {
      builder.toQuery()
      found.push(builder as unknown as QueryBuilder)
      return [] as never
    }
    return builder as never
  }
  await query(new EntityManager(em.config, dry, em.getMetadata(), false)).catch(() => {})
  return found
}

/** Undefined if something is asked for that is neither a lazy column nor a record joined to the row. */
function joinsOf(
  meta: EntityMetadata,
  populate: PopulateOptions<object>[],
  builder: QueryBuilder,
): Join[] | undefined {
  const joins: Join[] = []
  for (const { field, children, all } of populate) {
    const property = meta.properties[field]
    if (!property || children?.length || all) return
    if (property.kind === 'scalar') continue
    const path = `[populate]${meta.className}.${field}`
    const alias = builder.getAliasForJoinPath(path, { matchPopulateJoins: true })
    if (property.kind !== 'm:1' || !isPlain(property.targetMeta!) || !alias) return
    const [target, prefix] = [property.targetMeta!, `${alias}__`]
    const keyAlias = prefix + target.getPrimaryProp().fieldNames[0]
    joins.push({ property, columns: columnsOf(target, prefix), keyAlias })
  }
  return joins
}

const columnsOf = ({ props }: EntityMetadata, prefix = ''): Column[] =>
  props
    .filter(({ kind }) => kind === 'scalar' || kind === 'm:1')
    .flatMap(({ fieldNames = [] }) => fieldNames.map((name) => ({ name, alias: prefix + name })))
