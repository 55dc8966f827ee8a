import path from 'node:path'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { isFile } from '../kernel/files.ts'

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

export const hasInstaller = (folder: string): boolean => isFile(path.join(folder, 'installer.ts'))

/** Takes a class, an object, or the functions exported by name. */
export async function loadInstaller(code: CodeLoader, folder: string): Promise<Installer> {
  const exports = await code.import(path.join(folder, 'installer.ts'))
  const main = exports.default ?? exports
  return typeof main === 'function' ? new (main as new () => Installer)() : main
}
