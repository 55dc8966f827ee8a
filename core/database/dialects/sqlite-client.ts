import { setTimeout as sleep } from 'node:timers/promises'
import { LibSqlKnexDialect } from '@mikro-orm/knex'
import { codeOf, Unavailable } from '../../kernel/faults.ts'
import { effectOf } from '../sql/effects.ts'
import { type SqlStatement, tokenize } from '../sql/tokens.ts'
import { narrowInteger } from './numbers.ts'
import { LongReads } from './sqlite-long-reads.ts'
import { bindable, KeptStatements } from './sqlite-statements.ts'
import type { Query } from './watched-client.ts'

/** How long a write waits for another process's transaction, in milliseconds. */
const PATIENCE = 10_000
const RETRY_PAUSE = 15

interface Connection {
  inTransaction: boolean
  /** When its present user began to wait for it. */
  askedAt?: number
  kept: KeptStatements
  /** Whether it has temporary or attached tables, which no other connection sees. */
  hasOwnTables?: boolean
  exec(sql: string): void
  prepare(sql: string): unknown
  defaultSafeIntegers(on: boolean): void
  close(): void
}

interface Runner {
  connection?: Connection | LongReads
}

type Builder = { toSQL(): { sql: string } | { sql: string }[] }

interface Client {
  transacting?: boolean
  connectionSettings: { filename: string }
  acquireConnection(): Promise<Connection>
  acquireRawConnection(): Promise<Connection>
  destroy(): Promise<void>
  runner(builder: Builder): Runner
  transaction(...args: unknown[]): PromiseLike<unknown>
  getCallMethod(query: Query): string
  _query(connection: Connection, query: Query): Promise<{ response?: unknown }>
}

/**
 * The driver is synchronous, so whatever it waits for, the whole process waits for. This client never lets it
 * wait: it tries again later instead. Compiled reads go to a second connection, and so do all reads while the
 * pool's is held up. Long reads go to other threads.
 */
export class SqliteClient extends (LibSqlKnexDialect as unknown as new () => Client) {
  // These are no private fields, because knex makes a transaction's client without calling the constructor.
  declare reader?: Connection
  declare pooled?: Connection
  declare longReads?: LongReads
  /** The transactions, and the waits for another process, that have or want the pool's connection. */
  declare holdUps?: number

  override async acquireRawConnection(): Promise<Connection> {
    const connection = await this.open()
    const { filename } = this.connectionSettings
    if (filename === ':memory:') return connection
    this.reader ??= await this.open()
    this.longReads ??= new LongReads(filename)
    return (this.pooled = connection)
  }

  async open(): Promise<Connection> {
    const connection = await super.acquireRawConnection()
    connection.exec('pragma busy_timeout = 0')
    // Two processes may start together on a new file.
    await whenUnlocked(Date.now(), async () => connection.exec('pragma journal_mode = wal'))
    connection.exec('pragma foreign_keys = on')
    connection.defaultSafeIntegers(true)
    connection.kept = new KeptStatements(connection)
    return connection
  }

  override async acquireConnection(): Promise<Connection> {
    const askedAt = Date.now()
    return Object.assign(await super.acquireConnection(), { askedAt })
  }

  /** The stock dialect reconnects every ten seconds, which only a remote libSQL server needs. */
  validateConnection(): boolean {
    return true
  }

  override async destroy(): Promise<void> {
    const { longReads } = this
    this.longReads = undefined
    await longReads?.close()
    await super.destroy()
    this.reader?.close()
    this.reader = undefined
  }

  override transaction(...args: unknown[]): PromiseLike<unknown> {
    const transaction = super.transaction(...args)
    if (!this.transacting) this.holdUpUntil(transaction)
    return transaction
  }

  override runner(builder: Builder): Runner {
    const runner = super.runner(builder)
    if (this.isLongRead(builder)) runner.connection = this.longReads
    else if (this.holdUps && onlyReads(builder)) runner.connection = this.reader
    return runner
  }

  /** Asking the pool costs as much as a small read. */
  connectionForRead(sql: string): Connection | LongReads | undefined {
    if (this.belongsOnThread(sql)) return this.longReads
    return this.holdUps || this.readsAlikeAnywhere() ? this.reader : undefined
  }

  isLongRead(builder: Builder): boolean {
    const compiled = this.longReads ? builder.toSQL() : []
    return !Array.isArray(compiled) && this.belongsOnThread(compiled.sql) && onlyReads(builder)
  }

  /** A transaction's client has no `longReads`, and so sees its own writes. */
  belongsOnThread(sql: string): boolean {
    return Boolean(this.longReads?.includes(sql)) && this.readsAlikeAnywhere()
  }

  /** Whether another connection sees what a read on the pool's would. */
  readsAlikeAnywhere(): boolean {
    const { pooled, holdUps } = this
    if (!pooled || pooled.hasOwnTables) return false
    // A backup's snapshot is a transaction that knex does not know of.
    return Boolean(holdUps) || !pooled.inTransaction
  }

  async selectKept(
    connection: Connection | LongReads,
    { sql, bindings = [] }: Query,
  ): Promise<unknown[]> {
    if (connection instanceof LongReads) {
      const rows = await connection.prepare(sql).all(bindings.map(bindable))
      rows.forEach(narrowIntegers)
      return rows
    }
    const read = (): unknown[] => connection.kept.select(sql, bindings)
    return this.longReads?.timed(sql, read) ?? read()
  }

  /** The stock dialect drops what a delete returns, or what follows a line break. */
  override getCallMethod(query: Query): string {
    const returns = query.statements
      ?.at(-1)
      ?.tokens.some(({ kind, text }) => kind === 'word' && text === 'returning')
    return returns ? 'all' : super.getCallMethod(query)
  }

  override async _query(connection: Connection, query: Query): ReturnType<Client['_query']> {
    if (query.kept)
      return { response: await whenUnlocked(Date.now(), () => this.selectKept(connection, query)) }
    const result = (await this.runAll(connection, query)) as {
      response?: unknown
      context?: object
    }
    const { response } = result
    if (Array.isArray(response)) response.forEach(narrowIntegers)
    else if (hasRoundedId(response)) {
      const { response: rows } = await super._query(connection, { sql: LAST_ID })
      const [{ id }] = rows as [{ id: string }]
      Object.assign(response, { lastInsertRowid: id })
      Object.assign(result.context!, { lastID: id })
    }
    return result
  }

  async runAll(connection: Connection, query: Query): Promise<unknown> {
    const statements = query.statements ?? tokenize(query.sql, 'sqlite')
    if (statements.length === 0) return super._query(connection, query)
    if (statements.length === 1) return this.runOne(connection, query, statements[0]!)
    // The driver would run the first of several statements, and say nothing of the others.
    if (query.bindings?.length)
      throw new Error('Several statements in one call cannot have values.')
    let result: unknown
    for (const statement of statements)
      result = await this.runOne(connection, { ...query, sql: statement.sql.trim() }, statement)
    return result
  }

  /** A prepared statement that meets a lock stays open and blocks every commit, so the lock is taken first. */
  async runOne(connection: Connection, query: Query, { tokens }: SqlStatement): Promise<unknown> {
    const [first, second] = [tokens[0]!.text, tokens[1]?.text]
    if (first === 'attach' || (first === 'create' && second?.startsWith('temp')))
      connection.hasOwnTables = true
    // After a full disk SQLite has rolled back by itself, and a second error would hide the first.
    if (first === 'rollback' && !connection.inTransaction) return query
    if (connection.inTransaction) return super._query(connection, query)
    // A transaction that reads first cannot wait for the write lock later, so it takes it at once.
    if (first === 'begin' && second !== 'deferred')
      return this.lock(connection).then(() => ({ ...query, response: [] }))

    const { kind } = effectOf(tokens)
    if (kind === 'read' || kind === 'control') {
      const read = (): Promise<unknown> => super._query(connection, query)
      return whenUnlocked(Date.now(), () => this.longReads?.timed(query.sql, read) ?? read())
    }
    await this.lock(connection)
    try {
      // Such as `vacuum`, which cannot run in a transaction.
      if (kind === 'unknown') connection.exec('commit')
      const result = await super._query(connection, query)
      if (connection.inTransaction) connection.exec('commit')
      return result
    } finally {
      if (connection.inTransaction) connection.exec('rollback')
    }
  }

  lock(connection: Connection): Promise<void> {
    const locked = whenUnlocked(connection.askedAt!, async () => connection.exec('begin immediate'))
    if (!connection.inTransaction) this.holdUpUntil(locked)
    return locked
  }

  holdUpUntil(end: PromiseLike<unknown>): void {
    const release = (): void => void this.holdUps!--
    this.holdUps = (this.holdUps ?? 0) + 1
    end.then(release, release)
  }
}

const LAST_ID = 'select cast(last_insert_rowid() as text) as id'

function narrowIntegers(row: Record<string, unknown>): void {
  for (const column in row) {
    const value = row[column]
    if (typeof value === 'bigint') row[column] = narrowInteger(value)
  }
}

function hasRoundedId(response: unknown): response is object {
  const id = (response as { lastInsertRowid?: number } | undefined)?.lastInsertRowid
  return id !== undefined && !Number.isSafeInteger(id)
}

const isLocked = (error: unknown): boolean =>
  codeOf(error).startsWith('SQLITE_BUSY') || /database is locked/.test(String(error))

async function whenUnlocked<T>(since: number, attempt: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await attempt()
    } catch (error) {
      if (!isLocked(error)) throw error
      if (Date.now() > since + PATIENCE)
        throw new Unavailable(
          'The database',
          new Error('another process has kept it locked for ten seconds'),
        )
    }
    await sleep(RETRY_PAUSE)
  }
}

function onlyReads(builder: Builder): boolean {
  const compiled = builder.toSQL()
  const statements = Array.isArray(compiled) ? [] : tokenize(compiled.sql, 'sqlite')
  return statements.length === 1 && effectOf(statements[0]!.tokens).kind === 'read'
}
