// Node keeps every import for good, failed ones too, so a file is loaded afresh only under a new URL.
// Each copy stays in memory, so only a file that has changed gets one, with those that import it.
import { statSync } from 'node:fs'

/**
 * @typedef {object} Copy The newest load of a file.
 * @property {string} href The file's plain URL.
 * @property {string} url
 * @property {string} stamp What the file was like then, or nothing if the load must be tried again.
 * @property {Set<Copy>} imports
 * @property {string} checkedIn The last revision in which it was found current.
 */

/** @type {Map<string, Copy>} */
const copies = new Map()
/** Names the state of the site's code. Within one, a file keeps its URL whatever happens on disk. */
let revision = ''
let count = 0
/** @type {Map<string, string>} How often each file has been asked for anew, though unchanged. */
const reloads = new Map()

/** @param {string} url */
const plain = (url) => url.replace(/\?code=\d+$/, '')

/** @param {string} href */
function stampOf(href) {
  const stats = statSync(new URL(href), { throwIfNoEntry: false })
  return stats ? `${stats.ctimeMs} ${stats.mtimeMs} ${stats.size} ${reloads.get(href)}` : 'absent'
}

/**
 * A copy and all that it imports, at any depth, less what is known to be current.
 * @param {Copy | undefined} copy
 */
function uncheckedFrom(copy) {
  const reached = new Set(copy ? [copy] : [])
  for (const each of reached)
    if (each.checkedIn !== revision) for (const other of each.imports) reached.add(other)
  return [...reached].filter(({ checkedIn }) => checkedIn !== revision)
}

/** @param {Copy} copy */
const isCurrent = (copy) => copies.get(copy.href) === copy && copy.stamp === stampOf(copy.href)

/** @param {string} href */
function currentCopy(href) {
  const known = copies.get(href)
  const unchecked = uncheckedFrom(known)
  if (known && unchecked.every(isCurrent)) {
    for (const each of unchecked) each.checkedIn = revision
    return known
  }
  // The first is plain, so that a test which imports a file gets the same classes as its site.
  const url = known || reloads.has(href) ? `${href}?code=${++count}` : href
  /** @type {Copy} */
  const copy = { href, url, stamp: stampOf(href), imports: new Set(), checkedIn: revision }
  copies.set(href, copy)
  return copy
}

/**
 * The URL for what `CodeLoader` asks for: `<file>?revision=<name>`, with `&retry=<file>` for each that has failed,
 * and `&reload=<times> <file>` for each that has kept another site's variables.
 * @param {string} specifier
 */
export function urlOfEntry(specifier) {
  const [href = '', query] = specifier.split('?')
  const parameters = new URLSearchParams(query)
  revision = parameters.get('revision') ?? ''
  for (const [times = '', file = ''] of parameters.getAll('reload').map((each) => each.split(' ')))
    reloads.set(file, times)
  for (const failed of parameters.getAll('retry'))
    for (const copy of uncheckedFrom(copies.get(failed))) copy.stamp = ''
  return currentCopy(href).url
}

/**
 * @param {string} href
 * @param {string} importer
 */
export function urlOfImport(href, importer) {
  const copy = currentCopy(href)
  // A file that a test has imported is not known yet, and a site may come to share it.
  const parent = copies.get(plain(importer)) ?? currentCopy(importer)
  parent.imports.add(copy)
  return copy.url
}

/** @param {string} url */
export const isVersioned = (url) => copies.has(plain(url))
