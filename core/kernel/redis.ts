import { isIP } from 'node:net'
import type * as Ioredis from 'ioredis'
import { digest } from './digest.ts'
import { FluteError, messageOf } from './errors.ts'
import { Unavailable } from './faults.ts'
import type { Logger } from './logs.ts'
import { onDemand } from './on-demand.ts'

const library = onDemand<typeof Ioredis>('ioredis')

const PATIENCE = 1000
const HEARTBEAT = 5000

/** After a failover the old connection leads to a replica, and only a new one finds the primary. */
const isFromReplica = (error: unknown): boolean => /^(READONLY|MASTERDOWN)/.test(messageOf(error))

const isAnswer = (error: unknown): boolean => error instanceof library().ReplyError

const isFromSelect = (error: Error): boolean =>
  (error as { command?: { name: string } }).command?.name === 'select'

/** A command fails at once while the server is away, so that no request waits for it. */
const OPTIONS = {
  lazyConnect: true,
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  commandTimeout: PATIENCE,
  // Without this, a socket that has gone silent is kept for good.
  socketTimeout: PATIENCE,
  disconnectTimeout: 200,
  connectTimeout: 3000,
  retryStrategy: () => 200,
  reconnectOnError: isFromReplica,
}

function clientFor(address: string): Ioredis.Redis {
  const url = URL.parse(address)
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname))
    throw new FluteError(
      'E_SETTING',
      'REDIS_URL must be like redis://host:6379/0 or rediss://user:password@host.',
    )
  // Node sends no SNI unless told to, and may not send an address as one.
  const servername = isIP(url.hostname.replace(/^\[|\]$/g, '')) ? undefined : url.hostname
  const tls = url.protocol === 'rediss:' ? { servername } : undefined
  try {
    return new (library().Redis)(url.href, { ...OPTIONS, tls })
  } catch (error) {
    if (!(error instanceof URIError)) throw error
    throw new FluteError('E_SETTING', 'In the password of REDIS_URL, write % as %25.')
  }
}

/** The site's connection to Redis. It mends itself. */
export class Redis {
  readonly client: Ioredis.Redis
  readonly #log: Logger
  /** Channels, unlike keys, are shared by all of a server's databases. */
  readonly #channel: string
  #listener?: Ioredis.Redis
  #heartbeat?: NodeJS.Timeout
  #renewal?: Promise<void>
  #fault?: Error
  #lostAt = 0
  #refusal?: FluteError
  #closed = false

  constructor(url: string, log: Logger) {
    this.#log = log
    this.client = clientFor(url)
    this.#channel = `flute:changes:${digest(String(this.client.options.db))}`
    this.client.on('ready', () => {
      // The listener may have been left behind on the former primary, where no error would tell it.
      if (this.#listener?.status === 'ready') this.#listener.disconnect(true)
      void this.#probe()
    })
    this.client.on('error', (error) =>
      isFromSelect(error) ? this.#refuseDatabase(error) : this.#lost(error),
    )
  }

  /** Waits for the first attempt only. A site starts without Redis, as it carries on without it. */
  async connect(): Promise<void> {
    await this.client.connect().catch((error) => this.#refusal ?? this.#lost(error))
    if (this.#refusal) throw this.#refusal
    this.#heartbeat ??= setInterval(() => {
      void this.#probe()
      this.#listener?.ping().catch(() => {})
    }, HEARTBEAT).unref()
  }

  /** A command that meets a connection which has only just broken is sent again, on the next one. */
  async ask<T>(command: (client: Ioredis.Redis) => Promise<T>): Promise<T> {
    const isWorthWaiting = !this.#fault || Date.now() - this.#lostAt < PATIENCE
    try {
      return await command(this.client).catch(async (error) => {
        const isConnectionsFault = isFromReplica(error) || !isAnswer(error)
        if (!isWorthWaiting || !isConnectionsFault) throw error
        await this.#nextConnection()
        return command(this.client)
      })
    } catch (cause) {
      this.#lost(cause as Error)
      throw new Unavailable('Redis', this.#fault)
    }
  }

  /** Tells the other servers to look for changes now. One that misses this finds them at its next poll. */
  nudge(): void {
    this.client.publish(this.#channel, '').catch(() => {})
  }

  onNudge(listener: () => void): void {
    const client = (this.#listener = this.client.duplicate({ autoResubscribe: false }))
    client.on('error', () => {}).on('message', listener)
    client.on('ready', () => client.subscribe(this.#channel).catch(() => {}))
    client.connect().catch(() => {})
  }

  close(): void {
    this.#closed = true
    clearInterval(this.#heartbeat)
    this.client.disconnect()
    this.#listener?.disconnect()
  }

  /** It writes, since a replica, or a server that is out of memory, would answer a ping. */
  async #probe(): Promise<void> {
    try {
      await this.client.set('flute:probe', '', 'PX', 1)
    } catch (error) {
      return this.#lost(error as Error)
    }
    if (this.#fault) this.#log.warn('Redis is back.')
    this.#fault = undefined
  }

  #nextConnection(): Promise<void> {
    return (this.#renewal ??= new Promise((resolve) => {
      const done = (): void => {
        clearTimeout(timer)
        this.client.off('ready', done)
        this.#renewal = undefined
        resolve()
      }
      const timer = setTimeout(done, PATIENCE)
      this.client.on('ready', done)
    }))
  }

  /** ioredis would carry on in database 0, which may be another site's. */
  #refuseDatabase(cause: Error): void {
    this.client.disconnect(true)
    if (!/^(ERR|NOPERM) /.test(cause.message)) return this.#lost(cause)
    this.#refusal = new FluteError(
      'E_SETTING',
      `Redis refuses the database ${this.client.options.db} of REDIS_URL: ${cause.message}.`,
      { hint: 'End the address with a number that the server has, such as /0.', cause },
    )
    // Before the heartbeat has begun, `connect()` is about to throw it.
    if (this.#heartbeat) this.#lost(this.#refusal)
    else this.#fault = this.#refusal
  }

  #lost(error: Error): void {
    if (this.#fault || this.#closed) return
    this.#fault = error
    this.#lostAt = Date.now()
    this.#log.error('Redis cannot be reached. Public pages go on, and nobody can sign in.', {
      error,
    })
  }
}
