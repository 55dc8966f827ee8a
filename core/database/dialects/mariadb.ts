import type * as Mariadb from '@mikro-orm/mariadb'
import { onDemand } from '../../kernel/on-demand.ts'
import { poolOf } from '../connection/pool.ts'
import type { Server } from '../connection/server.ts'
import type { ColumnType } from '../schema/columns.ts'
import { assertTaken, type Dialect, select } from './dialect.ts'
import { MariadbClient } from './mariadb-client.ts'
import { definitionsInMariadb } from './mariadb-definitions.ts'
import {
  type CatalogColumn,
  type CatalogIndexPart,
  regexSearch,
  shapesFrom,
} from './server-shapes.ts'

const library = onDemand<typeof Mariadb>('@mikro-orm/mariadb')

const DECLARED_AS: Record<string, ColumnType> = {
  varchar: 'string',
  smallint: 'integer',
  int: 'integer',
  bigint: 'bigint',
  tinyint: 'integer',
  mediumint: 'integer',
  year: 'integer',
  boolean: 'boolean',
  float: 'float',
  double: 'float',
  decimal: 'decimal',
  date: 'date',
  time: 'time',
  datetime: 'datetime',
  timestamp: 'datetime',
  char: 'string',
  uuid: 'uuid',
  binary: 'binary',
  varbinary: 'binary',
  tinyblob: 'binary',
  blob: 'binary',
  mediumblob: 'binary',
  longblob: 'binary',
  json: 'json',
  primary: 'primary',
}

// A JSON column is a text with a check. Joined directly, the checks of every database on the server would be read;
// `distinct` keeps a subquery from being merged into the join.
const COLUMNS = `select c.table_name as \`table\`, column_name as name, is_nullable as nullable, column_default as \`default\`,
    case when extra = 'auto_increment' then 'primary' when k.check_clause like 'json_valid%' then 'json'
      when column_type in ('tinyint(1)', 'bit(1)') then 'boolean' when column_type = 'char(36)' then 'uuid'
      when column_type like 'int%unsigned' then 'bigint' when data_type = 'bit' then 'binary' else data_type end as type,
    character_maximum_length as length, numeric_precision as \`precision\`, numeric_scale as scale
  from information_schema.columns c
    join (select distinct table_name, table_type from information_schema.tables where table_schema = database()) t
      on t.table_name = c.table_name and t.table_type in ('BASE TABLE', 'SYSTEM VERSIONED')
    left join (select distinct table_name, constraint_name, check_clause from information_schema.check_constraints where constraint_schema = database()) k
      on k.table_name = c.table_name and k.constraint_name = column_name
  where c.table_schema = database() and is_generated = 'NEVER' order by c.table_name, ordinal_position`

// MariaDB gives each foreign key an index of the same name, unasked. A unique index of long columns is a hash.
const INDEXES = `select table_name as \`table\`, index_name as name, column_name as \`column\`, not non_unique as isUnique, index_name = 'PRIMARY' as isPrimary
  from information_schema.statistics where table_schema = database() and index_type in ('BTREE', 'HASH')
    and not (non_unique and index_name like '%\\_foreign')
  order by index_name, seq_in_index`

const KEYS = `select u.table_name as \`table\`, u.column_name as \`column\`, u.referenced_table_name as parent,
    u.referenced_column_name as parentColumn, r.delete_rule as onDelete
  from information_schema.key_column_usage u
    join information_schema.referential_constraints r on r.constraint_schema = database() and r.constraint_name = u.constraint_name and r.table_name = u.table_name
  where u.table_schema = database() and u.referenced_table_name is not null
  group by u.table_name, u.constraint_name having count(*) = 1`

const NAMES = `select table_name as owner, index_name as name from information_schema.statistics where table_schema = database()
  union all select table_name, constraint_name from information_schema.referential_constraints where constraint_schema = database()`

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
const TAKE_SCHEMA_LOCK = `select get_lock(${SCHEMA_LOCK}, 86400) as taken`

/** The last change of the schema that each pool has begun. */
const changing = new WeakMap<object, Promise<unknown>>()

export const mariadb: Dialect<Server> = {
  name: 'mariadb',
  driver: () => library().MariaDbDriver,

  connect: (server, watch) => poolOf(mariadb, MariadbClient, server, watch),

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
    key: `select get_lock(sha1(concat(database(), ' ', ?)), 86400) as taken`,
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

  names: NAMES,
  definitions: definitionsInMariadb,

  search: regexSearch('regexp'),

  // The lock has a connection of its own, so that it is held until the other has committed.
  // Changes of one process wait before they take any, or they could fill a small pool between them.
  changeSchema(knex, work) {
    const change = (): ReturnType<typeof work> =>
      knex.transaction(async (holder) => {
        assertTaken(await select(holder, TAKE_SCHEMA_LOCK))
        try {
          return await knex.transaction(work)
        } finally {
          await holder.raw(`select release_lock(${SCHEMA_LOCK})`)
        }
      })
    const result = (changing.get(knex.client) ?? Promise.resolve()).then(change, change)
    changing.set(knex.client, result)
    return result
  },

  schemaChangeUnderWay: `select 1 from dual where is_used_lock(${SCHEMA_LOCK}) is not null`,

  snapshot: (knex, work) =>
    knex.transaction(
      async (frozen) => {
        await frozen.raw('select id from flute_migrations limit 1')
        return work(frozen)
      },
      { isolationLevel: 'repeatable read' },
    ),
}
