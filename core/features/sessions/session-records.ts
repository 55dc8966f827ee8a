import { dateOf } from '../../database/moments.ts'
import type { Knex } from '../../database/orm.ts'
import { keptSelect } from '../../database/prepared/kept-select.ts'
import type { Redis } from '../../kernel/redis.ts'

export const SESSIONS = 'flute_sessions'

export interface SessionRecord {
  owner?: number
  /** As JSON. */
  data: string
  expiresAt: Date
}

/** Where sessions are kept. */
export interface SessionRecords {
  read(id: string): Promise<SessionRecord | undefined>
  insert(id: string, record: SessionRecord): Promise<void>
  /** Never inserts, so a session that was ended meanwhile stays ended. */
  update(id: string, record: SessionRecord): Promise<void>
  delete(id: string): Promise<void>
}

export function sessionsInDatabase(knex: Knex): SessionRecords {
  const withId = keptSelect(knex, `select user_id, data, expires_at from ${SESSIONS} where id = ?`)
  return {
    async read(id) {
      const [row] = await withId(id)
      const expiresAt = row && dateOf(row.expires_at)
      if (!expiresAt || expiresAt < new Date()) return undefined
      return {
        owner: (row.user_id as number | null) ?? undefined,
        data: row.data as string,
        expiresAt,
      }
    },
    async insert(id, { owner = null, data, expiresAt }) {
      await knex(SESSIONS).insert({ id, user_id: owner, data, expires_at: expiresAt })
    },
    async update(id, { data, expiresAt }) {
      await knex(SESSIONS).where({ id }).update({ data, expires_at: expiresAt })
    },
    async delete(id) {
      await knex(SESSIONS).where({ id }).delete()
    },
  }
}

export function sessionsInRedis(redis: Redis): SessionRecords {
  const keyOf = (id: string): string => `flute:session:${id}`
  const lifetimeOf = ({ expiresAt }: SessionRecord): number => expiresAt.getTime() - Date.now()
  return {
    async read(id) {
      const record = JSON.parse((await redis.ask((client) => client.get(keyOf(id)))) ?? 'null')
      return record ? { ...record, expiresAt: new Date(record.expiresAt) } : undefined
    },
    async insert(id, record) {
      await redis.ask((client) =>
        client.set(keyOf(id), JSON.stringify(record), 'PX', lifetimeOf(record)),
      )
    },
    async update(id, record) {
      await redis.ask((client) =>
        client.set(keyOf(id), JSON.stringify(record), 'PX', lifetimeOf(record), 'XX'),
      )
    },
    async delete(id) {
      await redis.ask((client) => client.del(keyOf(id)))
    },
  }
}
