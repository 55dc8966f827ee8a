// Plain JavaScript, because the program and the TypeScript hooks use it before TypeScript can load.
import { hash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import path from 'node:path'
import { writeWhole } from './write-whole.js'

const SEAL_LENGTH = 64

/**
 * A folder in the user's own cache, because whoever can write there chooses the code that runs.
 * @param {string} name
 */
export const userCacheFolder = (name) =>
  path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'flute', name)

/** Keeps compiled code between runs. Where its folder cannot be read or written, it keeps nothing. */
export class CodeCache {
  #isTrimmed = false

  /**
   * @param {string} folder
   * @param {number} mostEntries
   */
  constructor(folder, mostEntries) {
    this.folder = folder
    this.mostEntries = mostEntries
  }

  /**
   * What was last written under a name, if it was made from the same input and is undamaged.
   * @param {string} name
   * @param {string} input
   * @returns {Buffer | undefined}
   */
  read(name, input) {
    const stored = attempt(() => readFileSync(this.#fileOf(name)))
    if (!stored) return undefined
    const code = stored.subarray(SEAL_LENGTH)
    return stored.toString('latin1', 0, SEAL_LENGTH) === sealOf(input, code) ? code : undefined
  }

  /**
   * @param {string} name
   * @param {string} input All that the code was made from.
   * @param {string | Uint8Array} code
   */
  write(name, input, code) {
    attempt(() => {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 })
      const bytes = Buffer.from(code)
      writeWhole(this.#fileOf(name), Buffer.concat([Buffer.from(sealOf(input, bytes)), bytes]))
    })
    this.trim()
  }

  /** Once in a process, removes the older half of a folder that has passed its limit. */
  trim() {
    if (this.#isTrimmed) return
    this.#isTrimmed = true
    attempt(() => {
      const names = readdirSync(this.folder, { recursive: true, encoding: 'utf8' })
      if (names.length <= this.mostEntries) return
      const newestFirst = names
        .map((name) => path.join(this.folder, name))
        .flatMap((file) => {
          const stats = statSync(file, { throwIfNoEntry: false })
          return stats?.isFile() ? { file, writtenAt: stats.mtimeMs } : []
        })
        .sort((a, b) => b.writtenAt - a.writtenAt)
      for (const { file } of newestFirst.slice(this.mostEntries / 2)) rmSync(file, { force: true })
    })
  }

  /** @param {string} name */
  #fileOf(name) {
    return path.join(this.folder, hash('sha256', name).slice(0, 32))
  }
}

/**
 * @param {string} input
 * @param {Uint8Array} code
 */
const sealOf = (input, code) => hash('sha256', hash('sha256', code) + input)

/**
 * @template T
 * @param {() => T} step
 */
function attempt(step) {
  try {
    return step()
  } catch {
    return undefined
  }
}
