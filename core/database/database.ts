import { mkdirSync } from 'node:fs'
import path from 'node:path'
import { type EntitySchema, NotFoundError } from '@mikro-orm/core'
import type { Knex } from '@mikro-orm/knex'
import { MikroORM } from '@mikro-orm/libsql'
import type { Changes } from '../cache/changes.ts'
import { FluteError } from '../kernel/errors.ts'
import type { SitePaths } from '../kernel/paths.ts'
import { QueryWatch } from './query-watch.ts'
import { connectToSqlite } from './sqlite.ts'

/** The site's connection. It outlives the builds of the site, each of which has its own ORM. */
export class Database {
  readonly knex: Knex
  readonly #file: string

  readonly #watch: QueryWatch

  constructor(file: string, changes: Changes) {
    this.#file = file
    this.#watch = new QueryWatch(changes)
    this.knex = connectToSqlite(file, this.#watch)
  }

  static open(url: string | undefined, paths: SitePaths, changes: Changes): Database {
    if (url === undefined) return new Database(paths.storage('database.sqlite'), changes)
    const name = /^(?:sqlite|file):(?:\/\/)?(.+)$/.exec(url)?.[1]
    if (!name) {
      throw new FluteError('E_SETTING', 'DATABASE_URL must name a SQLite file.', {
        hint: 'Write it as sqlite:storage/database.sqlite, or leave it out.',
      })
    }
    const file = path.resolve(paths.root, name)
    mkdirSync(path.dirname(file), { recursive: true })
    return new Database(file, changes)
  }

  orm(entities: EntitySchema[]): MikroORM {
    return MikroORM.initSync({
      dbName: this.#file,
      driverOptions: this.knex,
      entities,
      discovery: { warnWhenNoEntities: false },
      metadataCache: { enabled: false },
      // A record that a route asks for and does not find is a page that does not exist.
      findOneOrFailHandler: (name, where) =>
        Object.assign(NotFoundError.findOneFailed(name, where), { status: 404, expose: false }),
    })
  }

  /** Learns which deletes cascade to which tables. Call it after the schema may have changed. */
  async readForeignKeys(): Promise<void> {
    const keys: { parent: string; child: string }[] = await this.knex.raw(
      `select lower(f."table") as parent, lower(t.name) as child from sqlite_master t, pragma_foreign_key_list(t.name) f where t.type = 'table' and f.on_delete not in ('NO ACTION', 'RESTRICT')`,
    )
    const dependants = new Map<string, string[]>()
    for (const { parent, child } of keys)
      dependants.set(parent, [...(dependants.get(parent) ?? []), child])
    this.#watch.dependants = dependants
  }

  close(): Promise<void> {
    return this.knex.destroy()
  }
}
