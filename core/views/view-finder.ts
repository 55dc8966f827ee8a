import path from 'node:path'
import { FluteError } from '../kernel/errors.ts'
import { dottedName, isFile, listFiles } from '../kernel/files.ts'
import { ROOT_LAYOUT, themeViewFolders } from '../kernel/names/folders.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { isInside } from '../kernel/paths.ts'
import { shortPath } from '../kernel/problem.ts'

const NAME = /^(?:([a-z][a-z0-9-]*)::)?([\p{L}\p{N}_-]+(?:[./][\p{L}\p{N}_-]+)*)$/u

const LAYOUT = path.join('layouts', 'app.edge')

export const TEMPLATE_FILE = /\.edge$/

/** Finds a view's file: in the active theme, its parents, then the module that owns it. */
export class ViewFinder {
  readonly modules = new Map<string, string[]>()
  #themeViews: string[]

  /** @param themes The folders of the active theme and of its parents, in that order. */
  constructor(readonly themes: string[]) {
    this.#themeViews = themes.flatMap(themeViewFolders)
  }

  addModule(namespace: string, folders: string[]): void {
    this.modules.set(namespace, [...new Set([...(this.modules.get(namespace) ?? []), ...folders])])
  }

  /** Stops looking in a folder of a theme. */
  leaveOut(folder: string): void {
    this.#themeViews = this.#themeViews.filter((each) => each !== folder)
  }

  foldersOf(namespace: string): string[] {
    if (namespace === 'flute') return this.#themeViews
    const own = this.modules.get(namespace)
    if (!own) return []
    return [...this.#themeViews.map((theme) => path.join(theme, 'modules', namespace)), ...own]
  }

  /**
   * The files that could hold a view, best first.
   * @param from The template that asks, below which `parent::` starts to look.
   */
  candidates(name: string, from?: string): string[] {
    const [, namespace = 'flute', rest] = NAME.exec(String(name).replace(TEMPLATE_FILE, '')) ?? []
    if (!rest) return []
    const folders = namespace === 'parent' ? this.#below(from) : this.foldersOf(namespace)
    const file = `${path.join(...rest.split(/[./]/))}.edge`
    return folders.map((folder) =>
      path.join(folder, file === LAYOUT && this.#hasRootLayout(folder) ? ROOT_LAYOUT : file),
    )
  }

  find(name: string, from?: string): string | undefined {
    return this.candidates(name, from).find(isFile)
  }

  /** The name of the view that a file holds. */
  nameOf(file: string): string | undefined {
    if (this.candidates('layouts.app').includes(file)) return 'layouts.app'
    for (const namespace of [...this.modules.keys(), 'flute']) {
      const folder = this.foldersOf(namespace).find((each) => isInside(each, file))
      if (folder) return (namespace === 'flute' ? '' : `${namespace}::`) + dottedName(folder, file)
    }
    return undefined
  }

  /** The names of the views in a namespace, without the namespace. */
  namesIn(namespace: string): string[] {
    const names = this.foldersOf(namespace).flatMap((folder) =>
      listFiles(folder, TEMPLATE_FILE).map((file) => dottedName(folder, file)),
    )
    return [...new Set(names)].filter(
      (name) => namespace !== 'flute' || !name.startsWith('modules.'),
    )
  }

  missing(name: string, from?: string): FluteError {
    const text = String(name)
    if (!NAME.test(text)) {
      return new FluteError('E_VIEW_NAME', `"${text}" is no view name.`, {
        token: text,
        hint: 'A name is words joined by dots, after an optional module: blog::pages.show.',
      })
    }
    const known = ['flute', ...this.modules.keys()].flatMap((namespace) => {
      const prefix = namespace === 'flute' && !text.startsWith('flute::') ? '' : `${namespace}::`
      return this.namesIn(namespace).map((each) => prefix + each)
    })
    // The module's key has been left out, or a folder.
    const [namespace, rest] = text.includes('::') ? text.split('::') : ['', text]
    const elsewhere = known.filter((each) =>
      namespace
        ? each.startsWith(`${namespace}::`) && each.endsWith(`.${rest}`)
        : each.endsWith(`::${rest}`),
    )
    const looked = this.candidates(text, from).map(shortPath)
    const where =
      looked.length > 0 ? `Looked for ${looked.join(', ')}.` : 'No enabled module has that key.'
    const hint =
      elsewhere.length > 0
        ? `Did you mean "${elsewhere.join('" or "')}"?`
        : (didYouMean(text, known) ?? where)
    return new FluteError('E_VIEW_MISSING', `There is no view "${text}".`, { token: text, hint })
  }

  #hasRootLayout(folder: string): boolean {
    return this.themes.includes(folder) && !isFile(path.join(folder, LAYOUT))
  }

  #below(from = ''): string[] {
    for (const namespace of [...this.modules.keys(), 'flute']) {
      const folders = this.foldersOf(namespace)
      const index = folders.findIndex((folder) => isInside(folder, from))
      if (index >= 0) return folders.slice(index + 1)
    }
    return []
  }
}
