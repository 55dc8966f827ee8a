import { type Arity, arityOf, type Directive, endsOf } from '../directive.ts'
import type { Cursor } from './cursor.ts'
import type { HtmlPosition } from './html-position.ts'
import { scanJavaScript, unclosed } from './javascript.ts'
import { createTag, faultAt, type Tag } from './tokens.ts'
import { isWrittenWhole } from './written-whole.ts'

const NAME = /@(!?)([A-Za-z_]\w*)/y
const ESCAPED = /@(@!?[A-Za-z_]\w*|\{\{|\{!!)/y
const EDGE_COMPONENT = /@(!?)([A-Za-z][\w.]*)\(/y
const BRACKET = /[ \t]*\(/y
const SPACED_VALUE = /\s+=\s*["']/y
const ATTRIBUTE_OR_ADDRESS = /=|[.:/-][A-Za-z]/y

/** Reads what follows an `@`. Where that is no directive, it stays text. */
export function scanDirective(cursor: Cursor, at: number, html: HtmlPosition): void {
  const { text, tree, language } = cursor
  const inCode = html.inCode || tree.inCode
  const escaped = cursor.match(ESCAPED, at)
  if (escaped) {
    cursor.consume(at, at + 1)
    cursor.at = at + escaped[0].length
    return
  }
  const found = cursor.match(NAME, at)
  if (!found) return
  const [written, bang = '', word = ''] = found
  const name = word.toLowerCase()
  const after = at + written.length
  cursor.at = after

  const afterWord = !cursor.followsSyntax(at) && /[\p{L}\p{N}_]/u.test(text.charAt(at - 1))
  const goesOn = cursor.match(ATTRIBUTE_OR_ADDRESS, after) !== null
  const bracket = cursor.match(BRACKET, after) !== null
  const isEmail = afterWord && goesOn && text[after] === '.' && !/^end./.test(name)
  if (text[after] === '=' || isEmail) return
  if (html.amongAttributes && cursor.match(SPACED_VALUE, after)) return

  const open = tree.innermost
  const known = language.directives.get(name)
  const directive = known?.late && !isWrittenWhole(cursor, known, after) ? undefined : known
  const branching = open?.directive && language.branchOf(open.directive, name)
  if (open?.ends.includes(name)) return close(cursor, name, written, at)
  if (branching && !(directive && bracket)) return branch(cursor, name, at, after, branching)
  const inAddress = afterWord || (text[at - 1] === '/' && !cursor.followsSyntax(at))
  if (inAddress && text[after] !== '(') return
  const mayBeComponent = !(directive && bracket) || directive.late
  if (!afterWord && !inCode && mayBeComponent && scanEdgeComponent(cursor, at)) return
  if (goesOn) return

  if (name === 'verbatim') return scanVerbatim(cursor, at, after)
  if (directive) return scanUse(cursor, directive, at, after, bang === '!')
  if (afterWord) return
  if (language.ends.has(name)) return close(cursor, name, written, at)
  if (language.branches.has(name)) return inCode ? undefined : tree.misplaced(written, at)
  if (!inCode) cursor.findings.strangers.push({ name: word, offset: at })
}

function scanUse(
  cursor: Cursor,
  directive: Directive,
  at: number,
  after: number,
  alone: boolean,
): void {
  // In `@js (() => {})() @endjs`, the bracket is the script's.
  const arity: Arity =
    (directive.code || directive.tight) && cursor.text[after] !== '(' ? [0, 0] : arityOf(directive)
  const lacksBrackets = arity[0] > 0 && !cursor.match(BRACKET, after)
  // `@include mixin;` in a sample of Sass, or `@t` in a sentence, is text.
  if (lacksBrackets && (directive.block !== true || cursor.text[after] === ';')) return

  // Blade's `@auth('admin')`: the bracket is printed, and the test is not the one that was meant.
  if (directive.test && arity[1] === 0 && cursor.match(/\(['"]/y, after))
    cursor.findings.strangers.push({ name: `${directive.name}(…)`, offset: at })

  const { tag, end } = readTag(cursor, directive.name.toLowerCase(), at, after, arity)
  const { block } = directive
  const opens = !alone && (typeof block === 'function' ? block(tag.args.length) : block)
  cursor.consumeDirective(at, end, directive.silent ?? Boolean(opens))
  if (!opens) return cursor.tree.add(tag)
  const [opener, closer] = [`@${directive.name}`, `@end${directive.name}`]
  cursor.tree.open({ tag, directive, opener, closer, ends: endsOf(directive) })
}

function readTag(
  cursor: Cursor,
  name: string,
  at: number,
  after: number,
  [least, most]: Arity,
): { tag: Tag; end: number } {
  const { file, text } = cursor
  const bracket = most > 0 ? cursor.match(BRACKET, after) : null
  const start = after + (bracket?.[0].length ?? 0)
  const scanned = bracket ? scanJavaScript(file, start, text.slice(at, start), ')') : undefined
  const tag = createTag(file, name, at, scanned?.source, scanned?.args)

  const count = tag.args.length
  if (count < least || count > most) {
    const written = text.slice(at, after)
    const limit = count < least ? least : most
    const bound = least === most ? '' : count < least ? 'at least ' : 'at most '
    const message = `${written} takes ${bound}${limit} argument${limit === 1 ? '' : 's'}, and has ${count}.`
    const hint = `Write ${written}(…). To print it as it is, write @${written}.`
    cursor.findings.faults.push(faultAt(file, at, message, { token: written, hint }))
    tag.unsound = true
  }
  return { tag, end: scanned?.end ?? after }
}

function branch(cursor: Cursor, name: string, at: number, after: number, arity: Arity): void {
  if (name === 'else' && cursor.match(/ if ?\(/y, after)) {
    const details = {
      token: '@else if',
      expected: '@elseif',
      hint: 'Write it as one word: @elseif(…).',
    }
    cursor.findings.faults.push(faultAt(cursor.file, at, 'There is no "@else if".', details))
  }
  const { tag, end } = readTag(cursor, name, at, after, arity)
  cursor.consumeDirective(at, end, true)
  cursor.tree.branch(tag)
}

function close(cursor: Cursor, name: string, written: string, at: number): void {
  cursor.consumeDirective(at, at + written.length, cursor.tree.innermost?.directive?.silent ?? true)
  cursor.tree.close(name, written, at)
}

function scanVerbatim(cursor: Cursor, at: number, after: number): void {
  const end = cursor.text.indexOf('@endverbatim', after)
  if (end < 0) throw unclosed(cursor.file, at, '@verbatim', '@endverbatim')
  cursor.consume(at, after, true)
  cursor.consume(end, end + '@endverbatim'.length, true)
}

/** Edge calls a component by its file's name: `@!forms.textInput({ name: 'q' })`. */
function scanEdgeComponent(cursor: Cursor, at: number): boolean {
  const [written, bang, path = ''] = cursor.match(EDGE_COMPONENT, at) ?? []
  // With a bang it can be nothing else, so it is then a call even if there is no such component.
  const name = written && (cursor.language.componentForEdgeTag(path) ?? (bang && path))
  const directive = cursor.language.directives.get('component')
  if (!name || !directive) return false

  const { tag, end } = readTag(cursor, 'component', at, at + written.length - 1, [0, 1])
  tag.args.unshift({ text: JSON.stringify(name), offset: at })
  cursor.consumeDirective(at, end, false)
  const ends = ['end', `end${path.toLowerCase()}`]
  if (bang) cursor.tree.add(tag)
  else cursor.tree.open({ tag, directive, opener: `@${path}`, closer: '@end', ends })
  return true
}
