import { Configuration } from '@mikro-orm/core'
import type { AbstractSqlConnection, Knex } from '@mikro-orm/knex'
import { codeOf } from '../../kernel/faults.ts'
import type { Dialect } from '../dialects/dialect.ts'
import { type Query, watchedClient } from '../dialects/watched-client.ts'
import type { QueryWatch } from '../query-watch.ts'
import { type Driver, isFull, retire, type Server } from './server.ts'

/** How long work waits for a connection, in milliseconds. */
const LONGEST_WAIT = 30_000
/** An idle connection may be one that another process is waiting for. */
const LONGEST_IDLE = 10_000

/** After a failover, the address leads to another server than the one that says this. */
const READ_ONLY = /^(25006|ER_OPTION_PREVENTS_STATEMENT)$/

interface Client {
  version?: string
  connectionSettings: object
  acquireConnection(): Promise<object>
  acquireRawConnection(): Promise<object>
  destroyRawConnection(connection: object): Promise<void>
  prepBindings(bindings?: unknown[]): unknown[] | undefined
  _query(connection: object, query: Query): Promise<{ response?: unknown }>
}

/** A knex client whose connections come from `server`. */
function clientOf(base: unknown, dialect: Dialect, server: Server): unknown {
  return class extends (base as new () => Client) {
    override acquireRawConnection(): Promise<object> {
      const driver: Driver = {
        open: async (settings) => {
          // knex reads the settings from its client, and several attempts may be under way.
          const attempt: Client = Object.create(this)
          attempt.connectionSettings = { ...this.connectionSettings, ...settings }
          const connection = await super.acquireRawConnection.call(attempt)
          this.version = attempt.version
          return connection
        },
        select: async (connection, sql) =>
          dialect.rowsOf((await super._query(connection, { sql })).response) as never,
        close: (connection) => super.destroyRawConnection(connection),
      }
      return server.connect(driver)
    }

    override destroyRawConnection(connection: object): Promise<void> {
      return server.disconnect(connection)
    }

    /** At the server's limit, work waits for one of the connections that there are. */
    override async acquireConnection(): Promise<object> {
      const until = performance.now() + LONGEST_WAIT
      for (;;) {
        try {
          return await super.acquireConnection()
        } catch (error) {
          if (!isFull(error) || performance.now() > until) throw error
        }
      }
    }

    /** Both drivers would write a moment by the clock of this process. */
    override prepBindings(bindings?: unknown[]): unknown[] | undefined {
      return bindings?.map((value) =>
        value instanceof Date ? server.protocol.moment(value) : value,
      )
    }

    override async _query(connection: object, query: Query): ReturnType<Client['_query']> {
      try {
        return await server.watch(connection, () => super._query(connection, query))
      } catch (error) {
        if (READ_ONLY.test(codeOf(error))) retire(connection)
        throw error
      }
    }
  }
}

/** A pool with the type conversions that the ORM expects, which only its own connection sets up. */
export function poolOf(dialect: Dialect, base: unknown, server: Server, watch: QueryWatch): Knex {
  const config = new Configuration(
    {
      driver: dialect.driver(),
      dbName: server.address.database,
      forceUtcTimezone: true,
      pool: {
        min: 0,
        max: server.poolSize,
        createRetryIntervalMillis: 50,
        idleTimeoutMillis: LONGEST_IDLE,
      },
      driverOptions: {
        client: watchedClient(clientOf(base, dialect, server), dialect, watch),
        acquireConnectionTimeout: LONGEST_WAIT,
        log: { warn() {}, error() {} },
      },
    },
    false,
  )
  return (config.getDriver().getConnection() as AbstractSqlConnection).getKnex()
}
