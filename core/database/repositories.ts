import { type EntityName, EntitySchema, type TransactionOptions } from '@mikro-orm/core'
import { EntityManager, type EntityRepository } from '@mikro-orm/knex'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { Container, currentScope, inject } from '../kernel/container.ts'
import { afterCommit, AfterCommit, type Task } from './after-commit.ts'
import { dialectOf } from './dialects/dialect.ts'
import { HISTORY } from './migrator.ts'
import { reloadRecords } from './reload.ts'

/**
 * The repository of an entity, on the entity manager of this request.
 * @example const articles = await rep(Article).find({ published: true })
 */
export function rep<T extends object>(entity: EntityName<T>): EntityRepository<T> {
  return inject(EntityManager).getRepository(entity) as EntityRepository<T>
}

/**
 * Runs `work` in a transaction and saves what it created or changed. If it throws, nothing is saved.
 * A site's transactions run one at a time, so keep them short.
 * @example await transaction(() => rep(Article).create({ title: 'Hello' }))
 */
export async function transaction<T>(work: (em: EntityManager) => T | Promise<T>): Promise<T> {
  const scope = currentScope()
  const outer = scope.get(EntityManager)
  const nested = outer.isInTransaction()
  const waiting: Task[] = []
  const result = await inTurn(outer, async (em) => {
    if (!nested) await reloadRecords(em)
    const inner = new Container(scope).value(EntityManager, em).value(AfterCommit, waiting)
    return inner.run(() => work(em))
  })
  for (const task of waiting) await afterCommit(task)
  return result
}

/**
 * A transaction that waits for any other of its kind to end, in any process. SQLite has no other kind,
 * so code that reads and then writes stays right when its site moves to a database server.
 */
export function inTurn<T>(
  em: EntityManager,
  work: (em: EntityManager) => Promise<T>,
  options?: TransactionOptions,
): Promise<T> {
  return em.transactional(async (inner) => {
    if (dialectOf(inner.getKnex()).name !== 'sqlite')
      await inner.execute(`select id from ${HISTORY} order by id limit 1 for update`)
    return work(inner)
  }, options)
}

export async function loadEntities(code: CodeLoader, folder: string): Promise<EntitySchema[]> {
  const values = (await code.importAll(folder)).flatMap(({ exports }) => Object.values(exports))
  return [...new Set(values.filter((value) => value instanceof EntitySchema))]
}
