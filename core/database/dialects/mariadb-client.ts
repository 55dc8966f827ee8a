import { MariaDbKnexDialect } from '@mikro-orm/knex'
import { FluteError } from '../../kernel/errors.ts'
import { codeOf } from '../../kernel/faults.ts'
import type { Row } from './dialect.ts'
import { narrowDecimal, narrowInteger } from './numbers.ts'
import type { Query } from './watched-client.ts'

interface Connection {
  /** The deadlock that has ended its transaction. */
  undoneBy?: Error
}

interface Client {
  transacting?: boolean
  _query(connection: Connection, query: Query): Promise<unknown>
}

/** A deadlock rolls back the whole transaction. If its error were caught, each later statement would be saved by itself. */
export class MariadbClient extends (MariaDbKnexDialect as unknown as new () => Client) {
  override async _query(connection: Connection, query: Query): Promise<unknown> {
    if (connection.undoneBy) return this.refuse(connection, query)
    try {
      const result = (await super._query(connection, query)) as { response: Response }
      narrowNumbers(result.response)
      return result
    } catch (error) {
      if (this.transacting && codeOf(error) === 'ER_LOCK_DEADLOCK')
        connection.undoneBy = error as Error
      throw error
    }
  }

  async refuse(connection: Connection, { sql }: Query): Promise<unknown> {
    const cause = connection.undoneBy
    if (/^(commit|rollback);?$/i.test(sql)) {
      connection.undoneBy = undefined
      const result = await super._query(connection, { sql: 'rollback' })
      if (/^rollback/i.test(sql)) return result
    }
    const message = 'Nothing was saved: a deadlock with another transaction has ended this one.'
    throw new FluteError('E_TRANSACTION_FAILED', message, { cause })
  }
}

interface Column {
  type: string
  name(): string
}

/** What the driver gives for one statement. */
type Response = [result: Row[] | Row, columns?: Column[] | Column[][]]

/** The driver's own way of making numbers drops the digits of a long decimal. */
function narrowNumbers([result, columns = []]: Response): void {
  if (!Array.isArray(result)) {
    if (typeof result.insertId === 'bigint') result.insertId = narrowInteger(result.insertId)
    return
  }
  // A procedure gives several results.
  if (result.some(Array.isArray))
    return result.forEach((each, index) => narrowNumbers([each, columns[index] as Column[]]))
  for (const column of columns as Column[]) {
    if (column.type !== 'BIGINT' && column.type !== 'NEWDECIMAL') continue
    const name = column.name()
    for (const row of result) {
      const value = row[name]
      if (typeof value === 'bigint') row[name] = narrowInteger(value)
      else if (typeof value === 'string') row[name] = narrowDecimal(value)
    }
  }
}
