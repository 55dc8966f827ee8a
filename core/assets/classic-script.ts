import path from 'node:path'
import type { Node, Program } from 'estree'
import { readText } from '../kernel/text-file.ts'

export interface ClassicScript {
  /** Its source, changed so that the page can use what it declares. */
  contents: string
  /** It only declares, so it can run at once and be there for an inline script. */
  immediate: boolean
}

const SHARED = "(globalThis[globalThis.Symbol.for('flute.globals')] ??= new globalThis.Set())"
/** A library that asks for a module system makes itself a global where there is none. */
const ASKS_FOR_MODULES = /\btypeof (module|exports)\b/

/**
 * Reads a script that has no import or export. Its names stay its own, so that two scripts never
 * clash, and the page gets each as a global unless the browser or other code has that name.
 */
export async function classicScript(file: string): Promise<ClassicScript | undefined> {
  const loader = path.extname(file).slice(1).toLowerCase()
  if (loader !== 'js' && loader !== 'ts') return undefined
  const source = readText(file)
  const { transform } = await import('esbuild')
  const typeless = loader === 'js' ? source : await withoutTypes(source)
  const program = typeless === undefined ? undefined : await parseScript(typeless)
  if (!program) return undefined

  const { analyze } = await import('eslint-scope')
  const { variables } = analyze(program, { ecmaVersion: 2024 }).globalScope!
  const [before, after] = [[] as string[], [] as string[]]
  for (const { name, defs } of variables) {
    const parent = defs[0]?.parent as Node | undefined
    const kind = parent?.type === 'VariableDeclaration' ? parent.kind : undefined
    // For `var App = App || {}`, which adds to what an earlier script has made.
    if (kind === 'var') before.push(`if (${SHARED}.has('${name}')) ${name} = globalThis.${name};`)
    after.push(sharing(name, kind === 'var' || kind === 'let'))
  }
  const body = `${source.replace(/^#!/, '//')}\n;${after.join('\n')}`
  const hidden =
    ASKS_FOR_MODULES.test(source) && !/\brequire\(/.test(source) ? 'module, exports' : ''
  const strict =
    (program.body[0] as { directive?: string })?.directive === 'use strict' ? "'use strict';" : ''
  const contents =
    loader === 'js'
      ? `(function (${hidden}) {${strict}${before.join('')}${body}\n}).call(globalThis)`
      : body
  const effects = await transform(typeless!, {
    treeShaking: true,
    minify: true,
    legalComments: 'none',
  })
  return { contents, immediate: /^("use strict";)?\s*$/.test(effects.code) }
}

function sharing(name: string, changes: boolean): string {
  const property = changes
    ? `get: () => ${name}, set: (${name}$) => { ${name} = ${name}$ }`
    : `value: ${name}, writable: true`
  return `if (!globalThis.Object.hasOwn(globalThis, '${name}') || ${SHARED}.has('${name}')) {
    ${SHARED}.add('${name}');
    globalThis.Object.defineProperty(globalThis, '${name}', { ${property}, configurable: true });
  }`
}

/** Undefined on a fault, which the build goes on to report at its place. */
async function withoutTypes(source: string): Promise<string | undefined> {
  const { transform } = await import('esbuild')
  if (/^(import|export)\b/m.test(source)) return undefined
  return (await transform(source, { loader: 'ts' }).catch(() => undefined))?.code
}

/** Undefined for a module, and on a fault. */
async function parseScript(source: string): Promise<Program | undefined> {
  const { parse } = await import('acorn')
  try {
    return parse(source, { ecmaVersion: 'latest', ranges: true }) as Program
  } catch {
    return undefined
  }
}
