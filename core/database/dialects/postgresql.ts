import type { EventEmitter } from 'node:events'
import { PostgreSqlKnexDialect } from '@mikro-orm/knex'
import type * as Postgresql from '@mikro-orm/postgresql'
import { FluteError } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import type { ColumnType } from '../schema/columns.ts'
import { type Dialect, type Row, select } from './dialect.ts'
import {
  type CatalogColumn,
  type CatalogIndexPart,
  CONNECT_TIMEOUT,
  connectToServer,
  regexSearch,
  shapesFrom,
} from './server.ts'
import { type Query, watchedClient } from './watched-client.ts'

const library = onDemand<typeof Postgresql>('@mikro-orm/postgresql')

/** Any number that no other program takes for a lock of its own: "flut" in ASCII. */
const SCHEMA_LOCK = 0x666c7574
const TURN_LOCK = SCHEMA_LOCK + 1

const DECLARED_AS: Record<string, ColumnType> = {
  varchar: 'string',
  int2: 'integer',
  int4: 'integer',
  int8: 'bigint',
  bool: 'boolean',
  float4: 'float',
  float8: 'float',
  numeric: 'decimal',
  date: 'date',
  time: 'time',
  timestamp: 'datetime',
  timestamptz: 'datetime',
  json: 'json',
  jsonb: 'json',
  uuid: 'uuid',
  bytea: 'binary',
}

const COLUMNS = `select table_name as "table", column_name as name, udt_name as type, is_nullable as nullable,
    column_default as "default", character_maximum_length as length, numeric_precision as precision, numeric_scale as scale
  from information_schema.columns join information_schema.tables using (table_schema, table_name)
  where table_schema = current_schema() and table_type = 'BASE TABLE' order by table_name, ordinal_position`

const INDEXES = `select t.relname as "table", c.relname as name, a.attname as "column", i.indisunique as "isUnique", i.indisprimary as "isPrimary"
  from pg_index i join pg_class t on t.oid = i.indrelid join pg_class c on c.oid = i.indexrelid
    join unnest(i.indkey) with ordinality part(number, position) on true
    join pg_attribute a on a.attrelid = t.oid and a.attnum = part.number
  where t.relnamespace = current_schema()::regnamespace and i.indpred is null and i.indexprs is null order by c.relname, part.position`

const KEYS = `select t.relname as "table", a.attname as "column", p.relname as parent, b.attname as "parentColumn",
    case k.confdeltype when 'c' then 'CASCADE' when 'n' then 'SET NULL' when 'd' then 'SET DEFAULT' when 'r' then 'RESTRICT' else 'NO ACTION' end as "onDelete"
  from pg_constraint k join pg_class t on t.oid = k.conrelid join pg_class p on p.oid = k.confrelid
    join pg_attribute a on a.attrelid = t.oid and a.attnum = k.conkey[1]
    join pg_attribute b on b.attrelid = p.oid and b.attnum = k.confkey[1]
  where k.contype = 'f' and t.relnamespace = current_schema()::regnamespace`

const OWN = `not in (select oid from pg_namespace where nspname in ('pg_catalog', 'information_schema', 'pg_toast'))`

// The functions of extensions, and immutable ones, are trusted to touch no table.
const CATALOG = `
  select case when relkind = 'v' then 'view' else 'table' end as kind, relname::text as name,
      case when relkind = 'v' then pg_get_viewdef(oid) end as body
    from pg_class where relkind in ('r', 'p', 'f', 'v', 'm') and relnamespace ${OWN}
  union all select 'view', p.relname, quote_ident(c.relname)
    from pg_inherits join pg_class p on p.oid = inhparent join pg_class c on c.oid = inhrelid where p.relkind in ('r', 'p')
  union all select 'trigger', t.relname, case when l.lanname in ('plpgsql', 'internal') then f.prosrc end
    from pg_trigger join pg_class t on t.oid = tgrelid join pg_proc f on f.oid = tgfoid join pg_language l on l.oid = f.prolang
    where not tgisinternal
  union all select 'trigger', tablename, definition from pg_rules where schemaname <> 'pg_catalog'
  union all select 'routine', proname, null from pg_proc f where provolatile <> 'i' and pronamespace ${OWN}
    and not exists (select from pg_depend where classid = 'pg_proc'::regclass and objid = f.oid and deptype = 'e')
  union all select rule.kind, p.relname, t.relname
    from pg_constraint k join pg_class t on t.oid = k.conrelid join pg_class p on p.oid = k.confrelid,
      lateral (values ('deletes', k.confdeltype), ('updates', k.confupdtype)) rule(kind, action)
    where k.contype = 'f' and rule.action in ('c', 'n', 'd')`

interface Connection {
  inTransaction?: boolean
  connection: EventEmitter
}

interface Client {
  acquireRawConnection(): Promise<Connection>
  _query(connection: Connection, query: Query): Promise<{ response?: { command?: string } }>
}

class PostgresqlClient extends (PostgreSqlKnexDialect as unknown as new () => Client) {
  override async acquireRawConnection(): Promise<Connection> {
    const connection = await super.acquireRawConnection()
    connection.connection.prependListener('readyForQuery', ({ status }) => {
      connection.inTransaction = status !== 'I'
    })
    return connection
  }

  /** After an error in a transaction, PostgreSQL answers a commit by rolling back, and calls that a success. */
  override async _query(connection: Connection, query: Query): ReturnType<Client['_query']> {
    const result = await super._query(connection, query)
    if (result.response?.command !== 'ROLLBACK' || !/^\s*(commit|end)\b/i.test(query.sql))
      return result
    throw new FluteError(
      'E_TRANSACTION_FAILED',
      'Nothing was saved: a statement of this transaction failed, and its error was caught.',
      {
        hint: 'PostgreSQL cannot go on after an error. Put a step that may fail in a transaction() of its own, inside this one.',
      },
    )
  }
}

export const postgresql: Dialect = {
  name: 'postgresql',
  driver: () => library().PostgreSqlDriver,

  connect: (url, watch) =>
    connectToServer(postgresql, url, watchedClient(PostgresqlClient, postgresql, watch), {
      connectionTimeoutMillis: CONNECT_TIMEOUT,
      keepAlive: true,
    }),

  rowsOf: (result) => (result as { rows?: Row[] }).rows ?? [],
  catalog: CATALOG,
  inTransaction: (connection: Connection) => connection.inTransaction === true,

  locks: {
    everything: `select pg_advisory_xact_lock(${TURN_LOCK})`,
    shared: `select pg_advisory_xact_lock_shared(${TURN_LOCK})`,
    key: 'select pg_advisory_xact_lock(hashtextextended(?, 0))',
  },

  async shapes(knex) {
    const columns = (await select<CatalogColumn>(knex, COLUMNS)).map((column): CatalogColumn => ({
      ...column,
      type: column.default?.startsWith('nextval(')
        ? 'primary'
        : (DECLARED_AS[column.type] ?? 'text'),
      default: column.default?.replace(/::[\w ]+$/, '') ?? null,
    }))
    return shapesFrom(
      columns,
      await select<CatalogIndexPart>(knex, INDEXES),
      await select(knex, KEYS),
    )
  },

  search: regexSearch('::text ~'),

  changeSchema: (knex, work) =>
    knex.transaction(async (transaction) => {
      await transaction.raw(`select pg_advisory_xact_lock(${SCHEMA_LOCK})`)
      return work(transaction)
    }),

  snapshot: (knex, work) =>
    knex.transaction(
      async (frozen) => {
        await frozen.raw('select 1')
        return work(frozen)
      },
      { isolationLevel: 'repeatable read', readOnly: true },
    ),
}
