import { type EntityName, EntitySchema } from '@mikro-orm/core'
import { EntityManager, type EntityRepository } from '@mikro-orm/knex'
import { Container, currentScope, inject } from '../kernel/container.ts'
import type { CodeLoader } from '../kernel/code-loader.ts'

/**
 * The repository of an entity, on the entity manager of this request.
 * @example const articles = await rep(Article).find({ published: true })
 */
export function rep<T extends object>(entity: EntityName<T>): EntityRepository<T> {
  return inject(EntityManager).getRepository(entity) as EntityRepository<T>
}

/**
 * Runs `work` in a transaction and saves what it created or changed. If it throws, nothing is saved.
 * @example await transaction(() => rep(Article).create({ title: 'Hello' }))
 */
export function transaction<T>(work: (em: EntityManager) => T | Promise<T>): Promise<T> {
  const scope = currentScope()
  return scope
    .get(EntityManager)
    .transactional(async (em) => new Container(scope).value(EntityManager, em).run(() => work(em)))
}

export async function loadEntities(code: CodeLoader, folder: string): Promise<EntitySchema[]> {
  const values = (await code.importAll(folder)).flatMap(({ exports }) => Object.values(exports))
  return [...new Set(values.filter((value) => value instanceof EntitySchema))]
}
