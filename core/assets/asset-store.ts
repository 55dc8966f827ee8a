import { readFileSync } from 'node:fs'
import path from 'node:path'
import { digest } from '../kernel/digest.ts'
import { isFile, stampOf, writeWhole } from '../kernel/files.ts'
import { type SitePaths, VERSION } from '../kernel/paths.ts'
import { compileAsset } from './compile-asset.ts'

interface BuildRecord {
  name: string
  stamps: Record<string, string>
}

/** Compiled assets under `public/assets/`. A record of each build lets a new start skip the work. */
export class AssetStore {
  readonly #paths: SitePaths
  readonly #development: boolean
  readonly #underWay = new Map<string, Promise<string>>()

  constructor(paths: SitePaths, development: boolean) {
    this.#paths = paths
    this.#development = development
  }

  /** The name, under `public/assets/`, of an up-to-date build of `source`. */
  build(source: string, themes: string[]): Promise<string> {
    const key = digest([VERSION, this.#development, source, ...themes].join())
    let build = this.#underWay.get(key)
    if (!build) {
      build = this.#build(source, themes, key).finally(() => this.#underWay.delete(key))
      this.#underWay.set(key, build)
    }
    return build
  }

  async #build(source: string, themes: string[], key: string): Promise<string> {
    const { caches, compiledAssets } = this.#paths
    const recordFile = path.join(caches, 'assets', `${key}.json`)
    if (isFile(recordFile)) {
      const { name, stamps }: BuildRecord = JSON.parse(readFileSync(recordFile, 'utf8'))
      const fresh = Object.entries(stamps).every(([file, stamp]) => stampOf(file) === stamp)
      if (fresh && isFile(path.join(compiledAssets, name))) return name
    }

    const { content, extension, companions, inputs } = await compileAsset(source, {
      development: this.#development,
      themes,
    })
    const stem = path.parse(source).name.replace(/[^\w-]+/g, '-')
    const name = `${stem}-${digest(content)}${extension}`
    for (const file of [...companions, { name, content }]) {
      writeWhole(path.join(compiledAssets, file.name), file.content)
    }
    const stamps = Object.fromEntries(inputs.map((file) => [file, stampOf(file)]))
    writeWhole(recordFile, JSON.stringify({ name, stamps } satisfies BuildRecord))
    return name
  }
}
