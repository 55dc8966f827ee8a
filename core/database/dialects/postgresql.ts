import type { EventEmitter } from 'node:events'
import { PostgreSqlKnexDialect } from '@mikro-orm/knex'
import type * as Postgresql from '@mikro-orm/postgresql'
import { FluteError } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { poolOf } from '../connection/pool.ts'
import type { Server } from '../connection/server.ts'
import type { ColumnType } from '../schema/columns.ts'
import { type Dialect, type Row, select } from './dialect.ts'
import { definitionsInPostgresql, notOfExtension, SCHEMA } from './postgresql-definitions.ts'
import {
  type CatalogColumn,
  type CatalogIndexPart,
  regexSearch,
  shapesFrom,
} from './server-shapes.ts'
import type { Query } from './watched-client.ts'

const library = onDemand<typeof Postgresql>('@mikro-orm/postgresql')

/** Any number that no other program takes for a lock of its own: "flut" in ASCII. */
const SCHEMA_LOCK = 0x666c7574
const TURN_LOCK = SCHEMA_LOCK + 1

/** The time limits that a host sets are meant for requests, and not for a migration or a backup. */
const NO_LIMITS =
  'set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0'

const DECLARED_AS: Record<string, ColumnType> = {
  counter: 'primary',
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

// A number or a text of no stated size fits only a text. The rows of a partition are read through its parent.
const COLUMNS = `select table_name as "table", column_name as name, is_nullable as nullable,
    case when is_identity = 'YES' or column_default like 'nextval(%' then 'counter'
      when udt_name in ('numeric', 'varchar') and coalesce(numeric_precision, character_maximum_length) is null then 'text' else udt_name end as type,
    column_default as "default", character_maximum_length as length, numeric_precision as precision, numeric_scale as scale
  from information_schema.columns join pg_class on relname = table_name and relnamespace = ${SCHEMA}
  where table_schema = current_schema() and relkind in ('r', 'p') and not relispartition and is_generated = 'NEVER'
    and ${notOfExtension('pg_class.oid')}
  order by table_name, ordinal_position`

const INDEXES = `select t.relname as "table", c.relname as name, a.attname as "column", i.indisunique as "isUnique", i.indisprimary as "isPrimary"
  from pg_index i join pg_class t on t.oid = i.indrelid join pg_class c on c.oid = i.indexrelid
    join unnest(i.indkey) with ordinality part(number, position) on true
    join pg_attribute a on a.attrelid = t.oid and a.attnum = part.number
  where t.relnamespace = ${SCHEMA} and i.indpred is null and i.indexprs is null and part.position <= i.indnkeyatts
    and c.relam = (select oid from pg_am where amname = 'btree') order by c.relname, part.position`

const KEYS = `select t.relname as "table", a.attname as "column", p.relname as parent, b.attname as "parentColumn",
    case k.confdeltype when 'c' then 'CASCADE' when 'n' then 'SET NULL' when 'd' then 'SET DEFAULT' when 'r' then 'RESTRICT' else 'NO ACTION' end as "onDelete"
  from pg_constraint k join pg_class t on t.oid = k.conrelid join pg_class p on p.oid = k.confrelid
    join pg_attribute a on a.attrelid = t.oid and a.attnum = k.conkey[1]
    join pg_attribute b on b.attrelid = p.oid and b.attnum = k.confkey[1]
  where k.contype = 'f' and cardinality(k.conkey) = 1 and k.conparentid = 0 and t.relnamespace = ${SCHEMA}`

const NAMES = `select tablename as owner, indexname as name from pg_indexes where schemaname = current_schema()
  union all select relname, conname from pg_constraint join pg_class t on t.oid = conrelid where relnamespace = ${SCHEMA}`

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

export const postgresql: Dialect<Server> = {
  name: 'postgresql',
  driver: () => library().PostgreSqlDriver,

  connect: (server, watch) => poolOf(postgresql, PostgresqlClient, server, watch),

  rowsOf: (result) => (result as { rows?: Row[] }).rows ?? [],
  rowsOfEach: (result) => [result].flat().map(postgresql.rowsOf),
  catalog: CATALOG,
  inTransaction: (connection: Connection) => connection.inTransaction === true,

  locks: {
    everything: `select pg_advisory_xact_lock(${TURN_LOCK})`,
    shared: `select pg_advisory_xact_lock_shared(${TURN_LOCK})`,
    key: 'select pg_advisory_xact_lock(hashtextextended(?, 0))',
  },

  async shapes(knex) {
    const rows = await select<CatalogColumn>(knex, COLUMNS)
    const parts = await select<CatalogIndexPart>(knex, INDEXES)
    const isWholeKey = ({ table, name }: CatalogColumn): boolean => {
      const key = parts.filter((part) => part.table === table && part.isPrimary)
      return key.length === 1 && key[0]!.column === name
    }
    const columns = rows.map((column): CatalogColumn => {
      const type = DECLARED_AS[column.type] ?? 'text'
      return {
        ...column,
        type: type === 'primary' && !isWholeKey(column) ? 'bigint' : type,
        default: column.default?.replace(/::[\w ]+$/, '') ?? null,
      }
    })
    return shapesFrom(columns, parts, await select(knex, KEYS))
  },

  names: NAMES,
  definitions: definitionsInPostgresql,

  search: regexSearch('::text ~'),

  changeSchema: (knex, work) =>
    knex.transaction(async (transaction) => {
      await transaction.raw(NO_LIMITS)
      await transaction.raw(`select pg_advisory_xact_lock(${SCHEMA_LOCK})`)
      return work(transaction)
    }),

  snapshot: (knex, work) =>
    knex.transaction(
      async (frozen) => {
        // A policy that would hide rows is then an error.
        await frozen.raw(`set local row_security = off; ${NO_LIMITS}; select 1`)
        return work(frozen)
      },
      { isolationLevel: 'repeatable read', readOnly: true },
    ),
}
