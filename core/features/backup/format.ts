import type { Uploads } from '../../assets/uploads.ts'
import type { Database } from '../../database/database.ts'
import type { Definition } from '../../database/dialects/dialect.ts'
import type { TableShape } from '../../database/schema/table-shape.ts'
import type { DialectName } from '../../database/sql/tokens.ts'

/** Every later release must read every earlier format. */
export const FORMAT = 2

export const ENTRY = { manifest: 'backup.json', rows: 'tables/', uploads: 'uploads/' }

export interface BackupManifest {
  format: number
  /** The version that made it. */
  flute: string
  createdAt: string
  tables: TableShape[]
  /** The whole schema, for a database of the same kind. Older backups lack it. */
  native?: { dialect: DialectName; definitions: Definition[] }
}

/** What a backup is made from, or restored to. */
export interface SiteData {
  database: Database
  uploads: Uploads
}

export interface Totals {
  tables: number
  rows: number
  uploads: number
}

export type Progress = (step: string, done: number, total: number) => void
