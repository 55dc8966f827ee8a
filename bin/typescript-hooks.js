// Node's module hooks. They run on a thread of their own, before any TypeScript can be loaded.
import { readFileSync, statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { remembered } from './code-cache.js'
import { isVersioned, urlOfEntry, urlOfImport } from './code-versions.js'

const core = new URL('../core/', import.meta.url).href
const TYPESCRIPT = /\.m?tsx?$/

/** @type {import('node:module').ResolveHook} */
export async function resolve(specifier, context, next) {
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

  const resolved = await next(withExtension(new URL(specifier, parent)), context)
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

/** @type {import('node:module').LoadHook} */
export async function load(url, context, next) {
  if (!url.startsWith('file:') || !TYPESCRIPT.test(new URL(url).pathname)) return next(url, context)
  const file = fileURLToPath(url)
  try {
    const source = decode(readFileSync(file))
    /** @type {import('esbuild').TransformOptions} */
    const options = {
      loader: file.endsWith('x') ? 'tsx' : 'ts',
      format: 'esm',
      target: 'node20',
      jsx: 'automatic',
      jsxImportSource: 'flute-cms',
      sourcefile: url.replace(/\?.*/, ''),
      sourcemap: 'inline',
      sourcesContent: false,
    }
    const code = await remembered(
      file,
      JSON.stringify([options, source]),
      async () => (await (await import('esbuild')).transform(source, options)).code,
    )
    return { format: 'module', source: code, shortCircuit: true }
  } catch (error) {
    const [fault] = /** @type {import('esbuild').TransformFailure} */ (error).errors ?? []
    if (!fault?.location) throw error
    const place = { file, line: fault.location.line, column: fault.location.column + 1 }
    throw Object.assign(new SyntaxError(fault.text), { place })
  }
}

/** @param {Buffer} bytes */
function decode(bytes) {
  const mark = bytes.toString('hex', 0, 2)
  return new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8').decode(bytes)
}
