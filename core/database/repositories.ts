import { type EntityName, EntitySchema } from '@mikro-orm/core'
import { EntityManager, type EntityRepository } from '@mikro-orm/knex'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { inject } from '../kernel/container.ts'

/**
 * The repository of an entity, on the entity manager of this request.
 * @example const articles = await rep(Article).find({ published: true })
 */
export function rep<T extends object>(entity: EntityName<T>): EntityRepository<T> {
  return inject(EntityManager).getRepository(entity) as EntityRepository<T>
}

export async function loadEntities(code: CodeLoader, folder: string): Promise<EntitySchema[]> {
  const values = (await code.importAll(folder)).flatMap(({ exports }) => Object.values(exports))
  return [...new Set(values.filter((value) => value instanceof EntitySchema))]
}
