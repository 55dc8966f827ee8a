import { knex, type Knex, LibSqlKnexDialect } from '@mikro-orm/knex'
import type * as Libsql from '@mikro-orm/libsql'
import { LRUCache } from 'lru-cache'
import { onDemand } from '../../kernel/on-demand.ts'
import { type Dialect, select } from './dialect.ts'
import { shapesInSqlite } from './sqlite-shapes.ts'
import { type Query, watchedClient } from './watched-client.ts'

const library = onDemand<typeof Libsql>('@mikro-orm/libsql')

interface Connection {
  inTransaction: boolean
  exec(sql: string): void
  prepare(sql: string): unknown
}

class SqliteClient extends LibSqlKnexDialect {
  override async acquireRawConnection(): Promise<unknown> {
    const connection: Connection = await super.acquireRawConnection()
    // The server and the command line share the file.
    connection.exec('pragma busy_timeout = 10000')
    switchToWal(connection)
    connection.exec('pragma foreign_keys = on')
    return keepingStatements(connection)
  }

  /** The stock dialect reconnects every ten seconds, which only a remote libSQL server needs. */
  override validateConnection(): boolean {
    return true
  }

  override async _query(connection: Connection, query: Query): Promise<unknown> {
    // A transaction that reads first cannot wait for the write lock later, so it takes it at once.
    if (query.sql === 'BEGIN;') query.sql = 'BEGIN IMMEDIATE;'
    // After a full disk SQLite has rolled back by itself, and a second error would hide the first.
    if (/^rollback/i.test(query.sql) && !connection.inTransaction) return query
    return super._query(connection, query)
  }
}

/** The switch does not wait for a lock, and two processes may start together on a new file. */
function switchToWal(connection: Connection, tries = 100): void {
  try {
    connection.exec('pragma journal_mode = wal')
  } catch (error) {
    if (tries === 0 || !/locked/.test(String(error))) throw error
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20)
    switchToWal(connection, tries - 1)
  }
}

/** Preparing a short select costs more than running it. The ORM's own have their values written in. */
function keepingStatements(connection: Connection): Connection {
  const prepare = connection.prepare.bind(connection)
  const kept = new LRUCache<string, object>({
    max: 50,
    memoMethod: (sql) => prepare(sql) as object,
  })
  connection.prepare = (sql) => (/^select [^*']+ = \?$/.test(sql) ? kept.memo(sql) : prepare(sql))
  return connection
}

export const sqlite: Dialect = {
  name: 'sqlite',
  driver: () => library().LibSqlDriver,

  // One connection only: the driver is synchronous, so a second would block the first's commit.
  connect: (filename, watch) =>
    knex({
      client: watchedClient(SqliteClient, sqlite, watch),
      connection: { filename },
      pool: { min: 1, max: 1 },
      useNullAsDefault: true,
      log: { warn() {} },
    }),

  rowsOf: (result) => (Array.isArray(result) ? result : []),

  foreignKeys: (knex) =>
    select(
      knex,
      `select t.name as "table", f."from" as "column", f."table" as parent, f."to" as parentColumn, f.on_delete as onDelete
       from sqlite_master t, pragma_foreign_key_list(t.name) f where t.type = 'table'`,
    ),

  shapes: shapesInSqlite,

  search: (letters) => [
    'glob',
    `*${letters.map((forms) => (forms.length > 1 || /[*?[]/.test(forms[0]!) ? `[${forms.join('')}]` : forms[0])).join('')}*`,
  ],

  // SQLite alters a table by copying it and dropping the old one, and with foreign keys on, that
  // drop would cascade. They are checked once instead, before the commit.
  changeSchema: (knex, work) =>
    knex.transaction(work, { enforceForeignCheck: false } as Knex.TransactionConfig),

  async snapshot(knex, work) {
    await knex.raw('begin deferred')
    try {
      await knex.raw('select count(*) from sqlite_master')
      return await work(knex)
    } finally {
      await knex.raw('rollback')
    }
  },
}

export async function assertKeysHold(knex: Knex): Promise<void> {
  const [orphan] = await select(knex, 'select * from pragma_foreign_key_check limit 1')
  if (orphan)
    throw new Error(`it breaks a foreign key: rows of ${orphan.table} refer to ${orphan.parent}.`)
}
