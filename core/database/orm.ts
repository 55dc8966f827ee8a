// The part of MikroORM that code outside this folder may name. A lint rule keeps the rest in here.
export {
  defineEntity,
  type EntityName,
  EntitySchema,
  type FilterQuery,
  type InferEntity,
} from '@mikro-orm/core'
export type { FindOneOptions, FindOptions, Loaded, QueryOrderMap } from '@mikro-orm/core'
export { EntityManager, type Knex } from '@mikro-orm/knex'
