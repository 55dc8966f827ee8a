import { realpathSync } from 'node:fs'
import path from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { Container, scopeIfAny, Token } from './container.ts'
import { digest } from './digest.ts'
import { FluteError } from './errors.ts'
import { isFile, listFiles, statOf } from './files.ts'
import { CODE_FILE } from './names/folders.ts'
import { onDemand } from './on-demand.ts'
import { isBundledFolder } from './packages.ts'
import { packageFile } from './paths.ts'
import { readText } from './text-file.ts'

// Node 20 lacks the symbol under which standard decorators keep their metadata.
;(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata')

/** The file whose import has led to the code that is running. */
export const ImportedFile = new Token<string>('ImportedFile')

export type Exports = Record<string, unknown>

type Load = (file: string, url: string) => Promise<Exports>

const loaders = onDemand<{ loaderFor(version: string, isAllBundled: boolean): Load }>(
  packageFile('bin/load-code.js'),
)

/** The files whose last import failed or has not ended. Like Node's imports, it is process-wide. */
const unloaded = new Set<string>()

/** How often each file has had to be loaded again although it had not changed. */
const reloads = new Map<string, number>()

/** The time of the last change of any kind, since a copy can bring a file back with its old date. */
function changeOf(file: string): string {
  const stats = statOf(file)
  return `${file} ${stats?.mtimeMs} ${stats?.size} ${stats?.ctimeMs}`
}

/**
 * Imports the code of modules and themes, as it is on disk now. A mere rebuild reuses what Node has
 * loaded; under a new version, `bin/code-versions.js` has it load what has changed.
 */
export class CodeLoader {
  readonly version: string
  /** The files that it was asked for, without those that they import. */
  readonly imported = new Set<string>()
  readonly #load: Load
  readonly #scopes: Container[] = []

  /**
   * @param otherInputs Files or folders whose own change may mend an import.
   * @param outdated Files to load again, with those that import them.
   */
  constructor(folders: string[], otherInputs: string[] = [], outdated: string[] = []) {
    for (const file of outdated) reloads.set(file, (reloads.get(file) ?? 0) + 1)
    const code = folders.flatMap((folder) => listFiles(folder, /\.(m?[jt]s|tsx|json)$/))
    this.version = digest([...code, ...otherInputs].map(changeOf).join() + [...reloads].join())
    this.#load = loaders().loaderFor(this.version, folders.every(isBundledFolder))
  }

  async import(file: string): Promise<Exports> {
    if (!isFile(file)) {
      throw new FluteError('E_FILE_MISSING', 'This file does not exist.', { place: { file } })
    }
    this.imported.add(file)
    try {
      const real = realpathSync(file)
      const { href } = pathToFileURL(real)
      const retries = [...unloaded].map((each) => ['retry', each] as [string, string])
      const query = new URLSearchParams([['revision', this.version], ...retries])
      for (const [each, times] of reloads) query.append('reload', `${times} ${pathToFileURL(each)}`)
      unloaded.add(href)
      const exports = await this.#inOwnScope(real, () => this.#load(real, `${href}?${query}`))
      unloaded.delete(href)
      return exports
    } catch (error) {
      throw locateImport(error, file)
    }
  }

  /**
   * Node keeps the scope in which a file was loaded, and would keep the whole build with it.
   * @param heir Serves whatever those files have left running.
   */
  release(heir: Container): void {
    for (const scope of this.#scopes.splice(0)) scope.moveInto(heir)
  }

  #inOwnScope(file: string, load: () => Promise<Exports>): Promise<Exports> {
    const outer = scopeIfAny()
    if (!outer) return load()
    const scope = new Container(outer).value(ImportedFile, file)
    this.#scopes.push(scope)
    return scope.run(load)
  }

  /** The exports of each code file under a folder. */
  async importAll(folder: string): Promise<{ file: string; exports: Exports }[]> {
    const loaded = []
    for (const file of listFiles(folder, CODE_FILE)) {
      loaded.push({ file, exports: await this.import(file).catch(unlessIsland(file)) })
    }
    return loaded
  }
}

/** An island that does not load fails where it is used, and its module goes on. */
const unlessIsland =
  (file: string) =>
  (error: unknown): Exports => {
    if (file.endsWith('.island.tsx')) return {}
    throw error
  }

/** Node's errors about a bad import have no stack frame in the file that holds it. */
function locateImport(error: unknown, entry: string): unknown {
  if (!(error instanceof Error) || 'place' in error) return error
  const importer = /imported from (.+)/.exec(error.message)?.[1]
  const linkFault = /^(file:\S+|\/.+):(\d+)\n/.exec(error.stack ?? '')
  if (!importer && !linkFault && !(error instanceof SyntaxError && /export/.test(error.message))) {
    return error
  }
  const where = importer ?? linkFault?.[1] ?? entry
  const file = where.startsWith('file:') ? fileURLToPath(where) : where
  return new FluteError('E_IMPORT', error.message.replace(/ imported from .+/s, '.'), {
    place: { file, line: linkFault ? Number(linkFault[2]) : lineOfImport(file, error.message) },
    cause: error,
  })
}

function lineOfImport(file: string, message: string): number | undefined {
  const name = path.parse(/'([^']+)'/.exec(message)?.[1] ?? '').name
  const lines = name && isFile(file) ? readText(file).split('\n') : []
  return (
    lines.findIndex((line) => /\b(import|from)\b/.test(line) && line.includes(name)) + 1 ||
    undefined
  )
}

/** The exported values that are subclasses of `base`. */
export function subclassesIn<T>(exports: Exports, base: abstract new () => T): (new () => T)[] {
  return [...new Set(Object.values(exports))].filter(
    (value): value is new () => T => typeof value === 'function' && value.prototype instanceof base,
  )
}
