import type { Knex } from '@mikro-orm/knex'
import { PendingChecks } from '../../kernel/boundary/pending-checks.ts'
import { injectIfBound } from '../../kernel/container.ts'
import { codeOf, Unavailable } from '../../kernel/faults.ts'
import { Deadline } from '../../kernel/time-limit.ts'
import { retire } from '../connection/server.ts'
import type { QueryWatch } from '../query-watch.ts'
import { type SqlStatement, tokenize } from '../sql/tokens.ts'
import type { Dialect, Row } from './dialect.ts'
import { SharedTrips } from './shared-trips.ts'

export interface Query {
  sql: string
  bindings?: unknown[]
  /** Its SQL, once that has been read. */
  statements?: SqlStatement[]
  /** Whether it is a select that will come again with other values. */
  kept?: boolean
  /** For such a select with its values written in: the same object for each. */
  shape?: object
}

export interface SelectingClient {
  /** Runs one select without knex's builders. */
  select(query: Query): Promise<Row[]>
}

interface Client {
  transacting?: boolean
  acquireConnection(): Promise<unknown>
  releaseConnection(connection: unknown): Promise<void>
  /** One that a read can use at once, beside the pool. */
  connectionForRead?(sql: string): unknown
  query(connection: unknown, query: Query & { method: 'raw' }): Promise<{ response?: unknown }>
  transaction(work: Work, config: unknown, outer: unknown): unknown
  _query(connection: object, query: Query): Promise<unknown>
}

type Work = (transaction: Knex.Transaction) => unknown

/** Rolls a transaction back when the code that began it is given up on, as a widget that hangs is. */
function untilAbandoned(work: Work): Work {
  const deadline = injectIfBound(Deadline)
  if (!deadline) return work
  return (transaction) => {
    const stop = deadline.onExpiry((error) => {
      if (!transaction.isCompleted()) void transaction.rollback(error)
    })
    transaction.executionPromise.then(stop, stop)
    return work(transaction)
  }
}

/** The connections that hold a lock which outlasts their transaction. */
const holdingKeys = new WeakSet<object>()

const LOST =
  /^(E(CONN|PIPE|TIMEDOUT|HOST|NET)\w*|08\w{3}|57P0[123]|ER_(SOCKET|CONNECTION|SERVER_SHUTDOWN|CMD_CONNECTION|LOCK_WAIT_TIMEOUT)\w*)$/
const UNFIT_VALUE = /^(22\w{3}|ER_(DATA_TOO_LONG|WARN_DATA_OUT_OF_RANGE|TRUNCATED_WRONG_VALUE\w*))$/

/** Gives an error the status that a visitor should get for it. */
function classified(error: Error & { fatal?: boolean }, sql: string): Error {
  if (
    error.fatal ||
    LOST.test(codeOf(error)) ||
    /^(Connection terminated|Client has encountered|Query read timeout)/.test(error.message)
  )
    return new Unavailable('The database', error)
  // No row has an id that its column cannot hold, and Number('abc') reaches the SQL as a bare name.
  if (UNFIT_VALUE.test(codeOf(error)) || /column:? ['"]?(NaN|Infinity)\b/i.test(error.message))
    return Object.assign(error, { status: /^\s*select/i.test(sql) ? 404 : 422, expose: false })
  return error
}

/** A knex client all of whose statements, in transactions too, are seen by `watch`. */
export function watchedClient(
  base: unknown,
  dialect: Dialect,
  watch: QueryWatch,
): typeof Knex.Client {
  const keyLock = dialect.locks?.release && dialect.locks.key.split('?')[0]

  class Watched extends (base as new () => Client) {
    declare trips?: SharedTrips

    get flute(): Dialect {
      return dialect
    }

    override acquireConnection(): Promise<unknown> {
      const isOutage = (cause: Error): boolean =>
        dialect.name !== 'sqlite' || cause.name === 'KnexTimeoutError'
      const acquire = (): Promise<unknown> =>
        super
          .acquireConnection()
          .catch((cause) =>
            Promise.reject(isOutage(cause) ? new Unavailable('The database', cause) : cause),
          )
      // A request that is about to be refused must write nothing meanwhile.
      return injectIfBound(PendingChecks)?.passed().then(acquire) ?? acquire()
    }

    override transaction(work: Work, config: unknown, outer: unknown): unknown {
      return super.transaction(untilAbandoned(work), config, outer)
    }

    select(query: Query): Promise<Row[]> {
      const { sql, shape, statements = [] } = query
      if (!shape || !dialect.rowsOfEach || this.transacting) return this.selectAlone(query)
      // A routine in a view may write, and then the watch must see its connection.
      if (watch.before(statements).tags.length > 0) return this.selectAlone(query)
      const trips = (this.trips ??= new SharedTrips({
        acquire: () => this.acquireConnection(),
        release: (connection) => this.releaseConnection(connection),
        send: async (connection, all) => {
          const sent = await this.query(connection, { sql: all, statements: [], method: 'raw' })
          return dialect.rowsOfEach!(sent.response)
        },
      }))
      const read = (): Promise<Row[]> => trips.read(sql, shape)
      return injectIfBound(PendingChecks)?.passed().then(read) ?? read()
    }

    async selectAlone(query: Query): Promise<Row[]> {
      const ready = this.connectionForRead?.(query.sql)
      const connection = ready ?? (await this.acquireConnection())
      try {
        const { response } = await this.query(connection, { ...query, method: 'raw' })
        return dialect.rowsOf(response)
      } finally {
        if (!ready) await this.releaseConnection(connection)
      }
    }

    override async _query(connection: object, query: Query): Promise<unknown> {
      query.statements ??= tokenize(query.sql, dialect.name)
      const call = watch.before(query.statements)
      let result: unknown
      try {
        result = await super._query(connection, query)
      } catch (error) {
        watch.failed(connection, call)
        if (/^commit/i.test(query.sql)) await this.releaseKeys(connection)
        throw classified(error as Error, query.sql)
      }
      const inTransaction = dialect.inTransaction(connection as never)
      watch.after(connection, call, inTransaction)
      if (keyLock && inTransaction && query.sql.startsWith(keyLock)) holdingKeys.add(connection)
      if (!inTransaction && keyLock) await this.releaseKeys(connection)
      return result
    }

    /** The transaction's outcome stands either way, and closing a connection frees its keys too. */
    async releaseKeys(connection: object): Promise<void> {
      if (!holdingKeys.delete(connection)) return
      await super
        ._query(connection, { sql: dialect.locks!.release! })
        .catch(() => retire(connection))
    }
  }
  return Watched as unknown as typeof Knex.Client
}
