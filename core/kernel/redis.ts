import type * as Ioredis from 'ioredis'
import { digest } from './digest.ts'
import { FluteError } from './errors.ts'
import { Unavailable } from './faults.ts'
import type { Logger } from './logs.ts'
import { onDemand } from './on-demand.ts'

const library = onDemand<typeof Ioredis>('ioredis')

/** A command fails at once while the server is away, so that no request waits for it. */
const OPTIONS = {
  lazyConnect: true,
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  commandTimeout: 1000,
  connectTimeout: 3000,
  retryStrategy: () => 200,
}

/** The site's connection to Redis. It mends itself. */
export class Redis {
  readonly client: Ioredis.Redis
  readonly #log: Logger
  /** Channels, unlike keys, are shared by all of a server's databases. */
  readonly #channel: string
  #listener?: Ioredis.Redis
  #fault?: Error

  constructor(url: string, log: Logger) {
    const parsed = URL.parse(url)
    if (
      !parsed?.hostname ||
      !/^rediss?:$/.test(parsed.protocol) ||
      !/^\/?\d*$/.test(parsed.pathname)
    )
      throw new FluteError(
        'E_SETTING',
        'REDIS_URL must be like redis://host:6379/0 or rediss://user:password@host.',
      )
    this.#log = log
    this.#channel = `flute:changes:${digest(String(Number(parsed.pathname.slice(1))))}`
    this.client = new (library().Redis)(url, OPTIONS)
    this.client.on('ready', () => {
      if (this.#fault) log.warn('Redis is back.')
      this.#fault = undefined
    })
    this.client.on('error', (error) => this.#lost(error))
  }

  /** Waits for the first attempt only. A site starts without Redis, as it carries on without it. */
  async connect(): Promise<void> {
    await this.client.connect().catch((error) => this.#lost(error))
  }

  async ask<T>(command: (client: Ioredis.Redis) => Promise<T>): Promise<T> {
    try {
      return await command(this.client)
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
    this.client.disconnect()
    this.#listener?.disconnect()
  }

  #lost(error: Error): void {
    if (!this.#fault)
      this.#log.error('Redis cannot be reached. Public pages go on, and nobody can sign in.', {
        error,
      })
    this.#fault ??= error
  }
}
