import type { Redis } from '../../kernel/redis.ts'
import type { SessionRecord, SessionRecords } from './session-records.ts'

const PREFIX = 'flute:session:'
/** Set once the sessions that an older release wrote are in their owners' indexes. */
const INDEXED = 'flute:sessions-indexed'

const keyOf = (id: string): string => PREFIX + id

/** The ids of a user's sessions, each with its expiry as its score. Some may have been ended. */
const indexOf = (owner: number): string => `flute:sessions-of:${owner}`

const lifetimeOf = ({ expiresAt }: SessionRecord): number => expiresAt.getTime() - Date.now()

function parse(text: string | null): SessionRecord | undefined {
  const record = JSON.parse(text ?? 'null')
  return record ? { ...record, expiresAt: new Date(record.expiresAt) } : undefined
}

export function sessionsInRedis(redis: Redis): SessionRecords {
  async function readAll(ids: string[]): Promise<[string, SessionRecord][]> {
    if (ids.length === 0) return []
    const texts = await redis.ask((client) => client.mget(ids.map(keyOf)))
    return texts.flatMap((text, place) => (text ? [[ids[place]!, parse(text)!]] : []))
  }

  /** An index lasts as long as the last of its sessions. */
  async function index(id: string, record: SessionRecord): Promise<void> {
    if (!record.owner) return
    const key = indexOf(record.owner)
    const [, , [, latest]] = await redis.ask((client) =>
      Promise.all([
        client.zremrangebyscore(key, 0, Date.now()),
        client.zadd(key, record.expiresAt.getTime(), id),
        client.zrevrange(key, 0, 0, 'WITHSCORES'),
      ]),
    )
    await redis.ask((client) => client.pexpire(key, Number(latest) - Date.now()))
  }

  async function indexOlderSessions(): Promise<void> {
    if (await redis.ask((client) => client.exists(INDEXED))) return
    let cursor = '0'
    do {
      const [next, keys] = await redis.ask((client) =>
        client.scan(cursor, 'MATCH', `${PREFIX}*`, 'COUNT', 500),
      )
      const found = await readAll(keys.map((key) => key.slice(PREFIX.length)))
      await Promise.all(found.map(([id, record]) => index(id, record)))
      cursor = next
    } while (cursor !== '0')
    await redis.ask((client) => client.set(INDEXED, ''))
  }

  return {
    async read(id) {
      return parse(await redis.ask((client) => client.get(keyOf(id))))
    },
    async insert(id, record) {
      await index(id, record)
      await redis.ask((client) =>
        client.set(keyOf(id), JSON.stringify(record), 'PX', lifetimeOf(record)),
      )
    },
    async update(id, record) {
      await index(id, record)
      await redis.ask((client) =>
        client.set(keyOf(id), JSON.stringify(record), 'PX', lifetimeOf(record), 'XX'),
      )
    },
    async delete(id) {
      await redis.ask((client) => client.del(keyOf(id)))
    },
    async ownedBy(owner) {
      await indexOlderSessions()
      const ids = await redis.ask((client) =>
        client.zrangebyscore(indexOf(owner), Date.now(), '+inf'),
      )
      return new Map(await readAll(ids))
    },
  }
}
