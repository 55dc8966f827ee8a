import path from 'node:path'
import { Assets } from '../../assets/assets.ts'
import { addComponentsOf } from '../../components/component-files.ts'
import { Components } from '../../components/components.ts'
import { Hooks } from '../../components/hooks/hooks.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { type CodeLoader, subclassesIn } from '../../kernel/code-loader.ts'
import type { Container, ServiceKey } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { isFile } from '../../kernel/files.ts'
import { ViewContributions } from '../view-contributions.ts'
import type { ActiveTheme } from './active-theme.ts'
import type { Theme } from './theme-catalog.ts'

/** What a theme's loader adds to the site with. */
export class ThemeViews extends ViewContributions {
  /** @internal */
  protected readonly namespace = 'flute'
  readonly #theme: Theme
  readonly #container: Container

  /** @internal */
  constructor(theme: Theme, container: Container) {
    super()
    this.#theme = theme
    this.#container = container
  }

  path(...parts: string[]): string {
    return path.resolve(this.#theme.folder, ...parts)
  }

  /** @internal */
  protected contribute<Registry>(
    registry: ServiceKey<Registry>,
    add: (registry: Registry, owner: string) => void,
  ): void {
    add(this.#container.get(registry), `theme ${this.#theme.key}`)
  }
}

/**
 * The default export of a theme's optional `theme-loader.ts`. A parent's runs before its child's.
 * @example
 * export default class extends AbstractThemeLoader {
 *   register(views: ThemeViews): void { views.addHelper('year', () => new Date().getFullYear()) }
 * }
 */
export abstract class AbstractThemeLoader {
  abstract register(views: ThemeViews): void | Promise<void>
}

/** Adds the active theme and its parents to a build, after the modules, so that theirs is the last word. */
export async function loadTheme(
  active: ActiveTheme,
  container: Container,
  code: CodeLoader,
): Promise<void> {
  container.get(Assets).customProperties = active.settings.toCss()
  for (const theme of active.chain.toReversed()) {
    const views = new ThemeViews(theme, container)
    container.get(Phrases).override(views.path('i18n'))
    container.get(Hooks).addManifest(theme.manifest.hooks, `theme ${theme.key}`)
    for (const { file, exports } of await code.importAll(views.path('components'))) {
      addComponentsOf(container.get(Components), 'flute', views.path('components'), file, exports)
    }

    const file = views.path('theme-loader.ts')
    if (!isFile(file)) continue
    const [Loader] = subclassesIn(await code.import(file), AbstractThemeLoader)
    if (!Loader)
      throw new FluteError(
        'E_THEME_LOADER',
        'This file exports no class that extends AbstractThemeLoader.',
        { place: { file } },
      )
    await new Loader().register(views)
  }
}
