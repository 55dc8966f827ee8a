import { readFileSync } from 'node:fs'
import path from 'node:path'
import { unescape } from 'node:querystring'
import { brotliCompressSync, constants, gzipSync } from 'node:zlib'
import { digest } from '../kernel/digest.ts'
import { isFile, stampOf } from '../kernel/files.ts'
import { type SitePaths, VERSION } from '../kernel/paths.ts'
import { writeWhole } from '../kernel/write-whole.js'
import type { AssetOptions, AssetPlaces } from './asset-options.ts'
import { compileAsset, type CompiledAsset } from './compile-asset.ts'
import { convertImage } from './convert-image.ts'

/** Another way to compile a source. */
export interface Recipe {
  /** All that the result turns on besides its files, as plain data. */
  settings: unknown
  compile(options: AssetOptions): Promise<CompiledAsset>
}

export interface AssetRequest extends AssetPlaces {
  source: string
  /** For an image: convert it, at no more than this width. */
  width?: number
  recipe?: Recipe
}

export interface BuiltAsset {
  /** Under `public/assets/`. */
  name: string
  size?: CompiledAsset['size']
  immediate?: boolean
  notes?: unknown
  /** Set when the source does not compile, and this is the last build that did. */
  fault?: unknown
}

type BuildRecord = BuiltAsset & {
  stamps: Record<string, string>
  files: string[]
  scriptFormat?: number
  /** Set if it was made from their templates, so that switching a module outdates it. */
  packages?: string[]
}

/** Raised when the same source gives another script, so that stored builds are made anew. */
const SCRIPT_FORMAT = 2

/** Where the servers of one site leave compiled assets for each other. */
export interface SharedAssets {
  has(name: string): Promise<boolean>
  get(name: string): Promise<Uint8Array | undefined>
  put(name: string, content: Buffer): Promise<void>
}

/** What a style sheet carries along keeps its name, with any spaces and letters. */
const FILE_NAME = /^(?!\.)[^/\\\p{Cc}]{1,200}$/u

/** MariaDB takes 16 MB in one statement, and bytes may double on the way. */
const MAX_SHARED_BYTES = 7 * 1024 ** 2

/**
 * Compiled assets under `public/assets/`. Old ones stay, for pages that are already open. A record of
 * each build lets a new start skip the work, and names the last good one.
 */
export class AssetStore {
  readonly #paths: SitePaths
  readonly #development: boolean
  readonly #underWay = new Map<string, Promise<BuiltAsset>>()

  readonly #shared?: SharedAssets

  constructor(paths: SitePaths, development: boolean, shared?: SharedAssets) {
    this.#shared = shared
    this.#paths = paths
    this.#development = development
  }

  build(request: AssetRequest): Promise<BuiltAsset> {
    const { packages, ...lasting } = request
    const record = digest(JSON.stringify([VERSION, this.#development, lasting]))
    const key = `${record} ${packages}`
    let build = this.#underWay.get(key)
    if (!build) {
      build = this.#build(request, this.#paths.storage('assets', `${record}.json`))
        .then((built) => this.#share(built))
        .finally(() => this.#underWay.delete(key))
      this.#underWay.set(key, build)
    }
    return build
  }

  /** Gets a file that another server has built, and says whether there was one. */
  async fetch(encodedName: string): Promise<boolean> {
    const name = unescape(encodedName)
    const content = FILE_NAME.test(name) ? await this.#shared?.get(name) : undefined
    if (content) this.#publish(name, content)
    return Boolean(content)
  }

  async #share(built: BuildRecord): Promise<BuiltAsset> {
    for (const name of this.#shared ? built.files : []) {
      const file = path.join(this.#paths.compiledAssets, name)
      if (!isFile(file) || (await this.#shared!.has(name))) continue
      const content = readFileSync(file)
      if (content.length <= MAX_SHARED_BYTES) await this.#shared!.put(name, content)
    }
    return built
  }

  async #build(
    { source, width, recipe, ...places }: AssetRequest,
    recordFile: string,
  ): Promise<BuildRecord> {
    const recorded: BuildRecord | undefined = isFile(recordFile)
      ? JSON.parse(readFileSync(recordFile, 'utf8'))
      : undefined
    const last =
      recorded?.files && isFile(path.join(this.#paths.compiledAssets, recorded.name))
        ? recorded
        : undefined
    if (last && isCurrent(last, places)) return last

    let compiled: CompiledAsset
    try {
      const options = { development: this.#development, root: this.#paths.root, ...places }
      compiled = await (width
        ? convertImage(source, width)
        : (recipe?.compile(options) ?? compileAsset(source, options)))
    } catch (fault) {
      if (last && !this.#development) return { ...last, fault }
      throw fault
    }
    const { content, extension, companions, inputs, size, immediate, notes } = compiled
    const name = `${path.parse(source).name.replace(/[^\w-]+/g, '-')}-${digest(content)}${extension}`
    for (const file of [...companions, { name, content }]) this.#publish(file.name, file.content)
    const record: BuildRecord = {
      name,
      size,
      immediate,
      notes,
      scriptFormat: SCRIPT_FORMAT,
      packages: places.packages.some((each) => inputs.includes(each)) ? places.packages : undefined,
      files: [...companions.map((file) => file.name), name],
      stamps: Object.fromEntries(inputs.map((file) => [file, stampOf(file)])),
    }
    writeWhole(recordFile, JSON.stringify(record))
    return record
  }

  #publish(name: string, content: Uint8Array): void {
    const file = path.join(this.#paths.compiledAssets, name)
    if (!this.#development && /\.(css|js|svg|json|ttf|otf)$/.test(name)) {
      writeWhole(
        `${file}.br`,
        brotliCompressSync(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
      )
      writeWhole(`${file}.gz`, gzipSync(content, { level: 9 }))
    }
    writeWhole(file, content)
  }
}

function isCurrent(
  { name, scriptFormat, stamps, packages }: BuildRecord,
  places: AssetPlaces,
): boolean {
  if (packages && String(packages) !== String(places.packages)) return false
  if (name.endsWith('.js') && scriptFormat !== SCRIPT_FORMAT) return false
  return Object.entries(stamps).every(([file, stamp]) => stampOf(file) === stamp)
}
