import path from 'node:path'
import { Assets } from '../../assets/assets.ts'
import { addComponentsOf } from '../../components/component-files.ts'
import { Components } from '../../components/components.ts'
import { Hooks } from '../../components/hooks/hooks.ts'
import { loadPhraseCode } from '../../i18n/phrase-code.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { type CodeLoader, subclassesIn } from '../../kernel/code-loader.ts'
import type { Container, ServiceKey } from '../../kernel/container.ts'
import { FluteError, type Place } from '../../kernel/errors.ts'
import { isFile, listFiles } from '../../kernel/files.ts'
import { Mistakes } from '../../kernel/mistakes/mistakes.ts'
import { noteLeftOut, tolerate } from '../../kernel/mistakes/tolerate.ts'
import {
  CODE_FILE,
  foldersOf,
  otherFolders,
  ROOT_LAYOUT,
  themeLoaderOfPhp,
} from '../../kernel/names/folders.ts'
import { isBundledFolder } from '../../kernel/packages.ts'
import { authorsPlace } from '../../kernel/problem.ts'
import { Views } from '../../views/views.ts'
import { ViewContributions } from '../view-contributions.ts'
import type { ActiveTheme } from './active-theme.ts'
import { type LoaderField, manifestSays } from './loader-manifest.ts'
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

  /** As in PHP Flute. A theme with no `theme.json` is described by the text that these five are given. */
  protected setKey(key: string): void {
    noteSetter(this, 'key', key)
  }
  protected setName(name: string): void {
    noteSetter(this, 'name', name)
  }
  protected setAuthor(author: string): void {
    noteSetter(this, 'author', author)
  }
  protected setDescription(description: string): void {
    noteSetter(this, 'description', description)
  }
  protected setVersion(version: string): void {
    noteSetter(this, 'version', version)
  }
}

/** What each loader has given to its setters, and where. */
const SETTER_CALLS = new WeakMap<object, { field: LoaderField; value: string; place?: Place }[]>()

function noteSetter(loader: object, field: LoaderField, value: string): void {
  const call = { field, value: String(value), place: authorsPlace(new Error()) }
  SETTER_CALLS.set(loader, [...(SETTER_CALLS.get(loader) ?? []), call])
}

function ignoredSetters(loader: object, { folder, manifest }: Theme): FluteError[] {
  const hasFile = isFile(path.join(folder, 'theme.json'))
  return (SETTER_CALLS.get(loader) ?? [])
    .filter(({ field, value }) => !manifestSays(manifest, field, value))
    .map(({ field, place }) => {
      const [cause, hint] = hasFile
        ? [
            'theme.json describes the theme',
            `Set "${field === 'author' ? 'authors' : field}" there, and remove this call.`,
          ]
        : ['a loader is read, and not run, to describe its theme', 'Give it one plain string.']
      return new FluteError('W_MEMBER', `This ${field} is ignored: ${cause}.`, { hint, place })
    })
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
    container
      .get(Hooks)
      .addManifest(theme.manifest.hooks, `theme ${theme.key}`, views.path('theme.json'))
    for (const { file, exports } of await code.importAll(views.path('components'))) {
      addComponentsOf(container.get(Components), 'flute', views.path('components'), file, exports)
    }

    if (!isBundledFolder(theme.folder)) await loadOtherFolders(theme, container, code)

    const [own, other] = [views.path('theme-loader.ts'), themeLoaderOfPhp(theme.folder)]
    const run = async (file: string): Promise<void> => {
      const loader = await runLoader(file, views, code)
      for (const mistake of ignoredSetters(loader, theme)) container.get(Mistakes).note(mistake)
    }
    if (isFile(own)) await run(own)
    else if (other) await tolerate(other, () => run(other))
  }
  leaveOutBrokenLayouts(active, container.get(Views))
}

async function runLoader(file: string, views: ThemeViews, code: CodeLoader): Promise<object> {
  const [Loader] = subclassesIn(await code.import(file), AbstractThemeLoader)
  if (!Loader)
    throw new FluteError(
      'E_THEME_LOADER',
      'This file exports no class that extends AbstractThemeLoader.',
      { place: { file } },
    )
  const loader = new Loader()
  await loader.register(views)
  return loader
}

/** What a theme has in PHP Flute's folders and spellings. None of it can fail the theme. */
async function loadOtherFolders(
  { folder: root }: Theme,
  container: Container,
  code: CodeLoader,
): Promise<void> {
  const [phrases, components] = [container.get(Phrases), container.get(Components)]
  for (const folder of otherFolders(root, 'i18n'))
    await tolerate(folder, () => phrases.override(folder))
  for (const folder of foldersOf(root, 'i18n')) await loadPhraseCode(phrases, code, folder)
  for (const folder of otherFolders(root, 'components')) {
    for (const file of listFiles(folder, CODE_FILE)) {
      await tolerate(file, async () =>
        addComponentsOf(
          components,
          'flute',
          folder,
          file,
          components.notAdded(await code.import(file)),
        ),
      )
    }
  }
}

/** A theme that has a manifest of Flute's works without a root layout that does not compile. */
function leaveOutBrokenLayouts(active: ActiveTheme, { finder, templates }: Views): void {
  for (const folder of active.folders()) {
    const file = path.join(folder, ROOT_LAYOUT)
    if (finder.find('layouts.app') !== file || !isFile(path.join(folder, 'theme.json'))) continue
    const [fault] = templates.inspectFile(file).faults
    if (!fault) continue
    noteLeftOut(file, fault)
    finder.leaveOut(folder)
  }
}
