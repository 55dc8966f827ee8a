import { Attributes, AttributeText } from '../attributes.ts'
import type { Code } from '../compiler/code.ts'
import type { Directive } from '../directive.ts'
import { Html } from '../markup.ts'
import { SYNTAX, type Tag } from '../scanner/tokens.ts'
import { withoutLastBreak } from './includes.ts'

function compileOutput(tag: Tag, code: Code, raw: boolean): void {
  const value = code.needed(tag.source, code.asked(tag.source))
  code.print(tag.unspaced ? code.run(tag, [value], SYNTAX.escaped) : value, { raw })
}

/** Sets attributes apart from what they follow. Any other value may be part of a name, as in `<h{{ level }}>`. */
function spaced(value: unknown): unknown {
  if (!(value instanceof Attributes || value instanceof AttributeText)) return value
  const html = String(value)
  return new Html(html && ` ${html}`)
}

const unicode = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`

/** JSON that is safe in a `<script>`, and in an attribute that has single quotes. */
export async function toJson(value: unknown, indent?: number): Promise<Html> {
  const json = JSON.stringify(await value, null, indent) ?? 'null'
  return new Html(
    json.replace(/\\.|[<>&'\u2028\u2029]/g, (found) => {
      if (found.length === 1) return unicode(found)
      return found === '\\"' ? unicode('"') : found
    }),
  )
}

export const OUTPUT_DIRECTIVES: Directive[] = [
  { name: SYNTAX.escaped, run: spaced, compile: (tag, code) => compileOutput(tag, code, false) },
  { name: SYNTAX.raw, compile: (tag, code) => compileOutput(tag, code, true) },
  {
    name: SYNTAX.join,
    run: withoutLastBreak,
    compile: (tag, code) => code.write(`$out = ${code.run(tag, ['$out'])};`),
  },
  {
    name: 'bool',
    late: true,
    arguments: [1, 1],
    run: async (value: unknown) => Boolean(await value),
  },
  { name: 'json', arguments: [1, 2], run: toJson },
]
