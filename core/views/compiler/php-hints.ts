import { Script } from 'node:vm'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'

const NOT_PHP = 'Templates take JavaScript, not PHP.'
const STRING = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g
/** An array that has pairs, and holds no other that has. */
const INNERMOST_PAIRS = /\[((?:[^[\]]|\[[^[\]>]*\])*"\s*=>(?:[^[\]]|\[[^[\]>]*\])*)\]/g
/** A call of a function or of a class's method, and not of a value's. */
const FREE_CALL = /(?<![\w$>:.])(\w+)(?:::(\w+)|\()/g

const FUNCTIONS: [RegExp, string][] = [
  [/\bcount\(([\w.]+)\)/g, '$1.length'],
  [/\bisset\(([\w.]+)\)/g, '$1 != null'],
  [/\bstrtoupper\(([\w.]+)\)/g, '$1.toUpperCase()'],
  [/\bstrtolower\(([\w.]+)\)/g, '$1.toLowerCase()'],
  [/\bStr\.limit\(/g, 'truncate('],
]

/** For an expression that looks like PHP, the hint that gives it in JavaScript. */
export function phpHint(source: string, helpers: Set<string>): string | undefined {
  if (source.length > 500 || !/\$[A-Za-z_]|\w->\w|\w::\w|['"]\s*=>| \. | \?: /.test(source))
    return undefined
  const strings: string[] = []
  const bare = source.replace(STRING, (text) => `"${strings.push(text) - 1}"`)
  let code = bare
    .replace(/(?<=")\s*\.\s*|\s*\.\s*(?=["$])| \. /g, ' + ')
    .replace(/\?->/g, '?.')
    .replace(/->|::/g, '.')
    .replace(/\$(?=[A-Za-z_])/g, '')
    .replace(/\s\?:\s/g, ' || ')
  for (let before = ''; before !== code;) {
    before = code
    code = code.replace(INNERMOST_PAIRS, (_, items: string) => arrayOf(items))
  }
  for (const [pattern, replacement] of FUNCTIONS) code = code.replace(pattern, replacement)

  for (const [, name = '', method] of bare.matchAll(FREE_CALL)) {
    const callee = method ? `${name}.${method}` : name
    const isTranslated = !code.includes(method ? callee : `${name}(`)
    if (isTranslated || helpers.has(name) || name in globalThis) continue
    const hint = fluteSpelling('helper', callee) ?? fluteSpelling('helper', name)
    return `${NOT_PHP} There is no ${callee}(). ${hint ?? ''}`.trim()
  }
  if (/->format\("/.test(bare)) return `${NOT_PHP} ${fluteSpelling('dateMethod', 'format')}`
  code = code.replace(/"(\d+)"/g, (_, index) => strings[Number(index)]!).replaceAll('\0', ',')
  if (code === source) return undefined
  return parses(code) ? `${NOT_PHP} Write: ${code}` : NOT_PHP
}

/** For an expression that does not parse, such as `name|default('x')`, the hint for its filter. */
export function filterHint(source: string): string | undefined {
  const filters = source.replace(STRING, '""').matchAll(/(?<!\|)\|\s*(\w+)/g)
  const hint = [...filters].map(([, name]) => fluteSpelling('filter', name!)).findLast(Boolean)
  return hint && `Templates have no filters. ${hint}`
}

export function operatorHint(source: string): string | undefined {
  const operator = /(?<=^|[\s(])(and|or|not)(?=\s)|(?<=[\w")\]]\s*)~/.exec(
    source.replace(STRING, '""'),
  )?.[0]
  return operator && `"${operator}" is Twig's. ${fluteSpelling('operator', operator)}`
}

/** PHP's array may mix values with pairs. A finished object hides its commas from the array around it. */
function arrayOf(list: string): string {
  const items = list.split(/,(?![^([]*[)\]])/).flatMap((item) => item.trim() || [])
  const values = items.filter((item) => !item.includes('=>'))
  const pairs = items.filter((item) => item.includes('=>'))
  const object = `{ ${pairs.map((pair) => pair.replace(/\s*=>/, ':')).join('\0 ')} }`
  return values.length > 0 ? `[${[...values, object].join('\0 ')}]` : object
}

/** As an expression, or as the head of a `@for`. It is compiled and never run. */
function parses(code: string): boolean {
  return [`(${code}\n)`, `for (${code}\n);`].some((statement) => {
    try {
      return Boolean(new Script(`async () => { ${statement} }`))
    } catch {
      return false
    }
  })
}
