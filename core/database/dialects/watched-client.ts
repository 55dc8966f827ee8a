import type { Knex } from '@mikro-orm/knex'
import { codeOf, Unavailable } from '../../kernel/faults.ts'
import type { QueryWatch } from '../query-watch.ts'
import type { Dialect } from './dialect.ts'

export interface Query {
  sql: string
}

interface Client {
  acquireConnection(): Promise<unknown>
  _query(connection: object, query: Query): Promise<unknown>
}

const LOST =
  /^(E(CONN|PIPE|TIMEDOUT|HOST|NET)\w*|08\w{3}|57P0[123]|ER_(SOCKET|CONNECTION|SERVER_SHUTDOWN|CMD_CONNECTION)\w*)$/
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
  class Watched extends (base as new () => Client) {
    get flute(): Dialect {
      return dialect
    }

    override acquireConnection(): Promise<unknown> {
      const connection = super.acquireConnection()
      return dialect.name === 'sqlite'
        ? connection
        : connection.catch((cause) => Promise.reject(new Unavailable('The database', cause)))
    }

    override async _query(connection: object, query: Query): Promise<unknown> {
      watch.before(query.sql)
      try {
        const result = await super._query(connection, query)
        watch.after(connection, query.sql)
        return result
      } catch (error) {
        watch.failed(connection, query.sql)
        throw classified(error as Error, query.sql)
      }
    }
  }
  return Watched as unknown as typeof Knex.Client
}
