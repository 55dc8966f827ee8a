// Keeps what V8 has compiled between runs. Node does that itself from 22.8 on.
import { hash } from 'node:crypto'
import { existsSync } from 'node:fs'
import Module from 'node:module'
import path from 'node:path'
import { deserialize, serialize } from 'node:v8'
import { Script } from 'node:vm'
import { CodeCache, userCacheFolder } from '../core/kernel/code-cache.js'

const LIBRARY = /[/\\]node_modules[/\\].*\.c?js$/
/** A script from the cache has no loader to answer it. */
const DYNAMIC_IMPORT = /\bimport\s*\(/

/**
 * The parts of Node that the types of Node 20 leave out.
 * @typedef {(this: Module, source: string, file: string, format?: string) => unknown} Compile
 * @type {typeof Module & {
 *   prototype: { _compile: Compile }
 *   enableCompileCache?(folder: string): void
 *   flushCompileCache?(): void
 * }}
 */
const node = /** @type {never} */ (Module)

/**
 * Uses the kept code for whatever is loaded from now on.
 * @returns {() => void} Keeps what has been compiled so far, for the next run. Call it once.
 */
export function useV8Cache() {
  if (process.env.NODE_DISABLE_COMPILE_CACHE) return () => {}
  if (!node.enableCompileCache) return cacheLibraries()
  const cache = new CodeCache(userCacheFolder('node'), 10_000)
  node.enableCompileCache(cache.folder)
  return () => {
    node.flushCompileCache?.()
    cache.trim()
  }
}

/** Node 20 has no way to do it for ES modules. The CommonJS libraries share one entry. */
function cacheLibraries() {
  const cache = new CodeCache(userCacheFolder('libraries'), 16)
  const [name, runtime] = [import.meta.url, process.version + process.arch]
  const stored = cache.read(name, runtime)
  /** @type {Map<string, { digest: string, code: Buffer }>} */
  const kept = stored ? deserialize(stored) : new Map()
  /** @type {Map<string, { digest: string, script: Script }>} */
  const loaded = new Map()
  let [isOutdated, isOpen] = [false, true]

  /**
   * @param {string} source
   * @param {string} file
   */
  function scriptOf(source, file) {
    // Of the source, V8 itself compares only the length.
    const digest = hash('sha1', source)
    const entry = kept.get(file)
    const cachedData = entry?.digest === digest ? entry.code : undefined
    if (!cachedData && DYNAMIC_IMPORT.test(source)) return undefined
    const script = wrapped(source, file, cachedData)
    if (!script) return undefined
    isOutdated ||= !cachedData || script.cachedDataRejected === true
    loaded.set(file, { digest, script })
    return script
  }

  const compile = node.prototype._compile
  /** @type {Compile} */
  node.prototype._compile = function (source, file, format) {
    const script = isOpen && format !== 'module' && LIBRARY.test(file) && scriptOf(source, file)
    if (!script) return compile.call(this, source, file, format)
    const names = [this.exports, Module.createRequire(file), this, file, path.dirname(file)]
    return script.runInThisContext().apply(this.exports, names)
  }

  return () => {
    isOpen = false
    if (isOutdated) {
      for (const file of kept.keys()) if (!existsSync(file)) kept.delete(file)
      for (const [file, { digest, script }] of loaded)
        kept.set(file, { digest, code: script.createCachedData() })
      cache.write(name, runtime, serialize(kept))
    }
    kept.clear()
    loaded.clear()
  }
}

/**
 * @param {string} source
 * @param {string} filename
 * @param {Buffer | undefined} cachedData
 */
function wrapped(source, filename, cachedData) {
  const code = `(function (exports, require, module, __filename, __dirname) {\n${source}\n})`
  try {
    return new Script(code, { filename, lineOffset: -1, cachedData })
  } catch {
    // It may be an ES module, or have a fault. Node knows what to do with both.
    return undefined
  }
}
