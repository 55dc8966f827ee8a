import { hasUnsavedEntities } from '../../database/entity-state.ts'
import { EntityManager } from '../../database/orm.ts'
import type { Container } from '../../kernel/container.ts'
import { Views } from '../../views/views.ts'
import type { Request } from '../request.ts'

/** Logs what a route has done without an error, and most likely by mistake. */
export function warnOfMistakes(scope: Container, { method, path, context }: Request): void {
  const { log, options } = scope.get(Views)
  if (method === 'GET') {
    // A browser stays where it was on a 204, so the link just seems dead.
    if (options.development && context.status === 204 && context.get('accept').includes('html'))
      log.warn(`GET ${path} gave a browser no page. Does its handler lack a return?`)
    return
  }
  if (hasUnsavedEntities(scope.get(EntityManager)))
    log.warn(
      `${method} ${path} created or removed an entity and did not save that. Do it inside transaction().`,
    )
}
