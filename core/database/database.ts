import { mkdirSync } from 'node:fs'
import path from 'node:path'
import { type EntitySchema, MikroORM, NotFoundError } from '@mikro-orm/core'
import type { AbstractSqlDriver, EntityManager, Knex } from '@mikro-orm/knex'
import type { Changes } from '../cache/changes.ts'
import { outsideScope } from '../kernel/container.ts'
import type { SitePaths } from '../kernel/paths.ts'
import { shortPath } from '../kernel/problem.ts'
import type { SiteVariables } from '../kernel/variables/site-variables.ts'
import { readAddress } from './connection/address.ts'
import { MARIADB_PROTOCOL } from './connection/mariadb-protocol.ts'
import { POSTGRESQL_PROTOCOL } from './connection/postgresql-protocol.ts'
import { Server } from './connection/server.ts'
import { alignMoments } from './conversions.ts'
import { type Dialect, select } from './dialects/dialect.ts'
import { mariadb } from './dialects/mariadb.ts'
import { postgresql } from './dialects/postgresql.ts'
import { sqlite } from './dialects/sqlite.ts'
import { PreparingManager } from './prepared/preparing-manager.ts'
import { QueryWatch } from './query-watch.ts'
import { Catalog, type CatalogRow } from './sql/catalog.ts'
import type { CoreStorage } from './storage.ts'
import { Turns } from './turns.ts'
import { WriteJournal } from './write-journal.ts'

export type Orm = MikroORM<AbstractSqlDriver, EntityManager>

/** Transactions never take this share of the connections, nor the last of them unless it is the only one. */
const KEPT_FOR_READS = 0.4

const turnsAmong = (connections: number): number =>
  Math.max(1, connections - Math.max(1, Math.floor(connections * KEPT_FOR_READS)))

const SERVERS = {
  postgresql: { dialect: postgresql, protocol: POSTGRESQL_PROTOCOL },
  mariadb: { dialect: mariadb, protocol: MARIADB_PROTOCOL },
}

/** The site's connection. It outlives the builds of the site, each of which has its own ORM. */
export class Database {
  readonly knex: Knex
  readonly turns: Turns
  readonly journal: WriteJournal
  readonly #watch: QueryWatch
  readonly #place: string | Server
  readonly #server?: Server
  readonly #variables?: SiteVariables
  #reading?: Promise<void>

  constructor(
    readonly dialect: Dialect,
    place: string | Server,
    changes: Changes,
    readonly storage: CoreStorage,
    variables?: SiteVariables,
  ) {
    this.#variables = variables
    this.#server = typeof place === 'string' ? undefined : place
    this.#place = place
    this.journal = new WriteJournal((written) =>
      Promise.all(storage.followers.map((follow) => follow(this.knex, written))),
    )
    this.#watch = new QueryWatch(changes, storage.unwatched, this.journal)
    this.knex = dialect.connect(place as never, this.#watch)
    this.turns = new Turns(() => turnsAmong(this.#server?.capacity ?? 1))
  }

  static open(
    variables: SiteVariables,
    paths: SitePaths,
    changes: Changes,
    storage: CoreStorage,
    warn: (message: string) => void,
  ): Database {
    const { DATABASE_URL: url = 'sqlite:storage/database.sqlite' } = variables.all
    const name = /^(?:sqlite|file):(?:\/\/)?(.+)$/.exec(url)?.[1]
    if (name) {
      const file = path.resolve(paths.root, name)
      mkdirSync(path.dirname(file), { recursive: true })
      return new Database(sqlite, file, changes, storage, variables)
    }
    const [kind, address] = readAddress(url, variables.all)
    const { dialect, protocol } = SERVERS[kind]
    const options = {
      poolSize: variables.all.DATABASE_POOL_SIZE,
      folder: paths.root,
      warn,
      variables,
    }
    return new Database(
      dialect,
      new Server(protocol, address, options),
      changes,
      storage,
      variables,
    )
  }

  /** Which database this is, with no password. */
  get label(): string {
    const place = this.#place
    return typeof place === 'string' ? `sqlite:${shortPath(place)}` : place.address.label
  }

  /** Whether servers on other machines can share it. */
  get remote(): boolean {
    return this.dialect !== sqlite
  }

  orm(entities: EntitySchema[]): Orm {
    const start = (): unknown =>
      MikroORM.initSync({
        driver: this.dialect.driver(),
        // The connection is handed over ready, so the ORM needs this name only to have one.
        dbName: ':memory:',
        driverOptions: this.knex,
        forceUtcTimezone: this.remote,
        entities,
        entityManager: PreparingManager as typeof EntityManager,
        discovery: { warnWhenNoEntities: false },
        metadataCache: { enabled: false },
        // A record that a route asks for and does not find is a page that does not exist.
        findOneOrFailHandler: (name, where) =>
          Object.assign(NotFoundError.findOneFailed(name, where), { status: 404, expose: false }),
      })
    const orm = (this.#variables ? this.#variables.showToLibrary(start) : start()) as Orm
    alignMoments(orm, this.#server?.protocol)
    return orm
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

  /** Whether a restore or a migration has left the tables half made, for now. */
  async isHalfChanged(): Promise<boolean> {
    const query = this.dialect.schemaChangeUnderWay
    return query !== undefined && (await select(this.knex, query)).length > 0
  }

  close(): Promise<void> {
    return this.knex.destroy()
  }
}
