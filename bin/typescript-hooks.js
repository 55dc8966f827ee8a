// Node's module hooks. They run before any TypeScript can be loaded: on a thread of their own, or from
// Node 26 on in the program's, where they may not wait.
import { statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { isVersioned, urlOfEntry, urlOfImport } from './code-versions.js'
import { transpile, transpileSync } from './transpile.js'

const core = new URL('../core/', import.meta.url).href
const TYPESCRIPT = /\.m?tsx?$/
const PREACT = /^(preact|react|react-dom)(\/|$)/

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
  if (ownCode && PREACT.test(specifier)) return withFlutesPreact(specifier, context, next)
  if (!ownCode || !/^\.\.?\//.test(specifier)) return next(specifier, context)

  const resolved = next(withExtension(new URL(specifier, parent)), context)
  return resolved instanceof Promise
    ? resolved.then((each) => versioned(each, parent))
    : versioned(resolved, parent)
}

/**
 * An island's helpers may lie where Flute loads every file, and a site need not have installed Preact.
 * @type {import('node:module').ResolveHook}
 */
function withFlutesPreact(specifier, context, next) {
  const name = specifier.replace(/^react(-dom)?/, 'preact/compat')
  const fromFlute = () => next(name, { ...context, parentURL: import.meta.url })
  try {
    const resolved = next(specifier, context)
    return resolved instanceof Promise ? resolved.catch(fromFlute) : resolved
  } catch {
    return fromFlute()
  }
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
  return isTypeScript(url) ? asModule(await transpile(fileURLToPath(url))) : next(url, context)
}

/** @type {import('node:module').LoadHook} */
export function loadSync(url, context, next) {
  return isTypeScript(url) ? asModule(transpileSync(fileURLToPath(url), 'esm')) : next(url, context)
}
