import path from 'node:path'
import { unescape } from 'node:querystring'
import { pathToFileURL } from 'node:url'
import { isFile } from '../kernel/files.ts'
import { isInside } from '../kernel/paths.ts'
import type { AssetPlaces } from './asset-options.ts'

const PARENT = 'parent:'
const NOT_RELATIVE = /^(?!parent:)([a-z][a-z\d+.-]*:|[/#$]|$)/i
const URL_TOKEN = /url\(\s*(['"]?)([^'"()\n]*[^'"()\s])\1\s*\)/gi
const IMAGE_SET = /image-set\((?:[^()]|\([^()]*\))*\)/gi
/** An image that `image-set()` names by a string alone, which esbuild does not follow. */
const BARE_IMAGE = /(?<=^image-set\(\s*|,\s*)(['"])([^'"\n]+)\1/gi

export interface FoundFile {
  file: string
  /** The query and the fragment. */
  suffix: string
}

/** The `node_modules` folders that a file can import from, the nearest first. */
export function packageFolders(file: string): string[] {
  const folder = path.dirname(file)
  return folder === file ? [] : [path.join(folder, 'node_modules'), ...packageFolders(folder)]
}

/** Finds the files that style sheets name as views are found: in the active theme, its parents, then the module. */
export class StyleAddresses {
  readonly #chains: string[][]
  readonly #inputs: Set<string>

  /** @param inputs Gets each file that is found, and every one that would have won had it existed. */
  constructor({ themes, module = [] }: AssetPlaces, inputs: Set<string>) {
    this.#chains = [module, themes]
    this.#inputs = inputs
  }

  /** @param from The style sheet in which the address stands. */
  find(address: string, from: string): FoundFile | undefined {
    if (NOT_RELATIVE.test(address)) return undefined
    const name = address.replace(/[?#].*/s, '')
    for (const spelling of new Set([name, unescape(name)])) {
      for (const file of this.#candidates(spelling, from)) {
        this.#inputs.add(file)
        if (isFile(file)) return { file, suffix: address.slice(name.length) }
      }
    }
    return undefined
  }

  /** An `@import` may leave `.css` out. */
  findSheet(address: string, from: string): FoundFile | undefined {
    const isComplete = /\.(css|s[ac]ss)$|[?#]/i.test(address)
    return this.find(address, from) ?? (isComplete ? undefined : this.find(`${address}.css`, from))
  }

  /** Wraps the strings of `image-set()` in `url()`, where they name a source. */
  withImageUrls(css: string, from: string): string {
    return css.replace(IMAGE_SET, (set) =>
      set.replace(BARE_IMAGE, (text, _, address) =>
        this.find(address, from) ? `url(${text})` : text,
      ),
    )
  }

  /** For a compiler that forgets which file a `url()` stood in. */
  withAbsoluteUrls(css: string, from: string): string {
    return this.withImageUrls(css, from).replace(URL_TOKEN, (whole, _, address: string) => {
      const found = this.find(address, from)
      return found ? `url("${pathToFileURL(found.file)}${found.suffix}")` : whole
    })
  }

  #candidates(name: string, from: string): string[] {
    const asksParent = name.startsWith(PARENT)
    const file = path.resolve(path.dirname(from), asksParent ? name.slice(PARENT.length) : name)
    for (const chain of this.#chains) {
      // A path that leads out of its own folder means that very file.
      const home = chain.findIndex((folder) => isInside(folder, from) && isInside(folder, file))
      if (home < 0) continue
      const folders = asksParent || file === from ? chain.slice(home + 1) : chain
      return folders.map((folder) => path.join(folder, path.relative(chain[home]!, file)))
    }
    return asksParent ? [] : [file]
  }
}
