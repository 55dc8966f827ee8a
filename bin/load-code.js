// Node's hooks cost a thread, and a round trip to it for each import. Flute's own modules need none of
// what that buys, so they are required directly until there is other code, or a file changes.
import Module from 'node:module'
import path from 'node:path'
import { transpileSync } from './transpile.js'

const TYPESCRIPT = /\.tsx?$/
const requireFromFlute = Module.createRequire(import.meta.url)

/** @type {Map<string, Module>} */
const required = new Map()
/** @type {string | undefined} */
let firstVersion

/**
 * Says how to load one version of a site's code. All of it is loaded in one way, so that no file runs twice.
 * @param {string} version
 * @param {boolean} isAllBundled
 * @returns {(file: string, url: string) => Promise<Record<string, unknown>>}
 */
export function loaderFor(version, isAllBundled) {
  firstVersion ??= version
  const hasHooks = Symbol.for('flute.hooks') in globalThis
  if (isAllBundled && version === firstVersion && !hasHooks)
    return async (file) => requireTypeScript(file)
  return async (_, url) => {
    if (!hasHooks) await import('./register.js')
    return import(url)
  }
}

/**
 * @param {string} file
 * @returns {Record<string, unknown>}
 */
function requireTypeScript(file) {
  const known = required.get(file)
  if (known) return known.exports
  const own = Object.assign(new Module(file), {
    filename: file,
    /** @param {string} name */
    require(name) {
      const target = name.startsWith('.') ? path.resolve(path.dirname(file), name) : name
      return TYPESCRIPT.test(target) ? requireTypeScript(target) : requireFromFlute(target)
    },
  })
  process.setSourceMapsEnabled(true)
  required.set(file, own)
  try {
    // @ts-expect-error The types leave it out.
    own._compile(transpileSync(file, 'cjs'), file, 'commonjs')
  } catch (error) {
    required.delete(file)
    throw error
  }
  return own.exports
}
