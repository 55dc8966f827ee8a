import { Configuration } from '@mikro-orm/core'
import type { AbstractSqlConnection, Knex } from '@mikro-orm/knex'
import type { ColumnType } from '../schema/columns.ts'
import { foreignKeyOf, optionsOf, type TableShape } from '../schema/table-shape.ts'
import type { Dialect, ForeignKey } from './dialect.ts'

export const CONNECT_TIMEOUT = 5000
export const POOL_SIZE = 10

/** A pool with the type conversions that the ORM expects, which only its own connection sets up. */
export function connectToServer(
  dialect: Dialect,
  url: string,
  client: typeof Knex.Client,
  connection: object,
): Knex {
  const { hostname, port, username, password, pathname, searchParams } = new URL(url)
  const mode = searchParams.get('sslmode') ?? 'disable'
  const config = new Configuration(
    {
      driver: dialect.driver(),
      host: hostname.replace(/^\[|\]$/g, ''),
      port: Number(port) || undefined,
      user: decodeURIComponent(username),
      password: decodeURIComponent(password),
      dbName: decodeURIComponent(pathname.slice(1)),
      forceUtcTimezone: true,
      pool: { min: 0, max: POOL_SIZE, createRetryIntervalMillis: 50 },
      driverOptions: {
        client,
        connection: {
          ...connection,
          ...(mode !== 'disable' && { ssl: { rejectUnauthorized: mode !== 'no-verify' } }),
        },
        acquireConnectionTimeout: 30_000,
        log: { warn() {}, error() {} },
      },
    },
    false,
  )
  return (config.getDriver().getConnection() as AbstractSqlConnection).getKnex()
}

export const regexSearch =
  (operator: string): Dialect['search'] =>
  (letters) => [
    operator,
    letters
      .map((forms) =>
        forms.length > 1 ? `[${forms.join('')}]` : forms[0]!.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'),
      )
      .join(''),
  ]

export interface CatalogColumn {
  table: string
  name: string
  type: ColumnType
  nullable: string
  default: string | null
  length: number | null
  precision: number | null
  scale: number | null
}

/** One column of an index, in the index's order. */
export interface CatalogIndexPart {
  table: string
  name: string
  column: string
  isUnique: unknown
  isPrimary: unknown
}

/** Puts what a server's catalogue says in the terms of the migration builder. */
export function shapesFrom(
  columns: CatalogColumn[],
  parts: CatalogIndexPart[],
  keys: ForeignKey[],
): TableShape[] {
  return [...new Set(columns.map(({ table }) => table))].map((name) => {
    const own = <T extends { table: string }>(rows: T[]): T[] =>
      rows.filter(({ table }) => table === name)
    const columnsOf = (rows: CatalogIndexPart[]): string[] => rows.map(({ column }) => column)
    const indexed = own(parts).filter(({ isPrimary }) => !Number(isPrimary))
    return {
      name,
      columns: own(columns).map((column) => ({
        name: column.name,
        type: column.type,
        options: optionsOf(column.type, {
          nullable: column.nullable === 'YES',
          default: column.default,
          length: Number(column.length),
          precision: Number(column.precision) || undefined,
          scale: Number(column.scale),
        }),
      })),
      primaryKey: own(columns).some(({ type }) => type === 'primary')
        ? []
        : columnsOf(own(parts).filter(({ isPrimary }) => Number(isPrimary))),
      indexes: [...new Map(indexed.map((part) => [part.name, part])).values()].map((index) => ({
        name: index.name,
        columns: columnsOf(indexed.filter((part) => part.name === index.name)),
        unique: Boolean(Number(index.isUnique)),
      })),
      foreignKeys: own(keys).map((key) =>
        foreignKeyOf(key.column, key.parent, key.parentColumn, key.onDelete),
      ),
    }
  })
}
