import { realpathSync } from 'node:fs'
import path from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { digest } from './digest.ts'
import { FluteError } from './errors.ts'
import { isFile, listFiles, stampOf } from './files.ts'
import { readText } from './text-file.ts'

// Node 20 lacks the symbol under which standard decorators keep their metadata.
;(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata')

const CODE = /(?<!\.d|\.test|\.spec)\.(m?[jt]s|tsx)$/

export type Exports = Record<string, unknown>

/** What each path held when this process first looked. Like Node's imports, it is process-wide. */
const firstSeen = new Map<string, string>()

/**
 * Imports the code of modules and themes. Node keeps each import for good, failed ones too, so once
 * any of the code has changed, URLs carry its version: an edit gives fresh copies, and a mere rebuild
 * reuses the old. Until then they are plain, so a test gets the same classes as the site it boots.
 */
export class CodeLoader {
  readonly version: string

  /** @param otherInputs Files or folders whose own change also calls for fresh copies. */
  constructor(folders: string[], otherInputs: string[] = []) {
    const stampsIn = (folder: string): string =>
      listFiles(folder, /\.(m?[jt]s|tsx)$/)
        .map((file) => `${file} ${stampOf(file)}`)
        .join()
    const states = [
      ...folders.map((folder) => [folder, digest(stampsIn(folder))] as const),
      ...otherInputs.map((input) => [input, stampOf(input)] as const),
    ]
    for (const [name, state] of states) if (!firstSeen.has(name)) firstSeen.set(name, state)
    const changed = states.filter(([name, state]) => firstSeen.get(name) !== state)
    this.version = changed.length > 0 ? digest(changed.join()) : ''
  }

  async import(file: string): Promise<Exports> {
    if (!isFile(file)) {
      throw new FluteError('E_FILE_MISSING', 'This file does not exist.', { place: { file } })
    }
    try {
      const query = this.version && `?code=${this.version}`
      return await import(pathToFileURL(realpathSync(file)).href + query)
    } catch (error) {
      throw locateImport(error, file)
    }
  }

  /** The exports of each code file under a folder. */
  async importAll(folder: string): Promise<{ file: string; exports: Exports }[]> {
    const loaded = []
    for (const file of listFiles(folder, CODE)) {
      loaded.push({ file, exports: await this.import(file) })
    }
    return loaded
  }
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
