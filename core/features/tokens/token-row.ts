import { hash } from 'node:crypto'
import { defineEntity, type InferEntity } from '../../database/orm.ts'

export const TOKENS = 'flute_api_tokens'

/** A token is 256 random bits, so a fast hash with no key is enough, and it works under any APP_KEY. */
export const hashOf = (secret: string): string => hash('sha256', secret)

export const TokenRow = defineEntity({
  name: 'FluteApiToken',
  tableName: TOKENS,
  properties: (p) => ({
    id: p.integer().primary(),
    userId: p.integer(),
    name: p.string(),
    hash: p.string(),
    /** Stands for its user's password, as in a session, so that a new password ends it. */
    stamp: p.string(),
    permissions: p.json<string[]>(),
    createdAt: p.datetime(),
    expiresAt: p.datetime(),
    usedAt: p.datetime().nullable(),
  }),
})
export type TokenRow = InferEntity<typeof TokenRow>
