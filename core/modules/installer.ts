import path from 'node:path'
import type { CodeLoader, Exports } from '../kernel/code-loader.ts'
import { logs } from '../kernel/logs.ts'
import { installerFile } from '../kernel/names/folders.ts'
import { shortPath } from '../kernel/problem.ts'

/**
 * The default export of a module's `installer.ts`. Each step runs in a transaction, with the
 * module's entities and services at hand; the module itself has not booted.
 */
export interface Installer {
  /** Runs after the migrations. `fresh` is false when an earlier install's data was kept. */
  install?(options: { fresh: boolean }): void | Promise<void>
  /** Runs after the new migrations. */
  update?(from: string, to: string): void | Promise<void>
  /** Runs first, while the tables are still there. Remove data only if `purge` is set. */
  uninstall?(options: { purge: boolean }): void | Promise<void>
}

export const hasInstaller = (folder: string): boolean => installerFile(folder) !== undefined

/** Takes a class, an object, or the functions exported by name. */
export async function loadInstaller(code: CodeLoader, folder: string): Promise<Installer> {
  const file = installerFile(folder) ?? path.join(folder, 'installer.ts')
  if (path.basename(file) === 'installer.ts') return installerIn(await code.import(file))
  try {
    return installerIn(await code.import(file))
  } catch (error) {
    // A file of this spelling may be no installer, and the module may work without it.
    logs('flute').warn(`${shortPath(file)} does not load, and is left out.`, { error })
    return {}
  }
}

function installerIn(exports: Exports): Installer {
  const main = exports.default ?? exports
  return typeof main === 'function' ? new (main as new () => Installer)() : main
}
