import { MariaDbKnexDialect } from '@mikro-orm/knex'
import type * as Mariadb from '@mikro-orm/mariadb'
import { onDemand } from '../../kernel/on-demand.ts'
import type { ColumnType } from '../schema/columns.ts'
import { type Dialect, select } from './dialect.ts'
import {
  type CatalogColumn,
  type CatalogIndexPart,
  CONNECT_TIMEOUT,
  connectToServer,
  regexSearch,
  shapesFrom,
} from './server.ts'
import { watchedClient } from './watched-client.ts'

const library = onDemand<typeof Mariadb>('@mikro-orm/mariadb')

/** Text compares as on the other databases: by its very characters, with no regard to language. */
export const COLLATION = 'utf8mb4_nopad_bin'

const DECLARED_AS: Record<string, ColumnType> = {
  varchar: 'string',
  smallint: 'integer',
  int: 'integer',
  bigint: 'bigint',
  tinyint: 'boolean',
  float: 'float',
  double: 'float',
  decimal: 'decimal',
  date: 'date',
  time: 'time',
  datetime: 'datetime',
  timestamp: 'datetime',
  char: 'uuid',
  blob: 'binary',
  longblob: 'binary',
  json: 'json',
  primary: 'primary',
}

// A JSON column is a text with a check.
const COLUMNS = `select c.table_name as \`table\`, column_name as name, is_nullable as nullable, column_default as \`default\`,
    case when extra = 'auto_increment' then 'primary' when k.check_clause like 'json_valid%' then 'json' else data_type end as type,
    character_maximum_length as length, numeric_precision as \`precision\`, numeric_scale as scale
  from information_schema.columns c
    join information_schema.tables t on t.table_schema = database() and t.table_name = c.table_name and t.table_type = 'BASE TABLE'
    left join information_schema.check_constraints k on k.constraint_schema = database() and k.table_name = c.table_name and k.constraint_name = column_name
  where c.table_schema = database() order by c.table_name, ordinal_position`

// MariaDB gives each foreign key an index of the same name, unasked.
const INDEXES = `select table_name as \`table\`, index_name as name, column_name as \`column\`, not non_unique as isUnique, index_name = 'PRIMARY' as isPrimary
  from information_schema.statistics where table_schema = database() and index_type = 'BTREE' and index_name not like '%\\_foreign'
  order by index_name, seq_in_index`

const KEYS = `select u.table_name as \`table\`, u.column_name as \`column\`, u.referenced_table_name as parent,
    u.referenced_column_name as parentColumn, r.delete_rule as onDelete
  from information_schema.key_column_usage u
    join information_schema.referential_constraints r on r.constraint_schema = database() and r.constraint_name = u.constraint_name and r.table_name = u.table_name
  where u.table_schema = database() and u.ordinal_position = 1`

const CATALOG = `
  select 'table' as kind, table_name as name, null as body from information_schema.tables where table_schema = database()
  union all select 'view', table_name, view_definition from information_schema.views where table_schema = database()
  union all select 'trigger', event_object_table, action_statement from information_schema.triggers where event_object_schema = database()
  union all select 'routine', routine_name, null from information_schema.routines where routine_schema = database()
  union all select 'elsewhere', schema_name, null from information_schema.schemata where schema_name not in (database(), 'information_schema')
  union all select 'deletes', referenced_table_name, table_name from information_schema.referential_constraints
    where constraint_schema = database() and delete_rule not in ('RESTRICT', 'NO ACTION')
  union all select 'updates', referenced_table_name, table_name from information_schema.referential_constraints
    where constraint_schema = database() and update_rule not in ('RESTRICT', 'NO ACTION')`

/** A bit of the status that comes with each of the server's answers. */
const IN_TRANSACTION = 1

/** Every site has this row, so a lock on it can stand for the whole site. */
const FIRST_MIGRATION = 'select id from flute_migrations order by id limit 1'

/** A lock's name holds for the whole server, and has at most 64 characters. */
const SCHEMA_LOCK = `concat('flute ', md5(database()))`

export const mariadb: Dialect = {
  name: 'mariadb',
  driver: () => library().MariaDbDriver,

  connect: (url, watch) =>
    connectToServer(mariadb, url, watchedClient(MariaDbKnexDialect, mariadb, watch), {
      connectTimeout: CONNECT_TIMEOUT,
      charset: 'utf8mb4',
      initSql: [
        `set names utf8mb4 collate ${COLLATION}`,
        `set time_zone = '+00:00', sql_mode = 'ANSI_QUOTES,STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION', default_storage_engine = InnoDB`,
        'set session transaction isolation level read committed',
      ],
    }),

  rowsOf(result) {
    const [rows] = result as unknown[]
    return Array.isArray(rows) ? [...rows] : []
  },

  // The stock key is unsigned, which no `integer` column could refer to, and the stock blob holds 64 KB.
  columnTypes: {
    primary: 'int not null auto_increment primary key',
    text: 'longtext',
    binary: 'longblob',
    json: 'json',
  },

  catalog: CATALOG,
  inTransaction: ({ info }: { info: { status: number } }) => (info.status & IN_TRANSACTION) !== 0,

  locks: {
    everything: `${FIRST_MIGRATION} for update`,
    shared: `${FIRST_MIGRATION} lock in share mode`,
    key: `select get_lock(sha1(concat(database(), ' ', ?)), 86400)`,
    release: 'select release_all_locks()',
  },

  async shapes(knex) {
    const columns = (await select<CatalogColumn>(knex, COLUMNS)).map((column) => ({
      ...column,
      type: DECLARED_AS[column.type] ?? 'text',
    }))
    return shapesFrom(
      columns,
      await select<CatalogIndexPart>(knex, INDEXES),
      await select(knex, KEYS),
    )
  },

  search: regexSearch('regexp'),

  // The lock has a connection of its own, so that it is held until the other has committed.
  changeSchema: (knex, work) =>
    knex.transaction(async (holder) => {
      await holder.raw(`select get_lock(${SCHEMA_LOCK}, 86400)`)
      try {
        return await knex.transaction(work)
      } finally {
        await holder.raw(`select release_lock(${SCHEMA_LOCK})`)
      }
    }),

  snapshot: (knex, work) =>
    knex.transaction(
      async (frozen) => {
        await frozen.raw('select id from flute_migrations limit 1')
        return work(frozen)
      },
      { isolationLevel: 'repeatable read' },
    ),
}
