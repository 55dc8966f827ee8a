import { hash } from 'node:crypto'
import { mkdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { homedir, tmpdir } from 'node:os'
import path from 'node:path'
import { writeWhole } from '../core/kernel/write-whole.js'

// The user's own folder, because whoever can write there chooses the code that runs.
const FOLDER = path.join(
  process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'),
  'flute',
  'code',
)
const { version } = createRequire(import.meta.url)('esbuild/package.json')

/**
 * The JavaScript for a file from the last time, if `input` is the same, and the way to keep it for the
 * next. There is one entry for each file, and a site works without them where the folder cannot be written.
 * @param {string} file
 * @param {string} input
 * @returns {{ kept?: string, keep(code: string): string }}
 */
export function cacheEntry(file, input) {
  // Throw-away sites would only fill the folder.
  if (file.startsWith(path.join(tmpdir(), 'flute-'))) return { keep: (code) => code }
  const entry = path.join(FOLDER, hash('sha256', file).slice(0, 32))
  const stamp = hash('sha256', version + input)
  const stored = attempt(() => readFileSync(entry, 'utf8'))
  return {
    kept: stored?.endsWith(stamp) ? stored.slice(0, -stamp.length) : undefined,
    keep(code) {
      attempt(() => {
        mkdirSync(FOLDER, { recursive: true, mode: 0o700 })
        writeWhole(entry, code + stamp)
      })
      return code
    },
  }
}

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
