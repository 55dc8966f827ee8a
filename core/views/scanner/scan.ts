import { FluteError } from '../../kernel/errors.ts'
import type { SourceText } from '../../kernel/text-file.ts'
import type { Language } from '../language.ts'
import { Cursor } from './cursor.ts'
import { HtmlPosition } from './html-position.ts'
import { scanJavaScript, unclosed } from './javascript.ts'
import { scanDirective } from './scan-directive.ts'
import { scanElement } from './scan-element.ts'
import type { Findings } from './token-tree.ts'
import { createTag, SYNTAX, type Token } from './tokens.ts'

const MARK = /\{\{--|\{\{\{|\{\{|\{!!|<!--|-->|[@<>"']/g
const OUTPUT: Record<string, [closer: string, directive: string]> = {
  '{{': ['}}', SYNTAX.escaped],
  '{{{': ['}}}', SYNTAX.raw],
  '{!!': ['!!}', SYNTAX.raw],
}
/** Past this many, more faults are only noise. */
const MAX_FAULTS = 50

/** Turns a template into Edge's token tree, in one pass. */
export function scan(file: SourceText, language: Language): Findings & { tokens: Token[] } {
  const findings: Findings = { faults: [], strangers: [] }
  const cursor = new Cursor(file, language, findings)
  let complete = false
  try {
    scanUntil(cursor)
    complete = findings.faults.length < MAX_FAULTS
  } catch (error) {
    if (!(error instanceof FluteError)) throw error
    findings.faults.push(error)
  }
  return { tokens: cursor.tree.finish(complete), ...findings }
}

/** Scans to the end of the file, or, in the value of a component's attribute, to its quote. */
function scanUntil(cursor: Cursor, quote?: string): void {
  const { text, file } = cursor
  const start = cursor.at
  const html = new HtmlPosition()
  while (cursor.findings.faults.length < MAX_FAULTS) {
    const found = cursor.match(MARK, cursor.at)
    if (!found) {
      if (quote) throw unclosed(file, start - 1, quote, quote)
      return void cursor.consume(text.length, text.length)
    }
    const { 0: mark, index: at } = found
    cursor.at = at + mark.length

    if (mark === quote) return void cursor.consume(at, at + 1)
    if (mark === '@') scanDirective(cursor, at, html)
    else if (mark === '{{--') skipComment(cursor, at)
    else if (mark in OUTPUT) scanOutput(cursor, at, mark, html)
    else if (!quote && !(mark === '<' && scanElement(cursor, at, html, scanValue))) {
      html.pass(mark, text, at)
    }
  }
}

function scanValue(outer: Cursor, quoteAt: number): { value: Token[]; end: number } {
  const cursor = new Cursor(outer.file, outer.language, outer.findings, quoteAt + 1)
  scanUntil(cursor, outer.text[quoteAt])
  return { value: cursor.tree.finish(true), end: cursor.at }
}

function skipComment(cursor: Cursor, at: number): void {
  const end = cursor.text.indexOf('--}}', at + 4)
  if (end < 0) throw unclosed(cursor.file, at, '{{--', '--}}')
  cursor.consume(at, end + 4, true)
}

function scanOutput(cursor: Cursor, at: number, opener: string, html: HtmlPosition): void {
  const [closer, directive] = OUTPUT[opener]!
  const { source, end } = scanJavaScript(cursor.file, at + opener.length, opener, closer)
  const tag = createTag(cursor.file, directive, at, source, [source])
  const endOfWord = cursor.followsSyntax(at) ? /}/ : /[\w"']/
  tag.unspaced = html.amongAttributes && endOfWord.test(cursor.text.charAt(at - 1))
  cursor.consume(at, end)
  cursor.tree.add(tag)
}
