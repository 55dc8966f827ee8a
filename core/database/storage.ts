import type { Migration, MigrationSteps } from './migration.ts'
import type { MigrationSources } from './migrator.ts'
import type { EntitySchema, Knex } from './orm.ts'
import type { WriteFollower } from './write-journal.ts'

/** What is done with a table's rows. A table that says nothing is backed up and drops the cache. */
export interface TablePolicy {
  /** Whether backups hold them. */
  backedUp?: boolean
  /** Whether a write drops the cached pages that have read the table. */
  dropsCache?: boolean
  /** Whether one may take a megabyte, so that a backup reads few at a time. */
  hasLargeRows?: boolean
  /** What a restore writes in place of one, which has the columns of the release that made the backup. */
  restored?(row: Record<string, unknown>): Record<string, unknown>
  /** For one that each kind of database has in its own way. Backups do not mention it, and a restore calls this. */
  remake?(knex: Knex, table: string): Promise<void>
}

/** What one part of Flute keeps in the database. */
export interface Storage {
  entities?: EntitySchema[]
  /** By name, which starts with its number among all of Flute's. Databases record it, so it never changes. */
  migrations?: Record<string, new (steps: MigrationSteps) => Migration>
  tables?: Record<string, TablePolicy>
  /** Is told which rows this process has written, soon after their commit. It has no build of the site. */
  followWrites?: WriteFollower
}

/** All that Flute itself keeps in the database. */
export class CoreStorage {
  readonly entities: EntitySchema[]
  readonly migrations: MigrationSources
  readonly followers: WriteFollower[]
  readonly #tables: Map<string, TablePolicy>

  constructor(parts: Storage[]) {
    this.entities = parts.flatMap(({ entities = [] }) => entities)
    this.followers = parts.flatMap(({ followWrites }) => followWrites ?? [])
    const migrations = parts.flatMap(({ migrations = {} }) => Object.entries(migrations))
    this.migrations = new Map(
      migrations
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([name, type]) => [name, { load: async () => type }]),
    )
    this.#tables = new Map(parts.flatMap(({ tables = {} }) => Object.entries(tables)))
  }

  policyOf(table: string): TablePolicy {
    return this.#tables.get(table) ?? {}
  }

  isBackedUp(table: string): boolean {
    return this.policyOf(table).backedUp ?? true
  }

  /** The tables that a restore makes anew. */
  get remade(): string[] {
    return [...this.#tables].flatMap(([name, { remake }]) => (remake ? name : []))
  }

  /** The tables that no render depends on. */
  get unwatched(): string[] {
    return [...this.#tables].flatMap(([name, { dropsCache = true }]) => (dropsCache ? [] : name))
  }
}
