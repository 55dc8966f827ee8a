// Node's module hooks. They run before any TypeScript can be loaded: on a thread of their own, or from
// Node 26 on in the program's, where they may not wait.
import { readFileSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { CodeCache, userCacheFolder } from '../core/kernel/code-cache.js'
import { isVersioned, urlOfEntry, urlOfImport } from './code-versions.js'

const core = new URL('../core/', import.meta.url).href
const TYPESCRIPT = /\.m?tsx?$/
const THROW_AWAY = path.join(tmpdir(), 'flute-')
const ESBUILD_VERSION = createRequire(import.meta.url)('esbuild/package.json').version
const cache = new CodeCache(userCacheFolder('code'), 10_000)

/** @type {import('node:module').ResolveHook} */
export function resolve(specifier, context, next) {
  // Only hooks in the program's thread are asked about these.
  if (context.conditions.includes('require')) return next(specifier, context)
  // Resolving from this file finds the running copy, whatever a site has in node_modules.
  if (/^flute-cms(\/|$)/.test(specifier)) {
    // The project's own tests run the sources, and everything else runs the bundle.
    const source =
      context.conditions.includes('flute-source') &&
      `${core}${specifier.split('/')[1] ?? 'index'}.ts`
    return next(source || specifier, { ...context, parentURL: import.meta.url })
  }
  if (/^file:[^?]+\?revision=/.test(specifier)) return next(urlOfEntry(specifier), context)
  const parent = context.parentURL ?? core
  const ownCode = !parent.startsWith(core) && (TYPESCRIPT.test(parent) || isVersioned(parent))
  if (!ownCode || !/^\.\.?\//.test(specifier)) return next(specifier, context)

  const resolved = next(withExtension(new URL(specifier, parent)), context)
  return resolved instanceof Promise
    ? resolved.then((each) => versioned(each, parent))
    : versioned(resolved, parent)
}

/**
 * @param {import('node:module').ResolveFnOutput} resolved
 * @param {string} parent
 */
function versioned(resolved, parent) {
  if (resolved.url.startsWith(core) || resolved.url.includes('?')) return resolved
  return { ...resolved, url: urlOfImport(resolved.url, parent) }
}

/**
 * Accepts the three ways in which people import `a.ts`: as `./a.ts`, `./a.js` and `./a`.
 * @param {URL} url
 */
function withExtension({ href }) {
  const stem = href.replace(/\.js$/, '')
  const candidates = [href, `${stem}.ts`, `${stem}.tsx`, `${href}.js`, `${href}/index.ts`]
  return candidates.find(isFile) ?? href
}

/** @param {string} href */
function isFile(href) {
  return statSync(new URL(href), { throwIfNoEntry: false })?.isFile() ?? false
}

/** @returns {typeof import('esbuild')} */
const esbuild = () => createRequire(import.meta.url)('esbuild')

/** @param {string} url */
const isTypeScript = (url) => url.startsWith('file:') && TYPESCRIPT.test(new URL(url).pathname)

/** @param {string} source */
const asModule = (source) => ({
  format: /** @type {const} */ ('module'),
  source,
  shortCircuit: true,
})

/** @type {import('node:module').LoadHook} */
export async function load(url, context, next) {
  if (!isTypeScript(url)) return next(url, context)
  const { source, options, kept, keep } = readSource(url)
  try {
    return asModule(kept ?? keep((await esbuild().transform(source, options)).code))
  } catch (error) {
    throw located(error, url)
  }
}

/** @type {import('node:module').LoadHook} */
export function loadSync(url, context, next) {
  if (!isTypeScript(url)) return next(url, context)
  const { source, options, kept, keep } = readSource(url)
  try {
    return asModule(kept ?? keep(esbuild().transformSync(source, options).code))
  } catch (error) {
    throw located(error, url)
  }
}

/** @param {string} url */
function readSource(url) {
  const file = fileURLToPath(url)
  const source = decode(readFileSync(file))
  /** @type {import('esbuild').TransformOptions} */
  const options = {
    loader: file.endsWith('x') ? 'tsx' : 'ts',
    format: 'esm',
    // The minor version counts: for Node 20.0, esbuild drops `with { type: 'json' }`.
    target: 'node20.19',
    jsx: 'automatic',
    jsxImportSource: 'flute-cms',
    sourcefile: url.replace(/\?.*/, ''),
    sourcemap: 'inline',
    sourcesContent: false,
  }
  const input = JSON.stringify([ESBUILD_VERSION, options, source])
  /** @param {string} code */
  const keep = (code) => {
    // The sites of tests would only fill the folder.
    if (!file.startsWith(THROW_AWAY)) cache.write(file, input, code)
    return code
  }
  return { source, options, kept: cache.read(file, input)?.toString(), keep }
}

/**
 * @param {unknown} error
 * @param {string} url
 */
function located(error, url) {
  const [fault] = /** @type {import('esbuild').TransformFailure} */ (error).errors ?? []
  if (!fault?.location) return error
  const { line, column } = fault.location
  const place = { file: fileURLToPath(url), line, column: column + 1 }
  return Object.assign(new SyntaxError(fault.text), { place })
}

/** @param {Buffer} bytes */
function decode(bytes) {
  const mark = bytes.toString('hex', 0, 2)
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8').decode(bytes)
}
