import { FluteError } from '../../kernel/errors.ts'
import { parseSnippet } from '../compiler/parse.ts'
import { arityOf, type Directive, endsOf } from '../directive.ts'
import type { Cursor } from './cursor.ts'
import { scanJavaScript } from './javascript.ts'

/** Whether a directive's name, which ends at `after`, has sound arguments and, for a block, its own end. */
export function isWrittenWhole(cursor: Cursor, directive: Directive, after: number): boolean {
  // In prose, a space and a remark in brackets may follow the word. An end leaves no such doubt.
  const bracket = cursor.match(directive.block ? /[ \t]*\(/y : /\(/y, after)
  if (!bracket) return false
  try {
    const { args, end } = scanJavaScript(cursor.file, after + bracket[0].length, '(', ')')
    for (const each of args) parseSnippet(cursor.file, each, '(', ')', cursor.language.functions)
    const [least, most] = arityOf(directive)
    if (args.length < least || args.length > most) return false
    const ends = endsOf(directive).filter((word) => word !== 'end')
    return (
      !directive.block || cursor.match(new RegExp(`@(${ends.join('|')})\\b`, 'gi'), end) !== null
    )
  } catch (error) {
    if (error instanceof FluteError) return false
    throw error
  }
}
