import path from 'node:path'
import { FluteError } from '../kernel/errors.ts'
import { isFile, listFiles } from '../kernel/files.ts'
import { foldersOf } from '../kernel/names/folders.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { isInside } from '../kernel/paths.ts'
import type { AssetPlaces } from './asset-options.ts'

/** Finds the source of an asset: in the active theme, its parents, then the module that owns it. */
export class AssetFinder {
  readonly #modules = new Map<string, string[]>()
  readonly #themeAssets: string[]
  readonly #packages: Set<string>

  /** @param themes The folders of the active theme and of its parents, in that order. */
  constructor(themes: string[]) {
    this.#packages = new Set(themes)
    this.#themeAssets = themes.flatMap((theme) => foldersOf(theme, 'assets'))
  }

  placesFor(source: string): AssetPlaces {
    const module = [...this.#modules.keys()]
      .map((key) => this.#foldersOf(key))
      .find((folders) => folders.some((folder) => isInside(folder, source)))
    return { themes: this.#themeAssets, module, packages: [...this.#packages] }
  }

  addModule(key: string, folder: string): void {
    this.#packages.add(folder)
    this.#modules.set(key, foldersOf(folder, 'assets'))
  }

  /** Takes `blog::blog.scss`, `modules/blog/assets/blog.scss`, or a path in the theme. */
  find(reference: string): string {
    const [, written, rest = reference] =
      /^([\w-]+)::(.+)$/.exec(reference) ?? /^modules\/([\w-]+)\/(.+)$/i.exec(reference) ?? []
    const key = written && this.#keyOf(written)
    const folders = this.#foldersOf(key === 'flute' ? undefined : key)
    const name = rest.replace(/^(\.?\/|themes\/[\w-]+\/)?(assets\/)?/, '')
    const nameInPhpFlute = rest.replace(/^(themes\/[\w-]+\/)?((resources\/)?assets\/)?/i, '')
    for (const each of new Set([name, nameInPhpFlute])) {
      for (const folder of folders) {
        const file = path.join(folder, each)
        if (isInside(folder, file) && isFile(file)) return file
      }
    }
    const known = folders.flatMap((folder) =>
      listFiles(folder, /./).map(
        (file) => reference.slice(0, -name.length) + path.relative(folder, file),
      ),
    )
    throw new FluteError('E_ASSET_MISSING', `There is no asset "${reference}".`, {
      token: reference,
      hint:
        didYouMean(reference, known) ??
        'A module\'s asset is written "key::path", from its assets/ folder. An npm package is imported by a script or a style sheet of your own.',
    })
  }

  /** PHP Flute names a module by its folder, such as `GameServers`. */
  #keyOf(written: string): string {
    if (this.#modules.has(written)) return written
    const joined = written.toLowerCase()
    return [...this.#modules.keys()].find((key) => key.replaceAll('-', '') === joined) ?? written
  }

  #foldersOf(key?: string): string[] {
    if (!key) return this.#themeAssets
    const owner = this.#modules.get(key)
    if (!owner) return []
    const overrides = this.#themeAssets.map((folder) => path.join(folder, 'modules', key))
    return [...overrides, ...owner]
  }
}
