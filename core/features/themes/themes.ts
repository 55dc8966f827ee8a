import path from 'node:path'
import { Assets } from '../../assets/assets.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { type Container, inject } from '../../kernel/container.ts'
import { isFile } from '../../kernel/files.ts'
import { Incidents } from '../../kernel/incidents.ts'
import { describeError, type Problem, rethrown } from '../../kernel/problem.ts'
import { ViewFinder } from '../../views/view-finder.ts'
import { Views } from '../../views/views.ts'
import type { Host } from '../host.ts'
import { storeChoices } from '../settings/store-choices.ts'
import { ACTIVE_THEME_SETTING, ActiveTheme, chosenTheme } from './active-theme.ts'
import { type Override, Overrides } from './overrides.ts'
import { printedRegions } from './printed-regions.ts'
import { type Theme, ThemeCatalog } from './theme-catalog.ts'
import { settingsKeyOf, type ThemeSettings } from './theme-settings.ts'

/** A theme, as lists show it. */
export interface ThemeStatus {
  key: string
  name: string
  description: string
  version?: string
  /** Its parents, nearest first. */
  parents: string[]
  active: boolean
  problem?: Problem
}

/** The site's themes. */
export class Themes {
  readonly #host: Host
  readonly #regions = new WeakMap<Container, ActiveTheme['regions']>()

  /** @internal */
  constructor(host: Host) {
    this.#host = host
  }

  async list(): Promise<ThemeStatus[]> {
    const catalog = this.#catalog()
    const active = await this.#active()
    const keys = [...new Set([...catalog.all.keys(), active.chosen])].sort()
    return keys.map((key) => {
      const { name = key, description = '', version } = catalog.all.get(key)?.manifest ?? {}
      const status = { key, name, description, version, active: key === active.key }
      try {
        const [, ...parents] = catalog.chainOf(key).map((theme) => theme.key)
        return { ...status, parents, problem: key === active.chosen ? active.problem : undefined }
      } catch (error) {
        return { ...status, parents: [], problem: describeError(error) }
      }
    })
  }

  /** Where the active theme lets widgets go. Labels are phrase keys or plain text. */
  async regions(): Promise<{ name: string; label: string }[]> {
    const container = await this.#host.current()
    if (!this.#regions.has(container))
      this.#regions.set(container, printedRegions(container.get(ActiveTheme), container.get(Views)))
    return this.#regions.get(container)!
  }

  /** Switches the site to a theme, with no restart. One that does not compile is refused. */
  async activate(key: string): Promise<void> {
    this.#catalog().chainOf(key)
    const problem = await this.#host.withTheme(key, (trial) => trial.get(ActiveTheme).problem)
    if (problem) throw rethrown(problem, `The theme "${key}" is refused: `)
    await this.#host.settings().set(ACTIVE_THEME_SETTING, key)
    await this.#host.changed()
  }

  /** A theme's fields, its parents' included, and their values. */
  async settings(key: string): Promise<{ fields: FieldSchema; values: Record<string, unknown> }> {
    const { fields, values } = await this.#settingsOf(key)
    return { fields, values }
  }

  /**
   * Stores values for some of a theme's settings; null gives one back to its parent or its default.
   * Wrong values are thrown as a `ValidationError`, with each field under `settings.`.
   * @example await themes().configure('standard', { accent: '#0f766e' })
   */
  async configure(key: string, input: Record<string, unknown>): Promise<void> {
    const { fields } = await this.#settingsOf(key)
    await storeChoices(this.#host, settingsKeyOf(key), `The theme "${key}"`, fields, input)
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
    return container
      .get(Assets)
      .serve(file, 960)
      .then(
        ({ url }) => url,
        (error) => void container.get(Incidents).report(`The screenshot of "${key}"`, error),
      )
  }

  /** @internal The views that a theme has copied; the chosen theme's unless `key` is given. */
  async overridesOf(key?: string): Promise<{ theme: Theme; overrides: Overrides }> {
    const chain = this.#catalog().chainOf(key ?? (await chosenTheme(this.#host.settings())))
    const finder = new ViewFinder(chain.map(({ folder }) => path.join(folder, 'views')))
    for (const [module, folder] of this.#host.moduleFolders())
      finder.modules.set(module, path.join(folder, 'views'))
    return { theme: chain[0]!, overrides: new Overrides(chain[0]!, finder) }
  }

  #catalog(): ThemeCatalog {
    return new ThemeCatalog(this.#host.root)
  }

  async #active(): Promise<ActiveTheme> {
    return (await this.#host.current()).get(ActiveTheme)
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
