import path from 'node:path'
import type { StoredSettings } from '../../database/stored-settings.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { isInside } from '../../kernel/paths.ts'
import { describeError, type Problem } from '../../kernel/problem.ts'
import { STANDARD, type Theme, type ThemeCatalog } from './theme-catalog.ts'
import { settingsKeyOf, ThemeSettings } from './theme-settings.ts'

export const ACTIVE_THEME_SETTING = 'flute.theme'

/** The key of the theme that an admin has activated. */
export const chosenTheme = async (settings: StoredSettings): Promise<string> =>
  (await settings.get<string>(ACTIVE_THEME_SETTING)) ?? STANDARD

/** The theme of one build of the site, with its parents. */
export class ActiveTheme {
  /** @param problem Why the chosen theme cannot be used, and the standard one stands in. */
  constructor(
    readonly chosen: string,
    readonly chain: Theme[],
    readonly settings: ThemeSettings,
    readonly problem?: Problem,
  ) {}

  /** The chosen theme, or the standard one if its chain is broken or `problem` is known already. */
  static async resolve(
    catalog: ThemeCatalog,
    store: StoredSettings,
    chosen: string,
    problem?: Problem,
  ): Promise<ActiveTheme> {
    let chain: Theme[]
    try {
      chain = catalog.chainOf(problem ? STANDARD : chosen)
    } catch (error) {
      if (problem) throw error
      return ActiveTheme.resolve(catalog, store, chosen, describeError(error))
    }
    const stored = await Promise.all(
      chain.map(({ key }) => store.get<Record<string, unknown>>(settingsKeyOf(key))),
    )
    return new ActiveTheme(chosen, chain, new ThemeSettings(chain, stored), problem)
  }

  get key(): string {
    return this.chain[0]!.key
  }

  /** What its incident is called. */
  get subject(): string {
    return `The theme "${this.key}"`
  }

  /** A folder of each theme in the chain, the active one's first. */
  folders(name = ''): string[] {
    return this.chain.map(({ folder }) => path.join(folder, name))
  }

  /** Whether a file is one that the standard theme would do without. */
  adds(file: string): boolean {
    return this.chain.some(({ key, folder }) => key !== STANDARD && isInside(folder, file))
  }

  /** Where widgets can go. A theme has its parents' regions, but for those it sets to null, and its own. */
  get regions(): { name: string; label: string }[] {
    const all: Theme['manifest']['regions'] = Object.assign(
      {},
      ...this.chain.map(({ manifest }) => manifest.regions).reverse(),
    )
    return Object.entries(all).flatMap(([name, region]) =>
      region ? { name, label: region.label } : [],
    )
  }
}

/**
 * The value of a setting that the active theme, or a parent of it, declares.
 * @example themeSetting('logo')
 */
export function themeSetting<T = unknown>(name: string): T {
  const { values } = inject(ActiveTheme).settings
  if (Object.hasOwn(values, name)) return values[name] as T
  const hint = didYouMean(name, Object.keys(values)) ?? 'Declare it under "settings" in theme.json.'
  throw new FluteError('E_THEME_SETTING', `The theme has no setting "${name}".`, { hint })
}

/** A path in the active theme, for `@at`. A file that the theme lacks comes from its parents. */
export function tt(name: string): string {
  return path.posix.join('themes', inject(ActiveTheme).key, name)
}

/** A path in a module, for `@at`. */
export function mm(module: string, name: string): string {
  return path.posix.join('modules', module.toLowerCase(), name)
}
