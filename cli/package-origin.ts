import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { PACKAGE_ROOT } from '../core/kernel/paths.ts'

/** The tarball or git commit that npm says this copy was installed from. */
function recordedOrigin(): string | undefined {
  const lock = path.join(PACKAGE_ROOT, '../.package-lock.json')
  if (!existsSync(lock)) return undefined
  const origin: string | undefined = JSON.parse(readFileSync(lock, 'utf8')).packages?.[
    'node_modules/flute-cms'
  ]?.resolved
  if (!origin?.startsWith('file:')) return origin
  const file = path.resolve(PACKAGE_ROOT, '../..', origin.slice('file:'.length))
  return existsSync(file) ? `file:${file}` : undefined
}

/** What a site's package.json must say to get the very copy that is running. */
export const packageOrigin = (): string => recordedOrigin() ?? `file:${PACKAGE_ROOT}`
