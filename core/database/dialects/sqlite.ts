import { knex, type Knex } from '@mikro-orm/knex'
import type * as Libsql from '@mikro-orm/libsql'
import { onDemand } from '../../kernel/on-demand.ts'
import { type Dialect, select } from './dialect.ts'
import { SqliteClient } from './sqlite-client.ts'
import { definitionsInSqlite } from './sqlite-definitions.ts'
import { shapesInSqlite } from './sqlite-shapes.ts'
import { watchedClient } from './watched-client.ts'

const library = onDemand<typeof Libsql>('@mikro-orm/libsql')

const CATALOG = `
  select case when sql like 'create virtual%' then 'view' else type end as kind, tbl_name as name, sql as body
    from (select * from sqlite_master union all select * from sqlite_temp_master) where type <> 'index'
  union all select 'deletes', f."table", t.name from sqlite_master t, pragma_foreign_key_list(t.name) f
    where t.type = 'table' and f.on_delete not in ('RESTRICT', 'NO ACTION')
  union all select 'updates', f."table", t.name from sqlite_master t, pragma_foreign_key_list(t.name) f
    where t.type = 'table' and f.on_update not in ('RESTRICT', 'NO ACTION')`

export const sqlite: Dialect<string> = {
  name: 'sqlite',
  driver: () => library().LibSqlDriver,

  // SQLite has one writer at a time, so the pool has one connection. The client has another for reads.
  connect: (filename, watch) =>
    knex({
      client: watchedClient(SqliteClient, sqlite, watch),
      connection: { filename },
      pool: { min: 1, max: 1 },
      acquireConnectionTimeout: 30_000,
      useNullAsDefault: true,
      log: { warn() {} },
    }),

  rowsOf: (result) => (Array.isArray(result) ? result : []),

  catalog: CATALOG,
  inTransaction: ({ inTransaction }: { inTransaction: boolean }) => inTransaction,

  shapes: shapesInSqlite,
  names: `select tbl_name as owner, name from sqlite_master where type = 'index'`,
  definitions: definitionsInSqlite,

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
