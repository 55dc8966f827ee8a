import createCoreTables from './migrations/0001-create-core-tables.ts'
import addPages from './migrations/0002-add-pages-and-draft-history.ts'
import createChanges from './migrations/0003-create-changes.ts'
import createAssets from './migrations/0004-create-assets.ts'
import type { MigrationSources } from './migrator.ts'

const BY_NAME = {
  '0001-create-core-tables': createCoreTables,
  '0002-add-pages-and-draft-history': addPages,
  '0003-create-changes': createChanges,
  '0004-create-assets': createAssets,
}

/** Flute's own migrations, in order. A name never changes, because databases record it. */
export const CORE_MIGRATIONS: MigrationSources = new Map(
  Object.entries(BY_NAME).map(([name, type]) => [name, { load: async () => type }]),
)
