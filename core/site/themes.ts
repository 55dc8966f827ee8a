import { inject } from '../kernel/container.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import { ACTIVE_THEME_SETTING, ActiveTheme } from '../themes/active-theme.ts'
import { ThemeCatalog } from '../themes/theme-catalog.ts'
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
    const catalog = new ThemeCatalog(this.#app.foundation.paths.root)
    const active = await this.#active()
    const keys = [...new Set([...catalog.all.keys(), active.chosen])].sort()
    return keys.map((key) => {
      const { name = key, description = '', version } = catalog.all.get(key)?.manifest ?? {}
      const status = { key, name, description, version, active: key === active.key }
      try {
        const parents = catalog
          .chainOf(key)
          .slice(1)
          .map((theme) => theme.key)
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

  /** Switches the site to a theme, with no restart. */
  async activate(key: string): Promise<void> {
    const { foundation } = this.#app
    new ThemeCatalog(foundation.paths.root).chainOf(key)
    await foundation.settings().set(ACTIVE_THEME_SETTING, key)
    await this.#app.changed()
  }

  async #active(): Promise<ActiveTheme> {
    return (await this.#app.site()).container.get(ActiveTheme)
  }
}

/**
 * Lists and switches the site's themes.
 * @example await themes().activate('aurora')
 */
export function themes(): Themes {
  return inject(Themes)
}
