import path from 'node:path'
import { Assets } from '../../assets/assets.ts'
import { AfterCommit } from '../../database/after-commit.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { __ } from '../../i18n/translator.ts'
import { type Container, inject, injectIfBound } from '../../kernel/container.ts'
import { isFile } from '../../kernel/files.ts'
import { Incidents } from '../../kernel/incidents.ts'
import { foldersOf } from '../../kernel/names/folders.ts'
import { describeError, type Problem, rethrown } from '../../kernel/problem.ts'
import { ViewFinder } from '../../views/view-finder.ts'
import { Views } from '../../views/views.ts'
import { logActivity } from '../activity/activity.ts'
import type { Host } from '../host.ts'
import { storeChoices } from '../settings/store-choices.ts'
import { ACTIVE_THEME_SETTING, ActiveTheme, chosenTheme } from './active-theme.ts'
import { type Override, Overrides } from './overrides.ts'
import { printedRegions } from './printed-regions.ts'
import { STANDARD, type Theme, ThemeCatalog } from './theme-catalog.ts'
import { themeTitles, withOwnWords } from './theme-phrases.ts'
import { isRehearsing, rehearse } from './theme-rehearsal.ts'
import { settingsKeyOf, type ThemeSettings } from './theme-settings.ts'

/** A theme, as lists show it. */
export interface ThemeStatus {
  key: string
  name: string
  description: string
  version?: string
  /** Its parents, nearest first. */
  parents: string[]
  /** Whether visitors get it. The standard theme is active while the chosen one cannot be shown. */
  active: boolean
  /** Whether it is the one that an admin has activated. */
  chosen?: boolean
  /** Why it cannot be shown; if it is active all the same, why some pages cannot. */
  problem?: Problem
}

/** In development a template can change under a build. */
const seesEdits = (build: Container): boolean => build.get(Views).options.development

/** The site's themes. */
export class Themes {
  readonly #host: Host
  readonly #regions = new WeakMap<Container, ActiveTheme['regions']>()
  /** For each build that has been tried, why its theme could not show the home page. */
  readonly #homeFaults = new WeakMap<Container, Problem | undefined>()

  /** @internal */
  constructor(host: Host) {
    this.#host = host
  }

  async list(): Promise<ThemeStatus[]> {
    const catalog = this.#catalog()
    const { chosen, shown, problem } = await this.#state()
    const keys = [...new Set([...catalog.all.keys(), chosen])].sort()
    return keys.map((key) => {
      const theme = catalog.all.get(key)
      const status = {
        key,
        ...(theme?.manifest ? themeTitles(theme as Theme) : { name: key, description: '' }),
        version: theme?.manifest?.version,
        active: key === shown,
        chosen: key === chosen,
      }
      try {
        const [, ...parents] = catalog.chainOf(key).map((each) => each.key)
        return { ...status, parents, problem: key === chosen ? problem : undefined }
      } catch (error) {
        return { ...status, parents: [], problem: describeError(error) }
      }
    })
  }

  /** Where the active theme lets widgets go. Labels are phrase keys or plain text. */
  async regions(): Promise<{ name: string; label: string }[]> {
    const container = await this.#host.current()
    if (await this.#homeFault(container)) {
      const { chain, settings } = container.get(ActiveTheme)
      return new ActiveTheme(STANDARD, chain.slice(-1), settings).regions
    }
    if (!this.#regions.has(container) || seesEdits(container))
      this.#regions.set(container, printedRegions(container.get(ActiveTheme), container.get(Views)))
    return this.#regions.get(container)!
  }

  /** Switches the site to a theme, with no restart. One that cannot show the home page or a 404 is refused. */
  activate(key: string): Promise<void> {
    return this.switchTo(key, { rehearsed: key !== STANDARD })
  }

  /** @internal A test may want a theme whose pages fail. */
  async switchTo(key: string, { rehearsed = false } = {}): Promise<void> {
    this.#catalog().chainOf(key)
    const problem = await this.#host.withTheme(key, async (trial) => {
      const { problem } = trial.get(ActiveTheme)
      return problem ?? (rehearsed ? (await rehearse(trial))?.problem : undefined)
    })
    if (problem) throw rethrown(problem, `The theme "${key}" is refused: `)
    await this.#host.settings().set(ACTIVE_THEME_SETTING, key)
    await this.#host.changed()
    await this.#host.run(() => logActivity('theme', 'theme.activated', { key }))
  }

  /** A theme's fields, its parents' included, and their values. */
  async settings(key: string): Promise<{ fields: FieldSchema; values: Record<string, unknown> }> {
    const { fields, values } = await this.#settingsOf(key)
    return { fields: withOwnWords(fields, this.#catalog().chainOf(key)), values }
  }

  /**
   * Stores values for some of a theme's settings; null gives one back to its parent or its default.
   * Wrong values are thrown as a `ValidationError`, with each field under `settings.`.
   * @example await themes().configure('standard', { accent: '#0f766e' })
   */
  async configure(key: string, input: Record<string, unknown>): Promise<void> {
    const { fields } = await this.#settingsOf(key)
    const changed = await storeChoices(
      this.#host,
      settingsKeyOf(key),
      `The theme "${key}"`,
      fields,
      input,
    )
    if (changed.length === 0) return
    const names = (): string => {
      const worded = withOwnWords(fields, this.#catalog().chainOf(key))
      return changed.map((name) => __(worded[name]!.label)).join(', ')
    }
    await this.#host.run(() =>
      logActivity('theme', 'theme.settings', () => ({ key, names: names() })),
    )
  }

  /** The views of a theme that take the place of another's, and how each differs. */
  async overrides(key: string): Promise<Override[]> {
    return (await this.overridesOf(key)).overrides.all()
  }

  /** Marks a change in an override's original as dealt with. The theme's copy stays as it is. */
  async acceptOriginal(key: string, view: string): Promise<void> {
    const { overrides } = await this.overridesOf(key)
    for (const each of overrides.outdated()) if (each.view === view) overrides.accept(each)
  }

  /** The address of a theme's `screenshot.webp`, `.png` or `.jpg`, if it has one that can be read. */
  async screenshot(key: string): Promise<string | undefined> {
    const { folder } = this.#catalog().all.get(key) ?? {}
    const file =
      folder &&
      ['webp', 'png', 'jpg'].map((type) => path.join(folder, `screenshot.${type}`)).find(isFile)
    if (!file) return undefined
    const container = await this.#host.current()
    const subject = `The screenshot of "${key}"`
    try {
      const { url } = await container.get(Assets).serve(file, 960)
      container.get(Incidents).worked(subject)
      return url
    } catch (error) {
      container.get(Incidents).report(subject, error)
      return undefined
    }
  }

  /** @internal The views that a theme has copied; the chosen theme's unless `key` is given. */
  async overridesOf(key?: string): Promise<{ theme: Theme; overrides: Overrides }> {
    const chain = this.#catalog().chainOf(key ?? (await chosenTheme(this.#host.settings())))
    const finder = new ViewFinder(chain.map(({ folder }) => folder))
    for (const [module, folder] of this.#host.moduleFolders())
      finder.addModule(module, foldersOf(folder, 'views'))
    return { theme: chain[0]!, overrides: new Overrides(chain[0]!, finder) }
  }

  #catalog(): ThemeCatalog {
    return new ThemeCatalog(this.#host.root)
  }

  /** What guests get. The theme is tried once for each build, and again for as long as it has an incident. */
  async #state(): Promise<{ chosen: string; shown: string; problem?: Problem }> {
    const build = await this.#host.current()
    const { key, chosen, problem, subject } = build.get(ActiveTheme)
    const incident = (): Problem | undefined => build.get(Incidents).problemOf(subject)
    const homeFault = await this.#homeFault(build, {
      again: Boolean(incident() ?? this.#homeFaults.get(build)),
    })
    return {
      chosen,
      shown: homeFault ? STANDARD : key,
      problem: problem ?? homeFault ?? incident(),
    }
  }

  async #homeFault(build: Container, { again = false } = {}): Promise<Problem | undefined> {
    if (build.get(ActiveTheme).key === STANDARD) return undefined
    const known = this.#homeFaults.get(build)
    // A page cannot be served from within itself, nor beside a transaction that holds the database.
    if (isRehearsing() || injectIfBound(AfterCommit)) return known
    if (again || !this.#homeFaults.has(build) || (known && seesEdits(build))) {
      const fault = await rehearse(build)
      this.#homeFaults.set(build, fault?.atHome ? fault.problem : undefined)
    }
    return this.#homeFaults.get(build)
  }

  async #settingsOf(key: string): Promise<ThemeSettings> {
    const { settings, problem } = await ActiveTheme.resolve(
      this.#catalog(),
      this.#host.settings(),
      key,
    )
    if (problem) throw rethrown(problem)
    return settings
  }
}

/**
 * Lists, switches and configures the site's themes. Do not change them inside a transaction.
 * @example await themes().activate('aurora')
 */
export function themes(): Themes {
  return inject(Themes)
}
