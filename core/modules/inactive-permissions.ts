import { readFileSync } from 'node:fs'
import { listFiles } from '../kernel/files.ts'
import { translatedStatus, translatorFor } from './module-phrases.ts'
import type { ModuleStatus } from './plan.ts'

/** A call of `addPermission()` whose key and label are written out. */
const DECLARATION = /\baddPermission\(\s*(['"`])(.+?)\1\s*,\s*(['"`])((?:\\.|.)+?)\3/g

/** A module that is off must not be run, so its permissions are read from its source. */
export function permissionsIn(
  status: ModuleStatus,
): { key: string; label: string; module: string }[] {
  const { key, folder } = status
  if (!folder) return []
  const declarations = listFiles(folder, /\.[cm]?[jt]sx?$/).flatMap((file) => [
    ...readFileSync(file, 'utf8').matchAll(DECLARATION),
  ])
  const translate = translatorFor(key, folder)
  const module = translatedStatus(status).name
  return declarations.map((found) => ({
    key: found[2]!,
    label: translate(found[4]!.replace(/\\(.)/g, '$1')),
    module,
  }))
}
