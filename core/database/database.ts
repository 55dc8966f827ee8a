import { mkdirSync } from 'node:fs'
import path from 'node:path'
import { type EntitySchema, MikroORM, NotFoundError } from '@mikro-orm/core'
import type { AbstractSqlDriver, EntityManager, Knex } from '@mikro-orm/knex'
import type { Changes } from '../cache/changes.ts'
import { FluteError } from '../kernel/errors.ts'
import type { SitePaths } from '../kernel/paths.ts'
import { shortPath } from '../kernel/problem.ts'
import type { Dialect } from './dialects/dialect.ts'
import { mariadb } from './dialects/mariadb.ts'
import { postgresql } from './dialects/postgresql.ts'
import { sqlite } from './dialects/sqlite.ts'
import { QueryWatch } from './query-watch.ts'
import type { CoreStorage } from './storage.ts'

export type Orm = MikroORM<AbstractSqlDriver, EntityManager>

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
  readonly #watch: QueryWatch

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

  /** Learns which deletes cascade to which tables. Call it after the schema may have changed. */
  async readForeignKeys(): Promise<void> {
    const dependants = new Map<string, string[]>()
    for (const key of await this.dialect.foreignKeys(this.knex)) {
      if (['NO ACTION', 'RESTRICT'].includes(key.onDelete)) continue
      const parent = key.parent.toLowerCase()
      dependants.set(parent, [...(dependants.get(parent) ?? []), key.table.toLowerCase()])
    }
    this.#watch.dependants = dependants
  }

  close(): Promise<void> {
    return this.knex.destroy()
  }
}
