import { Uploads } from '../assets/uploads.ts'
import { Cache } from '../cache/cache.ts'
import { Changes } from '../cache/changes.ts'
import { Reads } from '../cache/reads.ts'
import { Database } from '../database/database.ts'
import { EntitySet } from '../database/entity-set.ts'
import { EntityManager } from '../database/orm.ts'
import { requestFor } from '../http/made-up-request.ts'
import { Request } from '../http/request.ts'
import { Session } from '../http/session.ts'
import { Throttle } from '../http/throttle.ts'
import { CallTimeLimit } from '../kernel/boundary/boundary.ts'
import type { Container } from '../kernel/container.ts'
import { Environment } from '../kernel/environment.ts'
import { EventBus } from '../kernel/events.ts'
import { Logs } from '../kernel/logs.ts'
import { SitePaths } from '../kernel/paths.ts'
import { Redis } from '../kernel/redis.ts'
import { Signer } from '../kernel/signer.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { SiteVariables } from '../kernel/variables/site-variables.ts'
import type { CoreConfig } from './core-config.ts'
import type { Foundation } from './foundation.ts'

/** Binds what the foundation keeps for all builds, and this build's cache, entities and events. */
export function bindServices(
  container: Container,
  foundation: Foundation,
  { app }: CoreConfig,
): void {
  const { changes, database, environment, log } = foundation
  const entities = new EntitySet(database)
  const cacheBytes = Math.ceil(app.cacheMegabytes * 1024 ** 2)
  if (foundation.redis) container.value(Redis, foundation.redis)
  container
    .value(Changes, changes)
    .value(Database, database)
    .value(Environment, environment)
    .value(SitePaths, foundation.paths)
    .value(SiteVariables, foundation.variables)
    .value(Logs, foundation.logs)
    .value(SiteUrl, foundation.url)
    .value(Signer, foundation.signer)
    .value(Throttle, foundation.throttle)
    .value(Uploads, foundation.uploads)
    .value(Cache, new Cache(changes, cacheBytes, environment.caching))
    .value(EventBus, new EventBus(container, log))
    .value(CallTimeLimit, app.callTimeLimit * 1000)
    .value(EntitySet, entities)
    .scoped(EntityManager, () => entities.manager())
    .scoped(Reads, () => new Reads(changes.clock))
    // For commands, timers and providers. A request has its own of these two.
    .scoped(Request, () => requestFor('/'))
    .scoped(Session, () => new Session())
}
