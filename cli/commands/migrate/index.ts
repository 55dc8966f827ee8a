import migrateRollback from './rollback.ts'
import migrateRun from './run.ts'
import migrateStatus from './status.ts'

export default [migrateRun, migrateRollback, migrateStatus]
