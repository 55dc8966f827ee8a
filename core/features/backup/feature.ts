import type { Feature } from '../feature.ts'

/** The archive of a site's database and uploads. It must work when no build can be made, so it adds nothing to one. */
export const BACKUP_FEATURE: Feature = {}
