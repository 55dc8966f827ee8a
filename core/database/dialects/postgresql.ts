import { PostgreSqlKnexDialect } from '@mikro-orm/knex'
import type * as Postgresql from '@mikro-orm/postgresql'
import { onDemand } from '../../kernel/on-demand.ts'
import type { ColumnType } from '../columns.ts'
import { type Dialect, type Row, select } from './dialect.ts'
import {
  type CatalogColumn,
  type CatalogIndexPart,
  CONNECT_TIMEOUT,
  connectToServer,
  regexSearch,
  shapesFrom,
} from './server.ts'
import { watchedClient } from './watched-client.ts'

const library = onDemand<typeof Postgresql>('@mikro-orm/postgresql')

/** Any number that no other program takes for a lock of its own: "flut" in ASCII. */
const SCHEMA_LOCK = 0x666c7574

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

export const postgresql: Dialect = {
  name: 'postgresql',
  driver: () => library().PostgreSqlDriver,

  connect: (url, watch) =>
    connectToServer(postgresql, url, watchedClient(PostgreSqlKnexDialect, postgresql, watch), {
      connectionTimeoutMillis: CONNECT_TIMEOUT,
      keepAlive: true,
    }),

  rowsOf: (result) => (result as { rows?: Row[] }).rows ?? [],
  foreignKeys: (knex) => select(knex, KEYS),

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
      await this.foreignKeys(knex),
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
