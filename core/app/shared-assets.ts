import type { SharedAssets } from '../assets/asset-store.ts'
import type { Knex } from '../database/orm.ts'
import { outsideScope } from '../kernel/container.ts'

export const ASSETS = 'flute_assets'

/** Compiled assets in the database, so that a server can send one that only another has built. */
export function assetsInDatabase(knex: Knex): SharedAssets {
  // Outside the scope, since a page that links an asset has not thereby read or written any data.
  return {
    has: (name) =>
      outsideScope(async () => Boolean(await knex(ASSETS).where({ name }).first('name'))),
    get: (name) =>
      outsideScope(async () => (await knex(ASSETS).where({ name }).first('content'))?.content),
    put: (name, content) =>
      outsideScope(
        async () => void (await knex(ASSETS).insert({ name, content }).onConflict('name').ignore()),
      ),
  }
}
