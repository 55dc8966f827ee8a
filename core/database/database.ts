import { mkdirSync } from 'node:fs'
import path from 'node:path'
import { type EntitySchema, MikroORM, NotFoundError } from '@mikro-orm/core'
import type { AbstractSqlDriver, EntityManager, Knex } from '@mikro-orm/knex'
import type { Changes } from '../cache/changes.ts'
import { outsideScope } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import type { SitePaths } from '../kernel/paths.ts'
import { shortPath } from '../kernel/problem.ts'
import { type Dialect, select } from './dialects/dialect.ts'
import { mariadb } from './dialects/mariadb.ts'
import { postgresql } from './dialects/postgresql.ts'
import { POOL_SIZE } from './dialects/server.ts'
import { sqlite } from './dialects/sqlite.ts'
import { QueryWatch } from './query-watch.ts'
import { Catalog, type CatalogRow } from './sql/catalog.ts'
import type { CoreStorage } from './storage.ts'
import { Turns } from './turns.ts'

export type Orm = MikroORM<AbstractSqlDriver, EntityManager>

/** Transactions never take these last connections of the pool. */
const KEPT_FOR_READS = 4

const SERVERS: Record<string, Dialect> = {
  'postgres:': postgresql,
  'postgresql:': postgresql,
  'mariadb:': mariadb,
  'mysql:': mariadb,
}

/** The site's connection. It outlives the builds of the site, each of which has its own ORM. */
export class Database {
  readonly knex: Knex
  /** Which database this is, with no password. */
  readonly label: string
  readonly turns: Turns
  readonly #watch: QueryWatch
  #reading?: Promise<void>

  constructor(
    readonly dialect: Dialect,
    address: string,
    changes: Changes,
    readonly storage: CoreStorage,
  ) {
    const server = this.remote && new URL(address)
    this.label = server
      ? `${server.protocol}//${server.host}${server.pathname}`
      : `sqlite:${shortPath(address)}`
    this.#watch = new QueryWatch(changes, storage.unwatched)
    this.knex = dialect.connect(address, this.#watch)
    this.turns = new Turns(this.remote ? POOL_SIZE - KEPT_FOR_READS : 1)
  }

  static open(
    url: string | undefined,
    paths: SitePaths,
    changes: Changes,
    storage: CoreStorage,
  ): Database {
    const name = /^(?:sqlite|file):(?:\/\/)?(.+)$/.exec(
      url ?? 'sqlite:storage/database.sqlite',
    )?.[1]
    if (name) {
      const file = path.resolve(paths.root, name)
      mkdirSync(path.dirname(file), { recursive: true })
      return new Database(sqlite, file, changes, storage)
    }
    const parsed = URL.parse(url!)
    const dialect =
      parsed?.hostname &&
      parsed.pathname.length > 1 &&
      !/%(?![0-9a-f]{2})/i.test(url!) &&
      SERVERS[parsed.protocol]
    if (dialect) return new Database(dialect, url!, changes, storage)
    // The value is not quoted, because it may hold a password.
    throw new FluteError(
      'E_SETTING',
      'DATABASE_URL must be like postgresql://user:password@host/name, mariadb://user:password@host/name or sqlite:path.',
      {
        hint: 'In a password, write characters such as # / ? % as percent escapes.',
      },
    )
  }

  /** Whether servers on other machines can share it. */
  get remote(): boolean {
    return this.dialect !== sqlite
  }

  orm(entities: EntitySchema[]): Orm {
    return MikroORM.initSync({
      driver: this.dialect.driver(),
      // The connection is handed over ready, so the ORM needs this name only to have one.
      dbName: ':memory:',
      driverOptions: this.knex,
      forceUtcTimezone: this.remote,
      entities,
      discovery: { warnWhenNoEntities: false },
      metadataCache: { enabled: false },
      // A record that a route asks for and does not find is a page that does not exist.
      findOneOrFailHandler: (name, where) =>
        Object.assign(NotFoundError.findOneFailed(name, where), { status: 404, expose: false }),
    }) as Orm
  }

  /** Learns the tables, views, triggers and foreign keys. */
  readCatalog(): Promise<void> {
    const { catalog, name } = this.dialect
    return outsideScope(() =>
      this.#watch.learn(
        async () => new Catalog(await select<CatalogRow>(this.knex, catalog), name),
      ),
    )
  }

  /** Reads them again if they may have changed. Undefined if there is no need. */
  catchUpWithSchema(): Promise<void> | undefined {
    if (this.#watch.outdated)
      this.#reading ??= this.readCatalog().finally(() => (this.#reading = undefined))
    return this.#reading
  }

  close(): Promise<void> {
    return this.knex.destroy()
  }
}
