import path from 'node:path'
import { noteRequestService } from '../cache/reads.ts'
import { type Owner, Registrar } from '../features/registrar.ts'
import { sectionKeyOf, SettingSections } from '../features/settings/setting-sections.ts'
import { ActiveTheme, chosenTheme } from '../features/themes/active-theme.ts'
import { STANDARD, ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { assertThemeCompiles } from '../features/themes/theme-health.ts'
import { loadTheme } from '../features/themes/theme-loader.ts'
import { Boundary } from '../kernel/boundary/boundary.ts'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { Config } from '../kernel/config.ts'
import { Container } from '../kernel/container.ts'
import { Mistakes } from '../kernel/mistakes/mistakes.ts'
import { Names } from '../kernel/names/names.ts'
import { PACKAGE_ROOT } from '../kernel/paths.ts'
import { describeError, type Problem, rethrown } from '../kernel/problem.ts'
import { readModules } from '../modules/manifest.ts'
import { ModuleLoader } from '../modules/module-loader.ts'
import { type ModuleRecord, readRecords } from '../modules/module-records.ts'
import { Plan } from '../modules/plan.ts'
import { ArrivingFiles } from './arriving-files.ts'
import { bindIncidents } from './build-incidents.ts'
import { bindRegistries } from './build-registries.ts'
import { bindServices } from './build-services.ts'
import { defineCoreConfig } from './core-config.ts'
import { FEATURES } from './features.ts'
import type { Foundation } from './foundation.ts'
import { Site } from './site.ts'

export interface BuildOptions {
  /** A theme to use in place of the active one. */
  theme?: string
  /**
   * Whether a theme that does not compile gives way to the standard one. That is so in production
   * unless given; `strictly` does not let an asset's last good build stand in.
   */
  verify?: boolean | 'strictly'
  /** A record to use in place of the database's. */
  assume?: ModuleRecord
  /** A module none of whose code may be loaded. */
  skip?: string
  /** Whether it looks for mistakes. It does in development unless given. */
  checking?: boolean
}

const FLUTE: Owner = {
  key: 'flute',
  path: (...parts) => path.join(PACKAGE_ROOT, ...parts),
  mayContribute: () => true,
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
   * When a module or the theme fails, the half-made build is thrown away and the next starts without it. So a
   * failed module leaves nothing behind, and no registry needs a way to take things out.
   */
  async build({
    theme: themeKey,
    verify = !this.#foundation.environment.development,
    assume,
    skip,
    checking = this.#foundation.environment.development,
  }: BuildOptions = {}): Promise<Site> {
    const foundation = this.#foundation
    const { root } = foundation.paths
    await foundation.database.readCatalog()
    const catalog = readModules(root)
    const records = await readRecords(foundation.em())
    if (assume) records.set(assume.key, assume)
    const code = foundation.code(catalog)
    const bundled = [...catalog.values()].flatMap(({ key, origin }) =>
      origin === 'bundled' ? key : [],
    )
    const chosen = themeKey ?? (await chosenTheme(foundation.settings()))
    const resolveTheme = (problem?: Problem): Promise<ActiveTheme> =>
      ActiveTheme.resolve(new ThemeCatalog(root), foundation.settings(), chosen, problem)
    let theme = await resolveTheme()
    const installed = [...catalog.values()].filter(({ key }) => records.has(key))
    const arriving = new ArrivingFiles([...installed, ...theme.chain])

    const chosenSettings = await foundation
      .settings()
      .endingIn<Record<string, unknown>>('.settings')
    const stampOf = (key: string): string =>
      `${code.version} ${records.get(key)?.changedAt.getTime()}`
    const failures = new Map(
      [...this.#hung].flatMap(([key, { stamp, problem }]) =>
        stamp === stampOf(key) ? [[key, problem] as const] : [],
      ),
    )

    for (;;) {
      const config = new Config(
        root,
        foundation.environment.development ? foundation.log.warn : undefined,
      )
      const settings = defineCoreConfig(config, chosenSettings.get(sectionKeyOf('app')))
      const container = new Container(undefined, foundation.replacements)
        .value(Config, config)
        .value(SettingSections, new SettingSections(config, chosenSettings))
        .value(ActiveTheme, theme)
        .value(Names, new Names(bundled))
        .value(
          Mistakes,
          new Mistakes(foundation.environment.development ? foundation.log : undefined, checking),
        )
      this.#prepare(container)
      bindServices(container, foundation, settings)
      bindIncidents(container, foundation, themeKey)
      bindRegistries(container, foundation, settings)
      const add = new Registrar(container, FLUTE)
      for (const feature of FEATURES) feature.register?.(add, container)
      container.onScopedUse = noteRequestService
      const plan = new Plan(catalog, records, failures, skip)
      const timeLimit = settings.app.moduleTimeLimit * 1000
      const loader = new ModuleLoader(container.value(Plan, plan), code, timeLimit)
      const shutDown = async (): Promise<void> => {
        await loader.shutDown(foundation.log)
        code.release(foundation.currentBuild)
      }
      const failure = await loader.load(plan)
      if (failure) {
        const { key, error, problem } = failure
        foundation.log.error(`The module "${key}" failed, and is left out.`, { error })
        failures.set(key, problem)
        if (problem.type === 'E_TIMEOUT') this.#hung.set(key, { stamp: stampOf(key), problem })
      } else {
        for (const feature of FEATURES) feature.finish?.(add, container)
        const problem = await container.scope(() =>
          this.#addTheme(container, code, timeLimit, verify),
        )
        if (!problem) return new Site(container, plan, code, arriving, shutDown)
        theme = await resolveTheme(problem)
      }
      await loader.shutDown(foundation.log)
    }
  }

  /** Finishes a build with its theme, or says why that theme cannot be used. */
  async #addTheme(
    container: Container,
    code: CodeLoader,
    timeLimit: number,
    verify: BuildOptions['verify'],
  ): Promise<Problem | undefined> {
    const theme = container.get(ActiveTheme)
    if (theme.problem) {
      this.#foundation.log.error(
        `The theme "${theme.chosen}" cannot be used, so the standard one stands in.`,
        { error: rethrown(theme.problem) },
      )
    }
    try {
      const boundary = new Boundary('The theme loader', `theme ${theme.key}`)
      await boundary.call(() => loadTheme(theme, container, code), { limit: timeLimit })
      if (verify && theme.key !== STANDARD)
        await assertThemeCompiles(container, verify === 'strictly')
      return undefined
    } catch (error) {
      if (theme.key === STANDARD) throw error
      return describeError(error)
    }
  }
}
