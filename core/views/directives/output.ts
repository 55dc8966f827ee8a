import type { Code } from '../compiler/code.ts'
import type { Directive } from '../directive.ts'
import { Html } from '../markup.ts'
import { SYNTAX, type Tag } from '../scanner/tokens.ts'

function compileOutput({ source }: Tag, code: Code, raw: boolean): void {
  code.print(code.needed(source), { raw })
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
  { name: SYNTAX.escaped, compile: (tag, code) => compileOutput(tag, code, false) },
  { name: SYNTAX.raw, compile: (tag, code) => compileOutput(tag, code, true) },
  { name: 'json', arguments: [1, 2], run: toJson },
]
