import { type EntityName, type MetadataStorage, Utils } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { LRUCache } from 'lru-cache'
import { dialectOf, type Row } from '../dialects/dialect.ts'
import type { SelectingClient } from '../dialects/watched-client.ts'
import { compile, type CompiledQuery } from './compile.ts'
import { loadRows } from './load-rows.ts'
import { type QueryKind, type QueryOptions, shapeOf } from './query-shape.ts'

const MOST_SHAPES = 500

type Shapes = LRUCache<string, Promise<CompiledQuery | undefined>>

/** Each build of the site has its own entities, and so its own SQL. */
const shapesByOrm = new WeakMap<MetadataStorage, Shapes>()

interface Result {
  em: EntityManager
  query: CompiledQuery
  rows: Row[]
}

/**
 * Compiles a read once for its shape, and from then on only puts the values in. Whatever has no shape,
 * or cannot be compiled, is left to the ORM.
 */
export class PreparingManager extends EntityManager {
  override async find<T extends object>(
    entity: EntityName<T>,
    where: unknown,
    options = {},
  ): Promise<never> {
    const result = await select(this.getContext(), 'find', Utils.className(entity), where, options)
    if (!result) return (await super.find(entity, where as never, options)) as never
    return (await loadRows(result.em, result.query, result.rows)) as never
  }

  override async findOne<T extends object>(
    entity: EntityName<T>,
    where: unknown,
    options = {},
  ): Promise<never> {
    const [em, name] = [this.getContext(), Utils.className(entity)]
    const isLoaded = em.getUnitOfWork().tryGetById(name, where as never, em.schema)
    const result = isLoaded ? undefined : await select(em, 'findOne', name, where, options)
    if (!result) return (await super.findOne(entity, where as never, options)) as never
    const [record = null] = await loadRows(em, result.query, result.rows)
    return record as never
  }

  override async count<T extends object>(
    entity: EntityName<T>,
    where: unknown = {},
    options = {},
  ): Promise<number> {
    const result = await select(
      this.getContext(false),
      'count',
      Utils.className(entity),
      where,
      options,
    )
    return result ? Number(result.rows[0]!.count) : super.count(entity, where as never, options)
  }
}

async function select(
  em: EntityManager,
  kind: QueryKind,
  entity: string,
  where: unknown,
  options: QueryOptions,
): Promise<Result | undefined> {
  const meta = em.getMetadata().find(entity)
  const shape = meta && isOrdinary(em) && shapeOf(kind, where, options)
  if (!shape) return
  const shapes = shapesOf(em.getMetadata())
  const key = `${entity} ${shape.key}`
  let compiled = shapes.get(key)
  if (!compiled) shapes.set(key, (compiled = compile(em, meta, kind, where, options)))
  const query = await compiled
  if (!query) return
  await em.tryFlush(entity, options as object)
  try {
    return { em, query, rows: await run(em, query, query.bindings(shape.values)) }
  } catch (error) {
    throw em.getDriver().convertException(error as Error)
  }
}

/** Filters and a schema change a manager's SQL, and only the ORM writes its log of queries. */
const isOrdinary = (em: EntityManager): boolean =>
  !Utils.hasObjectKeys(em['filters']) && !em.schema && !em.config.getLogger().isEnabled('query')

function shapesOf(metadata: MetadataStorage): Shapes {
  if (!shapesByOrm.has(metadata)) shapesByOrm.set(metadata, new LRUCache({ max: MOST_SHAPES }))
  return shapesByOrm.get(metadata)!
}

/**
 * A server gets its values written in, as the ORM writes them. A statement prepared there would be lost
 * behind a pooler, and would refuse a number that its column cannot hold where the ORM finds no row.
 */
function run(em: EntityManager, query: CompiledQuery, bindings: unknown[]): Promise<Row[]> {
  const { sql, statements } = query
  const knex = em.getTransactionContext() ?? em.getKnex()
  const client: SelectingClient = knex.client
  return dialectOf(knex).name === 'sqlite'
    ? client.select({ sql, statements, bindings, kept: true })
    : client.select({ sql: em.getPlatform().formatQuery(sql, bindings), statements, shape: query })
}
