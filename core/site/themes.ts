import path from 'node:path'
import { refusalsAsError } from '../http/validation/validate.ts'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { describeError, type Problem, rethrown } from '../kernel/problem.ts'
import { readModules } from '../modules/manifest.ts'
import { parseValues } from '../settings/field-values.ts'
import type { FieldSchema } from '../settings/fields.ts'
import { ACTIVE_THEME_SETTING, ActiveTheme } from '../themes/active-theme.ts'
import { Overrides } from '../themes/overrides.ts'
import { type Theme, ThemeCatalog } from '../themes/theme-catalog.ts'
import { settingsKeyOf, type ThemeSettings } from '../themes/theme-settings.ts'
import { ViewFinder } from '../views/view-finder.ts'
import type { Application } from './application.ts'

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
  readonly #app: Application

  constructor(app: Application) {
    this.#app = app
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
    return (await this.#active()).regions
  }

  /** Switches the site to a theme, with no restart. One that does not compile is refused. */
  async activate(key: string): Promise<void> {
    this.#catalog().chainOf(key)
    const problem = await this.#app.trial(
      { theme: key, verify: 'strictly' },
      async (site) => site.container.get(ActiveTheme).problem,
    )
    if (problem) throw rethrown(problem, `The theme "${key}" is refused: `)
    await this.#app.foundation.settings().set(ACTIVE_THEME_SETTING, key)
    await this.#app.changed()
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
    const unknown = Object.keys(input).find((name) => !Object.hasOwn(fields, name))
    if (unknown !== undefined) {
      const hint =
        didYouMean(unknown, Object.keys(fields)) ?? `It has: ${Object.keys(fields).join(', ')}.`
      throw new FluteError('E_THEME_SETTING', `The theme "${key}" has no setting "${unknown}".`, {
        hint,
      })
    }
    const given = Object.fromEntries(Object.entries(fields).filter(([name]) => input[name] != null))
    const { values, refusals } = parseValues(given, input)
    if (refusals.size > 0) throw refusalsAsError(refusals, fields)

    const store = this.#app.foundation.settings()
    const earlier = Object.entries((await store.get<object>(settingsKeyOf(key))) ?? {})
    await store.set(settingsKeyOf(key), {
      ...Object.fromEntries(earlier.filter(([name]) => input[name] !== null)),
      ...values,
    })
    await this.#app.changed()
  }

  /** @internal The views that a theme has copied; the chosen theme's unless `key` is given. */
  async overrides(key?: string): Promise<{ theme: Theme; overrides: Overrides }> {
    const { foundation } = this.#app
    const chain = this.#catalog().chainOf(key ?? (await foundation.chosenTheme()))
    const finder = new ViewFinder(chain.map(({ folder }) => path.join(folder, 'views')))
    for (const module of readModules(foundation.paths.root).values())
      finder.modules.set(module.key, path.join(module.folder, 'views'))
    return { theme: chain[0]!, overrides: new Overrides(chain[0]!, finder) }
  }

  #catalog(): ThemeCatalog {
    return new ThemeCatalog(this.#app.foundation.paths.root)
  }

  async #active(): Promise<ActiveTheme> {
    return (await this.#app.site()).container.get(ActiveTheme)
  }

  async #settingsOf(key: string): Promise<ThemeSettings> {
    const { settings, problem } = await ActiveTheme.resolve(
      this.#catalog(),
      this.#app.foundation.settings(),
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
