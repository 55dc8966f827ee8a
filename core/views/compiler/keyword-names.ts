import type * as Acorn from 'acorn'
import { onDemand } from '../../kernel/on-demand.ts'

const acorn = onDemand<typeof Acorn>('acorn')

/** Words that JavaScript keeps for itself, and that are good names for a prop. */
const NAMES = new Set(
  'for class default case switch export return continue with enum static public private protected package interface'.split(
    ' ',
  ),
)
const REST_OF_CLASS = /\s*(\{|[A-Za-z_$])/y

/** What acorn offers to plugins, and leaves out of its types. */
interface OpenParser {
  input: string
  start: number
  end: number
  parseIdent(liberal: boolean): Acorn.Node
  parseExprAtom(...args: unknown[]): Acorn.Node
  checkUnreserved(identifier: Acorn.Identifier): void
}

let parser: typeof Acorn.Parser | undefined

/** A parser of JavaScript in which `for ?? id` reads a variable. */
export function parserWithKeywordNames(): typeof Acorn.Parser {
  return (parser ??= class extends (acorn().Parser as unknown as new () => OpenParser) {
    override parseExprAtom(...args: unknown[]): Acorn.Node {
      const word = this.input.slice(this.start, this.end)
      REST_OF_CLASS.lastIndex = this.end
      const isName = NAMES.has(word) && !(word === 'class' && REST_OF_CLASS.test(this.input))
      return isName ? this.parseIdent(true) : super.parseExprAtom(...args)
    }

    override checkUnreserved(identifier: Acorn.Identifier): void {
      if (!NAMES.has(identifier.name)) super.checkUnreserved(identifier)
    }
  } as unknown as typeof Acorn.Parser)
}
