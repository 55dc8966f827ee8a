import path from 'node:path'
import { FluteError } from '../kernel/errors.ts'
import { isFile, listFiles } from '../kernel/files.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { isInside } from '../kernel/paths.ts'

/** Finds the source of an asset: in the active theme, its parents, then the module that owns it. */
export class AssetFinder {
  readonly #themes: string[]
  readonly #modules = new Map<string, string>()

  /** @param themes The folders of the active theme and of its parents, in that order. */
  constructor(themes: string[]) {
    this.#themes = themes
  }

  get themeFolders(): string[] {
    return this.#foldersOf()
  }

  addModule(key: string, folder: string): void {
    this.#modules.set(key, folder)
  }

  /** Takes `blog::blog.scss`, `modules/blog/assets/blog.scss`, or a path in the theme. */
  find(reference: string): string {
    const [, key, rest = reference] =
      /^([\w-]+)::(.+)$/.exec(reference) ?? /^modules\/([\w-]+)\/(.+)$/.exec(reference) ?? []
    const name = rest.replace(/^(\.?\/|themes\/[\w-]+\/)?(assets\/)?/, '')
    const folders = this.#foldersOf(key === 'flute' ? undefined : key)
    for (const folder of folders) {
      const file = path.join(folder, name)
      if (isInside(folder, file) && isFile(file)) return file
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

  #foldersOf(key?: string): string[] {
    if (!key) return this.#themes.map((theme) => path.join(theme, 'assets'))
    const owner = this.#modules.get(key)
    if (!owner) return []
    const overrides = this.#themes.map((theme) => path.join(theme, 'assets', 'modules', key))
    return [...overrides, path.join(owner, 'assets')]
  }
}
