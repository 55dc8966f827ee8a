// Node never runs an island's file: it is bundled, with Preact, when it is first rendered. Whoever
// imports it gets stand-ins, so a broken island cannot fail its module.
import { readFileSync, statSync } from 'node:fs'
import path from 'node:path'

const IMPORT = /\b(?:from|import)\s*\(?\s*['"]([^'"\n]+)['"]/g
const BROWSER_IMPORT = /^[^.].*react|^react|\.(css|s[ac]ss)$/
const HANDLER =
  /\s(ref|on(Click|DblClick|Input|Change|Submit|Focus|Blur|Toggle|Scroll|Drop|(Key|Mouse|Pointer|Touch|Drag)[A-Z]\w+))=\{(?!\s*['"`])/
const PRAGMA = /@jsxImportSource\s+p?react/
const DECLARED =
  /(?:^|[;}])\s*export\s+(?:(default)\b|(?:async\s+)?(?:function|class|const)\s+(\w+))/gm
const LISTED = /(?:^|[;}])\s*export\s*\{([^}]*)\}/gm
const COMPONENT_NAME = /^(default|[A-Z]\w*[a-z]\w*)$/

/**
 * The code to load in place of a file's, if it is an island's.
 * @param {string} file
 * @param {string} source
 */
export function standInFor(file, source) {
  if (!file.endsWith('.island.tsx') || !needsBrowser(file, source)) return undefined
  const exports = componentsIn(source).map((name) =>
    name === 'default'
      ? `export default standIn('default')`
      : `export const ${name} = standIn('${name}')`,
  )
  return `import { jsx } from 'flute-cms/jsx-runtime'
function standIn(exported) {
  const island = (props) => jsx(island, props)
  return Object.assign(island, { [Symbol.for('flute.island')]: { file: ${JSON.stringify(file)}, exported } })
}
${exports.join('\n')}`
}

/**
 * A file with such a name may be older than islands, and hold an ordinary function component. It does
 * not if it, or a file that it imports, has what only works with Preact.
 * @param {string} file
 * @param {string} source
 */
function needsBrowser(file, source) {
  const reached = new Set([file])
  for (const each of reached) {
    const text = each === file ? source : readFileSync(each, 'utf8')
    if (HANDLER.test(text) || PRAGMA.test(text)) return true
    for (const [, specifier = ''] of text.matchAll(IMPORT)) {
      if (BROWSER_IMPORT.test(specifier)) return true
      const imported = specifier.startsWith('.') && codeAt(path.resolve(each, '..', specifier))
      if (imported) reached.add(imported)
    }
  }
  return false
}

/** @param {string} target */
function codeAt(target) {
  const stem = target.replace(/\.m?[jt]sx?$/, '')
  return ['.tsx', '.ts', '.jsx', '.js', '/index.tsx', '/index.ts']
    .map((ending) => stem + ending)
    .find(
      (each) => isFolder(path.dirname(each)) && statSync(each, { throwIfNoEntry: false })?.isFile(),
    )
}

/** @param {string} folder */
const isFolder = (folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory()

/**
 * Read from the text, because a file that does not parse must still have its names.
 * @param {string} source
 */
function componentsIn(source) {
  const declared = [...source.matchAll(DECLARED)].map(([, main, name]) => main ?? name ?? '')
  const listed = [...source.matchAll(LISTED)]
    .flatMap(([, list = '']) => list.split(','))
    .map((each) => each.trim().replace(/^\w+\s+as\s+/, ''))
  return [...new Set([...declared, ...listed])].filter((name) => COMPONENT_NAME.test(name))
}
