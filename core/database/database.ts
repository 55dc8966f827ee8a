import { mkdirSync } from 'node:fs'
import path from 'node:path'
import { type EntitySchema, NotFoundError } from '@mikro-orm/core'
import type { Knex } from '@mikro-orm/knex'
import { MikroORM } from '@mikro-orm/libsql'
import { recordRead } from '../cache/reads.ts'
import { FluteError } from '../kernel/errors.ts'
import type { SitePaths } from '../kernel/paths.ts'
import { connectToSqlite } from './sqlite.ts'

const TABLE_READ = /\b(?:from|join)\s+[`"]?(\w+)/gi

/** The site's connection. It outlives the builds of the site, each of which has its own ORM. */
export class Database {
  readonly knex: Knex
  readonly #file: string

  constructor(file: string) {
    this.#file = file
    this.knex = connectToSqlite(file)
  }

  static open(url: string | undefined, paths: SitePaths): Database {
    if (url === undefined) return new Database(paths.storage('database.sqlite'))
    const name = /^(?:sqlite|file):(?:\/\/)?(.+)$/.exec(url)?.[1]
    if (!name) {
      throw new FluteError('E_SETTING', 'DATABASE_URL must name a SQLite file.', {
        hint: 'Write it as sqlite:storage/database.sqlite, or leave it out.',
      })
    }
    const file = path.resolve(paths.root, name)
    mkdirSync(path.dirname(file), { recursive: true })
    return new Database(file)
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
      onQuery(sql) {
        for (const [, table] of sql.matchAll(TABLE_READ)) recordRead('table', table!)
        return sql
      },
    })
  }

  close(): Promise<void> {
    return this.knex.destroy()
  }
}
