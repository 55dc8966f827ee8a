import { knex, type Knex, LibSqlKnexDialect } from '@mikro-orm/knex'
import type { QueryWatch } from './query-watch.ts'

class SqliteDialect extends LibSqlKnexDialect {
  override async acquireRawConnection(): Promise<unknown> {
    const connection = await super.acquireRawConnection()
    // The server and the command line share the file.
    connection.exec('pragma busy_timeout = 10000')
    connection.exec('pragma journal_mode = wal')
    connection.exec('pragma foreign_keys = on')
    return connection
  }

  /** The stock dialect reconnects every ten seconds, which only a remote libSQL server needs. */
  override validateConnection(): boolean {
    return true
  }

  /** A transaction that reads first cannot wait for the write lock later, so it takes it at once. */
  override _query(connection: unknown, query: { sql: string }): Promise<unknown> {
    if (query.sql === 'BEGIN;') query.sql = 'BEGIN IMMEDIATE;'
    return super._query(connection, query)
  }
}

/** One connection only: the driver is synchronous, so a second would block the first's commit. */
export function connectToSqlite(filename: string, watch: QueryWatch): Knex {
  class WatchedDialect extends SqliteDialect {
    override async _query(connection: object, query: { sql: string }): Promise<unknown> {
      watch.before(query.sql)
      const result = await super._query(connection, query)
      watch.after(connection, query.sql)
      return result
    }
  }
  return knex({
    client: WatchedDialect as unknown as typeof Knex.Client,
    connection: { filename },
    pool: { min: 1, max: 1 },
    useNullAsDefault: true,
  })
}
