import { inject } from 'vitest'
import { canRun, createDatabase } from './services.ts'

/** The database on which this run's sites are made, unless a test chooses. */
export const DATABASE = process.env.TEST_DATABASE ?? 'sqlite'

export const DATABASES = ['sqlite', 'postgresql', 'mariadb'].filter(canRun)
export const SERVERS = DATABASES.slice(1)

/** The settings that give a site an empty database of a kind. */
export async function emptyDatabase(kind = DATABASE) {
  return kind === 'sqlite' ? {} : { DATABASE_URL: await createDatabase(inject('servers')[kind]) }
}
