import { readFileSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { FluteError, messageOf, type Place } from '../../kernel/errors.ts'
import { isFile, stampOf } from '../../kernel/files.ts'
import { shortPath } from '../../kernel/problem.ts'
import { readText, SourceText } from '../../kernel/text-file.ts'
import type { AssetOptions } from '../asset-options.ts'
import { compileSass } from '../compile-sass.ts'
import { packageFolders, StyleAddresses } from '../style-addresses.ts'
import { classNamesIn } from './class-names.ts'
import { type ClassSource, ClassSources } from './class-sources.ts'

type Loader<Loaded> = (id: string, base: string) => Promise<{ path: string; base: string } & Loaded>

/** What Flute uses of the package, which is the site's and no dependency of Flute's. */
interface Tailwind {
  compile(
    css: string,
    options: {
      base: string
      loadStylesheet: Loader<{ content: string }>
      loadModule: Loader<{ module: unknown }>
    },
  ): Promise<{
    root: null | 'none' | ClassSource
    sources: ClassSource[]
    build(classes: string[]): string
  }>
}

const COMMENT = /\/\*[^]*?\*\//g
const IMPORT = /@(?:import|reference)\s*['"]([^'"]+)['"]/g
const TAILWIND = /^tailwindcss(\/(index|theme|preflight|utilities)(\.css)?)?$/

/** Whether a CSS file imports Tailwind, itself or through others. */
export function usesTailwind(entry: string, addresses: StyleAddresses): boolean {
  const files = new Set([entry])
  for (const file of files) {
    for (const [, address] of readText(file).replace(COMMENT, '').matchAll(IMPORT)) {
      const own = addresses.findSheet(address!, file)?.file
      if (!own && TAILWIND.test(address!)) return true
      if (own?.endsWith('.css')) files.add(own)
    }
  }
  return false
}

/** The compiler is made anew each time, because it keeps every class that it has once been given. */
export async function compileTailwind(
  entry: string,
  inputs: Set<string>,
  options: AssetOptions,
): Promise<string> {
  const files = new TailwindFiles(entry, inputs, options)
  const tailwind = files.library()
  try {
    const { root, sources, build } = await tailwind.compile(await files.read(entry), {
      base: path.dirname(entry),
      loadStylesheet: (id, base) => files.stylesheet(id, base),
      loadModule: (id, base) => files.plugin(id, base),
    })
    const named = root && root !== 'none' ? [root, ...sources] : sources
    const texts = new ClassSources(inputs).filesOf(root ? [] : options.packages, named)
    return build([...new Set(texts.flatMap((file) => classNamesIn(readFileSync(file, 'utf8'))))])
  } catch (cause) {
    if (cause instanceof FluteError) throw cause
    const message = messageOf(cause)
    const place = files.placeOf(/`([^`]+)`/.exec(message)?.[1])
    throw new FluteError('E_ASSET_COMPILE', `Tailwind: ${message}`, { place, cause })
  }
}

/** Tailwind reads no file itself. */
class TailwindFiles {
  readonly #entry: string
  readonly #inputs: Set<string>
  readonly #options: AssetOptions
  readonly #addresses: StyleAddresses
  readonly #sheets: string[] = []

  constructor(entry: string, inputs: Set<string>, options: AssetOptions) {
    this.#entry = entry
    this.#inputs = inputs
    this.#options = options
    this.#addresses = new StyleAddresses(options, inputs)
  }

  library(): Tailwind {
    const manifest = this.#inPackages('tailwindcss/package.json', this.#entry)
    const version: string | undefined = manifest && JSON.parse(readText(manifest)).version
    if (manifest && version?.startsWith('4.')) {
      this.#inputs.add(manifest)
      return createRequire(realpathSync(manifest))('tailwindcss')
    }
    const state = version ? `the site has version ${version}` : 'that is not installed'
    throw new FluteError('E_ASSET_COMPILE', `This style sheet needs Tailwind 4, and ${state}.`, {
      place: this.placeOf('tailwindcss'),
      hint: 'Run "npm install tailwindcss@4" in the site\'s folder. Production needs it too.',
    })
  }

  async read(file: string): Promise<string> {
    this.#inputs.add(file)
    this.#sheets.push(file)
    return /\.s[ac]ss$/i.test(file)
      ? compileSass(file, this.#inputs, { ...this.#options, development: false })
      : this.#addresses.withAbsoluteUrls(readText(file), file)
  }

  async stylesheet(
    id: string,
    base: string,
  ): Promise<{ path: string; base: string; content: string }> {
    const from = this.#sheetIn(base, id)
    const file = this.#addresses.findSheet(id, from)?.file ?? this.#sheetOfPackage(id, from)
    if (file) return { path: file, base: path.dirname(file), content: await this.read(file) }
    const looked = [...this.#inputs].filter((each) => path.basename(each) === path.basename(id))
    throw new FluteError('E_ASSET_COMPILE', `Could not resolve "${id}"`, {
      place: this.placeOf(id),
      hint: `Looked for ${[...looked.map(shortPath), 'an npm package'].join(', ')}.`,
    })
  }

  async plugin(id: string, base: string): Promise<{ path: string; base: string; module: unknown }> {
    const from = this.#sheetIn(base, id)
    const file = this.#addresses.find(id, from)?.file ?? this.#codeOfPackage(id, from)
    this.#inputs.add(file)
    const loaded = await import(`${pathToFileURL(file)}?${stampOf(file)}`)
    return { path: file, base: path.dirname(file), module: loaded.default ?? loaded }
  }

  /** Where some text first stands in the style sheets. */
  placeOf(text = ''): Place {
    for (const file of text ? [this.#entry, ...this.#sheets] : []) {
      const source = new SourceText(file, readText(file))
      if (source.text.includes(text)) return source.placeAt(source.text.indexOf(text))
    }
    return { file: this.#entry }
  }

  /** Tailwind gives only the folder of the sheet that asks. */
  #sheetIn(folder: string, id: string): string {
    const asks = (file: string): boolean =>
      path.dirname(file) === folder && readText(file).includes(id)
    return this.#sheets.findLast(asks) ?? path.join(folder, path.basename(this.#entry))
  }

  /** A linked theme lies outside the site, and still uses the site's packages. */
  #inPackages(name: string, from: string): string | undefined {
    return [from, path.join(this.#options.root, 'package.json')]
      .flatMap(packageFolders)
      .map((folder) => path.join(folder, name))
      .find(isFile)
  }

  #sheetOfPackage(id: string, from: string): string | undefined {
    if (id.startsWith('.')) return undefined
    const manifest = this.#inPackages(`${id}/package.json`, from)
    if (!manifest) return this.#inPackages(id, from) ?? this.#inPackages(`${id}.css`, from)
    const { exports, style, main } = JSON.parse(readText(manifest))
    const sheet = [exports?.['.']?.style, style, main].find((each) => /\.css$/.test(each))
    return sheet && path.join(path.dirname(manifest), sheet)
  }

  #codeOfPackage(id: string, from: string): string {
    try {
      return createRequire(from).resolve(id, { paths: [path.dirname(from), this.#options.root] })
    } catch (cause) {
      throw new FluteError('E_ASSET_COMPILE', `There is no Tailwind plugin "${id}".`, {
        place: this.placeOf(id),
        hint: id.startsWith('.') ? undefined : `Run "npm install ${id}" in the site's folder.`,
        cause,
      })
    }
  }
}
