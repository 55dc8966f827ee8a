import path from 'node:path'
import { Reads } from '../cache/reads.ts'
import { ActiveTheme } from '../features/themes/active-theme.ts'
import type { CodeLoader } from '../kernel/code-loader.ts'
import type { Container } from '../kernel/container.ts'
import { isFile, listFiles, statOf } from '../kernel/files.ts'
import { Incidents } from '../kernel/incidents.ts'
import { themeLoaderOfPhp } from '../kernel/names/folders.ts'
import type { Plan } from '../modules/plan.ts'
import { type ArrivingFiles, placesOfModules } from './arriving-files.ts'

/** One build of the site: what the active modules and theme came to. It never changes. */
export class Site {
  readonly #shutDown: () => Promise<void>
  readonly #arriving: ArrivingFiles
  #busy = 0
  #onIdle?: () => void

  constructor(
    readonly container: Container,
    readonly plan: Plan,
    readonly code: CodeLoader,
    arriving: ArrivingFiles,
    shutDown: () => Promise<void>,
  ) {
    this.#arriving = arriving
    this.#shutDown = shutDown
  }

  /** Whether the theme has gone, a copy has gone on, or the files of a module or theme that failed have changed. */
  isOutdated(since: number, root: string): boolean {
    const theme = this.container.get(ActiveTheme)
    const isTheme = (folder: string): boolean =>
      isFile(path.join(folder, 'theme.json')) || Boolean(themeLoaderOfPhp(folder))
    if (!theme.folders().every(isTheme) || this.#arriving.haveCome()) return true
    const failed = this.plan.statuses.filter(
      ({ state, installedVersion }) => ['failed', 'blocked'].includes(state) && installedVersion,
    )
    const folders = [
      ...failed.flatMap(({ folder }) => folder ?? []),
      ...(theme.problem ? [path.join(root, 'themes')] : []),
      ...(this.container.get(Incidents).problemOf(theme.subject) ? theme.folders() : []),
    ]
    const files = folders.flatMap((folder) => [folder, ...listFiles(folder, /./)])
    if (failed.some(({ folder }) => !folder)) files.push(...placesOfModules(root))
    // A change that is dated in the future, by another machine's clock, would count for ever.
    const changes = files.map((file) => statOf(file)?.ctimeMs ?? 0)
    return changes.some((time) => time >= since && time <= Date.now())
  }

  /** Runs a request or a command in a scope of its own. */
  async run<T>(work: (scope: Container) => T | Promise<T>): Promise<T> {
    this.#busy++
    try {
      return await this.container.scope((scope) => {
        // Made now, so that it has the clock from before the first query.
        scope.get(Reads)
        return work(scope)
      })
    } finally {
      if (--this.#busy === 0) this.#onIdle?.()
    }
  }

  /** Waits for the work under way, then shuts the providers down. */
  async retire(): Promise<void> {
    if (this.#busy > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve))
    await this.#shutDown()
  }
}
