import type { StoredSettings } from '../database/stored-settings.ts'
import { type Container, Token } from '../kernel/container.ts'

/** What a feature needs of the application in order to change the site as a whole. */
export interface Host {
  root: string
  /** The stored settings, apart from any request's transaction. */
  settings(): StoredSettings
  /** The folders of the modules on disk, by key. */
  moduleFolders(): Map<string, string>
  /** The container of the newest build, which may be newer than the request's own. */
  current(): Promise<Container>
  /** Runs `work` on a build with another theme, which no visitor sees. Its assets must compile. */
  withTheme<T>(theme: string, work: (container: Container) => T | Promise<T>): Promise<T>
  /** Has this process and every other one build the site anew. */
  changed(): Promise<void>
  /** Runs `work` on the newest build, on behalf of whoever is asking now. */
  run<T>(work: () => Promise<T>): Promise<T>
  clearCaches(): Promise<void>
  /** Has this process's worker, if it has one, look for jobs now. */
  wakeWorker(): void
}

export const Host = new Token<Host>('Host')
