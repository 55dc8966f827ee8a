import { mkdirSync, readFileSync } from 'node:fs'
import path from 'node:path'

/** The folder of the running copy of Flute. */
export const PACKAGE_ROOT = path.resolve(
  import.meta.dirname,
  path.basename(import.meta.dirname) === 'dist' ? '..' : '../..',
)

export const MANIFEST: {
  version: string
  engines: { node: string }
  devDependencies: Record<string, string>
} = JSON.parse(readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8'))

export const VERSION = MANIFEST.version

/** Where a site keeps its files. */
export class SitePaths {
  readonly public: string
  readonly compiledAssets: string
  readonly compiledViews: string
  readonly keptViews: string
  readonly caches: string

  constructor(readonly root: string) {
    this.public = path.join(root, 'public')
    this.compiledAssets = path.join(this.public, 'assets')
    this.caches = path.join(root, 'storage', 'cache')
    this.compiledViews = path.join(this.caches, 'views')
    this.keptViews = path.join(this.caches, 'templates')
  }

  /** A path under `storage/`. The folder that holds it is made. */
  storage(...parts: string[]): string {
    const file = path.join(this.root, 'storage', ...parts)
    mkdirSync(path.dirname(file), { recursive: true })
    return file
  }
}

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file)
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative)
}

/** A file that ships with Flute. The code runs from `dist/`, so its own address is no guide. */
export const packageFile = (name: string): string => path.join(PACKAGE_ROOT, name)
