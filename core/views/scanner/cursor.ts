import type { SourceText } from '../../kernel/text-file.ts'
import type { Language } from '../language.ts'
import { type Findings, TokenTree } from './token-tree.ts'
import { createTag, SYNTAX } from './tokens.ts'

const REST_OF_LINE = /[ \t]*(\r\n|\r|\n|$)/y
const SWALLOWED_LINE_END = /~(\r\n|\r|\n|$)/y

/** The scanner's place in a template, and the tree that it has built up to there. */
export class Cursor {
  readonly text: string
  readonly tree: TokenTree
  /** Where the text that has not been added to the tree yet begins. */
  #pending: number
  /** Whether that text goes on with the last line that was printed. */
  #joins = false

  constructor(
    readonly file: SourceText,
    readonly language: Language,
    readonly findings: Findings,
    public at = 0,
  ) {
    this.text = file.text
    this.tree = new TokenTree(file, findings)
    this.#pending = at
  }

  followsSyntax(at: number): boolean {
    return at === this.#pending
  }

  match(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at
    return pattern.exec(this.text)
  }

  /** Passes over syntax. If it is `silent` and alone on its line, the line goes with it. */
  consume(start: number, end: number, silent = false): { startsLine: boolean } {
    const swallowed = silent && this.match(SWALLOWED_LINE_END, end)
    let lineStart = start
    while (lineStart > this.#pending && ' \t'.includes(this.text[lineStart - 1]!)) lineStart--
    const first = lineStart === 0 || '\r\n'.includes(this.text[lineStart - 1]!)
    const rest = swallowed || (silent && first && this.match(REST_OF_LINE, end))

    if (this.#joins) this.tree.add(createTag(this.file, SYNTAX.join, this.#pending))
    this.#joins = false
    this.tree.text(this.text.slice(this.#pending, rest && first ? lineStart : start), this.#pending)
    this.at = this.#pending = end + (rest ? rest[0].length : 0)
    return { startsLine: first }
  }

  /** Passes over a directive, which Edge lets swallow the end of its line with a `~`. */
  consumeDirective(start: number, end: number, silent: boolean): void {
    const tilde = this.match(SWALLOWED_LINE_END, end) !== null
    const { startsLine } = this.consume(start, end, silent || tilde)
    // Such a line would leave no trace anyway, so the break to swallow is the one before it.
    this.#joins = tilde && silent && startsLine
  }
}
