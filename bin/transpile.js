import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { CodeCache, userCacheFolder } from '../core/kernel/code-cache.js'
import { standInFor } from './island-stand-in.js'

const require = createRequire(import.meta.url)
/** @returns {typeof import('esbuild')} */
const esbuild = () => require('esbuild')

const ESBUILD_VERSION = require('esbuild/package.json').version
const THROW_AWAY = path.join(tmpdir(), 'flute-')
const cache = new CodeCache(userCacheFolder('code'), 10_000)

/**
 * The JavaScript of a TypeScript file, with its source map.
 * @param {string} file
 */
export async function transpile(file) {
  const { source, options, kept, keep } = readSource(file, 'esm')
  try {
    return kept ?? keep((await esbuild().transform(source, options)).code)
  } catch (error) {
    throw located(error, file)
  }
}

/**
 * @param {string} file
 * @param {'esm' | 'cjs'} format
 */
export function transpileSync(file, format) {
  const { source, options, kept, keep } = readSource(file, format)
  try {
    return kept ?? keep(esbuild().transformSync(source, options).code)
  } catch (error) {
    throw located(error, file)
  }
}

/**
 * @param {string} file
 * @param {'esm' | 'cjs'} format
 */
function readSource(file, format) {
  const written = decode(readFileSync(file))
  const source = standInFor(file, written) ?? written
  /** @type {import('esbuild').TransformOptions} */
  const options = {
    loader: file.endsWith('x') ? 'tsx' : 'ts',
    format,
    // The minor version counts: for Node 20.0, esbuild drops `with { type: 'json' }`.
    target: 'node20.19',
    supported: { 'dynamic-import': format === 'esm' },
    jsx: 'automatic',
    jsxImportSource: 'flute-cms',
    sourcefile: pathToFileURL(file).href,
    sourcemap: 'inline',
    sourcesContent: false,
  }
  const name = `${format} ${file}`
  const input = JSON.stringify([ESBUILD_VERSION, options, source])
  /** @param {string} code */
  const keep = (code) => {
    // The sites of tests would only fill the folder.
    if (!file.startsWith(THROW_AWAY)) cache.write(name, input, code)
    return code
  }
  return { source, options, kept: cache.read(name, input)?.toString(), keep }
}

/**
 * @param {unknown} error
 * @param {string} file
 */
function located(error, file) {
  const [fault] = /** @type {import('esbuild').TransformFailure} */ (error).errors ?? []
  if (!fault?.location) return error
  const { line, column } = fault.location
  return Object.assign(new SyntaxError(fault.text), { place: { file, line, column: column + 1 } })
}

/** @param {Buffer} bytes */
function decode(bytes) {
  const mark = bytes.toString('hex', 0, 2)
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8').decode(bytes)
}
