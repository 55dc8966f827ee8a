import path from 'node:path'
import { type EntityName, EntitySchema } from '@mikro-orm/core'
import { EntityManager, type EntityRepository } from '@mikro-orm/knex'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { inject } from '../kernel/container.ts'
import { tolerate } from '../kernel/mistakes/tolerate.ts'
import { otherEntityFiles } from '../kernel/names/folders.ts'

/**
 * The repository of an entity, on the entity manager of this request.
 * @example const articles = await rep(Article).find({ published: true })
 */
export function rep<T extends object>(entity: EntityName<T>): EntityRepository<T> {
  return inject(EntityManager).getRepository(entity) as EntityRepository<T>
}

/** The entities of the module in a folder. A file in one of PHP Flute's folders may be no part of it. */
export async function loadEntities(code: CodeLoader, module: string): Promise<EntitySchema[]> {
  const own = await code.importAll(path.join(module, 'entities'))
  const values = own.flatMap(({ exports }) => Object.values(exports))
  for (const file of otherEntityFiles(module))
    await tolerate(file, async () => values.push(...Object.values(await code.import(file))))
  return [...new Set(values.filter((value) => value instanceof EntitySchema))]
}
