import createCoreTables from './0001-create-core-tables.ts'
import addPages from './0002-add-pages-and-draft-history.ts'
import createChanges from './0003-create-changes.ts'
import createAssets from './0004-create-assets.ts'
import createFormerAddresses from './0005-create-former-addresses.ts'

/** The migrations of the tables that the layers under the features have, and of the first release's. */
export const BASE_MIGRATIONS = {
  '0001-create-core-tables': createCoreTables,
  '0002-add-pages-and-draft-history': addPages,
  '0003-create-changes': createChanges,
  '0004-create-assets': createAssets,
  '0005-create-former-addresses': createFormerAddresses,
}
