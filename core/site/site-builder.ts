import { Routes } from '../http/routes.ts'
import { Phrases } from '../i18n/phrases.ts'
import { Config } from '../kernel/config.ts'
import type { Container } from '../kernel/container.ts'
import { type Problem, rethrown } from '../kernel/problem.ts'
import { readModules } from '../modules/manifest.ts'
import { ModuleLoader } from '../modules/module-loader.ts'
import { type ModuleRecord, readRecords } from '../modules/module-records.ts'
import { Plan } from '../modules/plan.ts'
import { ACTIVE_THEME_SETTING, ActiveTheme } from '../themes/active-theme.ts'
import { ThemeCatalog } from '../themes/theme-catalog.ts'
import { view } from '../views/view.ts'
import { defineCoreConfig } from './core-config.ts'
import type { Foundation } from './foundation.ts'
import { Site } from './site.ts'
import { wire } from './wiring.ts'

export interface BuildOptions {
  /** A theme to use in place of the active one. */
  theme?: string
  /** A record to use in place of the database's. */
  assume?: ModuleRecord
  /** A module none of whose code may be loaded. */
  skip?: string
}

/** Makes builds of a site. */
export class SiteBuilder {
  readonly #foundation: Foundation
  readonly #prepare: (container: Container) => void
  /** Modules that hung, so that a later build need not wait for them again unless they change. */
  readonly #hung = new Map<string, { stamp: string; problem: Problem }>()

  /** @param prepare Binds what only the application can give. */
  constructor(foundation: Foundation, prepare: (container: Container) => void) {
    this.#foundation = foundation
    this.#prepare = prepare
  }

  /**
   * When a module fails, the half-made build is thrown away and the next starts without it. So a
   * failed module leaves nothing behind, and no registry needs a way to take things out.
   */
  async build({ theme: themeKey, assume, skip }: BuildOptions = {}): Promise<Site> {
    const foundation = this.#foundation
    const { root } = foundation.paths
    const catalog = readModules(root)
    const records = await readRecords(foundation.em())
    if (assume) records.set(assume.key, assume)
    const code = foundation.code(catalog)
    const theme = new ActiveTheme(
      new ThemeCatalog(root),
      themeKey ?? (await foundation.settings().get(ACTIVE_THEME_SETTING)),
    )

    const stampOf = (key: string): string =>
      `${code.version} ${records.get(key)?.changedAt.getTime()}`
    const failures = new Map(
      [...this.#hung].flatMap(([key, { stamp, problem }]) =>
        stamp === stampOf(key) ? [[key, problem] as const] : [],
      ),
    )

    for (;;) {
      const config = new Config(root)
      const settings = defineCoreConfig(config)
      const container = wire(foundation, config, settings, theme)
      this.#prepare(container)
      const plan = new Plan(catalog, records, failures, skip)
      const loader = new ModuleLoader(
        container.value(Plan, plan),
        code,
        settings.app.moduleTimeLimit * 1000,
      )
      const failure = await loader.load(plan)
      if (!failure) {
        this.#finish(container, theme)
        return new Site(container, plan, code, () => loader.shutDown(foundation.log))
      }
      const { key, error, problem } = failure
      foundation.log.error(`The module "${key}" failed, and is left out.`, { error })
      failures.set(key, problem)
      if (problem.type === 'E_TIMEOUT') this.#hung.set(key, { stamp: stampOf(key), problem })
      await loader.shutDown(foundation.log)
    }
  }

  #finish(container: Container, theme: ActiveTheme): void {
    container.get(Routes).addFallback({
      methods: ['GET'],
      path: '/',
      name: 'home',
      action: 'view pages.home',
      handler: () => view('pages.home'),
    })
    for (const folder of theme.folders('i18n').reverse()) {
      try {
        container.get(Phrases).override(folder)
      } catch (error) {
        theme.report(error)
      }
    }
    if (theme.problem)
      this.#foundation.log.error(`The theme "${theme.chosen}" has a fault.`, {
        error: rethrown(theme.problem),
      })
  }
}
