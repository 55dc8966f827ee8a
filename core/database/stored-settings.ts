import { defineEntity } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../kernel/container.ts'

/** Changes whenever every process must build the site anew. */
export const REVISION_SETTING = 'flute.revision'
/** The key that servers share when none is set. No backup holds it. */
export const KEY_SETTING = 'flute.key'

export const Setting = defineEntity({
  name: 'FluteSetting',
  tableName: 'flute_settings',
  properties: (p) => ({ key: p.string().primary(), value: p.text() }),
})

/** Values that a site keeps in its database, each under a key and stored as JSON. */
export class StoredSettings {
  readonly #em: EntityManager

  /** @internal */
  constructor(em: EntityManager) {
    this.#em = em
  }

  async get<T>(key: string): Promise<T | undefined> {
    const row = await this.#em.findOne(Setting, { key }, { disableIdentityMap: true })
    return row ? JSON.parse(row.value) : undefined
  }

  /** @internal The values whose keys have an ending. */
  async endingIn<T>(ending: string): Promise<Map<string, T>> {
    const rows = await this.#em.find(
      Setting,
      { key: { $like: `%${ending}` } },
      { disableIdentityMap: true },
    )
    // A pattern finds too much: `_` is any character, and SQLite ignores case.
    const exact = rows.filter(({ key }) => key.endsWith(ending))
    return new Map(exact.map(({ key, value }) => [key, JSON.parse(value)]))
  }

  /** @internal Removes the values whose keys have a beginning. */
  async removeUnder(beginning: string): Promise<void> {
    const rows = await this.#em.find(
      Setting,
      { key: { $like: `${beginning}%` } },
      { disableIdentityMap: true, fields: ['key'] },
    )
    const keys = rows.map(({ key }) => key).filter((key) => key.startsWith(beginning))
    await this.#em.nativeDelete(Setting, { key: { $in: keys } })
  }

  /** Stores a value at once. `undefined` removes it. */
  async set(key: string, value: unknown): Promise<void> {
    if (value === undefined) await this.#em.nativeDelete(Setting, { key })
    else await this.#em.upsert(Setting, { key, value: JSON.stringify(value) })
  }
}

/**
 * The values kept in the site's database. Start a key with your module's.
 * @example await settings().set('shop.currency', 'EUR')
 */
export function settings(): StoredSettings {
  return new StoredSettings(inject(EntityManager))
}
