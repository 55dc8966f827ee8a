import { dateOf } from '../../database/moments.ts'
import type { Knex } from '../../database/orm.ts'
import { keptSelect } from '../../database/prepared/kept-select.ts'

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
  /** By their ids. */
  ownedBy(owner: number): Promise<Map<string, SessionRecord>>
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
    async ownedBy(owner) {
      const rows = await knex(SESSIONS)
        .where({ user_id: owner })
        .where('expires_at', '>', new Date())
      return new Map(
        rows.map(({ id, data, expires_at }) => [
          id,
          { owner, data, expiresAt: dateOf(expires_at) },
        ]),
      )
    },
  }
}
