import { Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ConnectionOptions } from 'node:tls'
import { isDeepStrictEqual } from 'node:util'
import { FluteError, messageOf } from '../../kernel/errors.ts'
import { codeOf } from '../../kernel/faults.ts'
import { waitAtMost } from '../../kernel/time-limit.ts'
import type { SiteVariables } from '../../kernel/variables/site-variables.ts'
import type { Host, ServerAddress } from './address.ts'
import { addressOfSite, siteIn, type StoredSite } from './former-address.ts'
import type { Protocol, Session } from './protocol.ts'
import { SilenceWatch } from './silence-watch.ts'
import { type Encryption, encryptionOf, lacksTls, tlsAdvice } from './tls.ts'

const POOL = { usual: 10, most: 1000 }
const CONNECT_SECONDS = { usual: 5, most: 25 }
/** How long a goodbye may take, in milliseconds. */
const GOODBYE = 1000
/** After a server has refused one more connection: the pause before the next try, and how long that is remembered. */
const WHEN_FULL = { pause: 500, memory: 60_000 }

export interface ServerOptions {
  variables: SiteVariables
  /** `DATABASE_POOL_SIZE`, as written. */
  poolSize?: string
  /** Where the paths of certificates start. */
  folder: string
  warn(message: string): void
}

/** The driver's own steps, which nothing watches. */
export interface Driver {
  open(settings: object): Promise<object>
  select<Row>(connection: object, sql: string): Promise<Row[]>
  close(connection: object): Promise<void>
}

interface Link {
  connection: object
  socket: Socket
  /** Unknown behind a pooler, where it changes from one transaction to the next. */
  session?: Session
  /** Whether it was open when another was found dead. */
  suspect?: boolean
}

/** Whether a server, or its pooler, has refused a connection because it has too many. */
export const isFull = (error: unknown): boolean =>
  /^(53300|ER_CON_COUNT_ERROR|ER_TOO_MANY_USER_CONNECTIONS|ER_USER_LIMIT_REACHED)$/.test(
    codeOf(error),
  ) || /too many connections|no more connections allowed|max clients? /i.test(messageOf(error))

const isUnreachable = (error: unknown): boolean => /^E[A-Z]+(_AGAIN)?$/.test(codeOf(error))

/** Also a server that is starting or stopping. */
const isAway = (error: unknown): boolean =>
  isUnreachable(error) ||
  /^(57P0[123]|ER_(SOCKET|SERVER_SHUTDOWN)\w*)$/.test(codeOf(error)) ||
  /^Connection terminated|closed/.test(messageOf(error))

const timedOut = (message: string): Error =>
  Object.assign(new Error(message), { code: 'ETIMEDOUT' })

/** Has the pool close a connection when it next comes by, and make another. */
export const retire = (connection: object): void =>
  void Object.assign(connection, { __knex__disposed: 'retired' })

/** Makes the connections to a database server, and ends those that have gone silent. */
export class Server {
  readonly poolSize: number
  readonly #encryption: Encryption
  readonly #connectSeconds: number
  readonly #warn: ServerOptions['warn']
  readonly #variables: SiteVariables
  readonly #links = new Map<object, Link>()
  /** The marks of sessions that the server may still keep, with their locks, for connections that are gone. */
  readonly #abandoned = new Set<string>()
  readonly #silence = new SilenceWatch<Link>(
    () => this.#whoIsServed(),
    (link) => this.#giveUp(link),
  )
  #driver!: Driver
  #fullAt = -Infinity
  #settled?: Promise<void>

  constructor(
    readonly protocol: Protocol,
    /** As written until the first connection, and then where the site is. */
    public address: ServerAddress,
    { poolSize, folder, warn, variables }: ServerOptions,
  ) {
    this.poolSize = poolSizeOf(poolSize, protocol.fewestConnections)
    this.#encryption = encryptionOf(address.parameters, protocol.usualTls, folder, warn)
    this.#connectSeconds = connectSecondsOf(address.parameters.connect_timeout)
    this.#warn = warn
    this.#variables = variables
    for (const warning of address.warnings) warn(warning)
  }

  /** How many connections this process can count on. */
  get capacity(): number {
    return this.#wasFull ? this.#links.size : this.poolSize
  }

  get #wasFull(): boolean {
    return performance.now() < this.#fullAt + WHEN_FULL.memory
  }

  async connect(driver: Driver): Promise<object> {
    this.#driver = driver
    try {
      await (this.#settled ??= this.#settle())
      const link = await this.#open()
      this.#links.set(link.connection, link)
      return link.connection
    } catch (error) {
      if (!isFull(error)) throw withAdvice(error)
      if (!this.#wasFull)
        this.#warn(
          `The database takes no more connections, so requests wait for the ${this.#links.size} that this process has. Lower DATABASE_POOL_SIZE, or raise the server's limit.`,
        )
      this.#fullAt = performance.now()
      await sleep(WHEN_FULL.pause)
      throw error
    }
  }

  watch<Result>(connection: object, statement: () => Promise<Result>): Promise<Result> {
    return this.#silence.during(this.#links.get(connection)!, statement)
  }

  async disconnect(connection: object): Promise<void> {
    const link = this.#links.get(connection)!
    this.#links.delete(connection)
    if (link.suspect) this.#cut(link)
    else await this.#close(link)
  }

  async #settle(): Promise<void> {
    try {
      this.address = await addressOfSite(this.address, (each) => this.#look(each), this.#warn)
    } catch (error) {
      this.#settled = undefined
      throw error
    }
  }

  async #look(address: ServerAddress): Promise<StoredSite | Error | undefined> {
    let link: Link | undefined
    try {
      const { socket, connection } = (link = await this.#open(address))
      return await this.#inTime(socket, () =>
        siteIn(this.protocol, (sql) => this.#driver.select(connection, sql)),
      )
    } catch (error) {
      // A server that is away for now says nothing of where the site is, unless the two addresses name different ones.
      const { hosts, former } = this.address
      const isOneServer = isDeepStrictEqual(hosts, former?.address.hosts)
      if (isFull(error) || (isOneServer && isAway(error))) throw error
      return error as Error
    } finally {
      if (link && !link.socket.destroyed) await this.#close(link)
    }
  }

  /** Tries each host in turn. Of several, one that cannot be written to is passed over. */
  async #open(address = this.address): Promise<Link> {
    const errors: unknown[] = []
    for (const host of address.hosts) {
      for (const ssl of this.#encryption(host)) {
        try {
          return await this.#attempt(address, host, ssl)
        } catch (error) {
          errors.push(error)
          if (isFull(error) || (isUnreachable(error) && codeOf(error) !== 'ECONNRESET')) break
        }
      }
    }
    throw errors.find(isFull) ?? errors.find((error) => !lacksTls(error)) ?? errors[0]
  }

  async #attempt(
    address: ServerAddress,
    host: Host,
    ssl: ConnectionOptions | false,
  ): Promise<Link> {
    const { protocol } = this
    const socket = new Socket().on('error', () => {})
    return this.#inTime(socket, async (): Promise<Link> => {
      const settings = protocol.settings(address, host, ssl, socket)
      const connection = await this.#variables.showToLibrary(() => this.#driver.open(settings))
      for (const sql of protocol.setUp(address)) await this.#driver.select(connection, sql)
      const [own] = await this.#driver.select<Session & { readOnly: unknown }>(
        connection,
        protocol.ownSession,
      )
      if (address.hosts.length > 1 && Number(own?.readOnly))
        throw new Error(`${host.name} is read-only`)
      if (this.#abandoned.size > 0) await this.#endAbandoned(connection)
      const isDirect = Number(own?.id) === protocol.greetedAs(connection as never)
      return { connection, socket, session: isDirect ? own : undefined }
    })
  }

  /** Ends the socket if `work` fails, or takes too long. */
  async #inTime<Result>(socket: Socket, work: () => Promise<Result>): Promise<Result> {
    try {
      return await waitAtMost(this.#connectSeconds * 1000, 'Connecting', work())
    } catch (error) {
      socket.destroy(timedOut('the connection was given up'))
      throw codeOf(error) === 'E_TIMEOUT'
        ? timedOut(`it did not answer within ${this.#connectSeconds} s`)
        : error
    }
  }

  async #close({ connection, socket }: Link): Promise<void> {
    const timer = setTimeout(() => socket.destroy(), GOODBYE)
    await this.#driver.close(connection).finally(() => clearTimeout(timer))
  }

  #others(connection: object): Promise<(Session & { working: unknown })[]> {
    return this.#driver.select(connection, this.protocol.otherSessions)
  }

  async #endAbandoned(connection: object): Promise<void> {
    const marks = [...this.#abandoned]
    for (const session of await this.#others(connection))
      if (marks.includes(session.mark))
        // It may have ended by itself meanwhile.
        await this.#driver.select(connection, this.protocol.end(session)).catch(() => {})
    for (const mark of marks) this.#abandoned.delete(mark)
  }

  async #whoIsServed(): Promise<(link: Link) => boolean> {
    try {
      const probe = await this.#open()
      const sessions = await this.#inTime(probe.socket, () => this.#others(probe.connection))
      await this.#close(probe)
      const marks = sessions.filter(({ working }) => Number(working)).map(({ mark }) => mark)
      return ({ session }) => (session ? marks.includes(session.mark) : marks.length > 0)
    } catch (error) {
      // A server that refuses is there, and may well be working.
      const isThere =
        !isUnreachable(error) && !/^Connection terminated|closed/.test(messageOf(error))
      return () => isThere
    }
  }

  /** What silenced one connection has most likely silenced the idle ones too. */
  #giveUp(dead: Link): void {
    for (const link of this.#links.values()) {
      link.suspect = true
      retire(link.connection)
    }
    this.#cut(dead)
  }

  #cut({ socket, session }: Link): void {
    if (session) this.#abandoned.add(session.mark)
    socket.destroy(timedOut('the connection went silent'))
  }
}

function withAdvice(error: unknown): unknown {
  const advice = tlsAdvice(error)
  if (!advice) return error
  return new Error(`${messageOf(error).replace(/[.:\s]+$/, '')}. ${advice}`, { cause: error })
}

function poolSizeOf(text: string | undefined, fewest: number): number {
  if (text === undefined) return POOL.usual
  const size = Number(text)
  if (/^\d+$/.test(text) && size >= fewest && size <= POOL.most) return size
  throw new FluteError(
    'E_SETTING',
    `DATABASE_POOL_SIZE must be a number from ${fewest} to ${POOL.most}, and is "${text}".`,
  )
}

/** To libpq, zero means no limit, and one means two. */
function connectSecondsOf(text: string | undefined): number {
  if (text === undefined) return CONNECT_SECONDS.usual
  return Math.min(Number(text) > 0 ? Math.max(Number(text), 2) : Infinity, CONNECT_SECONDS.most)
}
