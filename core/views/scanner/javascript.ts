import type { SourceText } from '../../kernel/text-file.ts'
import { faultAt, type Snippet } from './tokens.ts'

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' }
const BEFORE_REGEX = '(,=:[!&|?{;+-*%<>~^'

export interface ScannedJavaScript {
  source: Snippet
  /** The source split at the commas that are outside all brackets. */
  args: Snippet[]
  /** The offset just after the closer. */
  end: number
}

/**
 * Reads JavaScript from `start` up to `closer`, which does not count inside brackets, strings,
 * comments or regular expressions. `opener` is the text just before `start`, for messages.
 */
export function scanJavaScript(
  file: SourceText,
  start: number,
  opener: string,
  closer: string,
): ScannedJavaScript {
  const { text } = file
  const waiting: string[] = []
  const cuts = [start - 1]
  let previous = '('

  for (let at = start; at < text.length; at++) {
    const char = text[at]!
    const inner = waiting.at(-1)
    if (inner === '`') {
      if (char === '\\') at++
      else if (char === '`') waiting.pop()
      else if (text.startsWith('${', at)) {
        waiting.push('}')
        at++
      }
      continue
    }
    if (!inner && text.startsWith(closer, at)) return split(text, [...cuts, at], at + closer.length)

    // An HTML end tag means that the expression was left open, or has JSX in it.
    if (char === '/' && text[at - 1] === '<') break
    if (text.startsWith('//', at)) at = skipPast(text, '\n', at)
    else if (text.startsWith('/*', at)) at = skipPast(text, '*/', at + 2)
    else if (char === '"' || char === "'") at = skipQuoted(file, at)
    else if (char === '/' && BEFORE_REGEX.includes(previous)) at = skipQuoted(file, at)
    else if (char === '`') waiting.push(char)
    else if (char in CLOSERS) waiting.push(CLOSERS[char]!)
    else if (char === ',' && !inner) cuts.push(at)
    else if (')]}'.includes(char) && waiting.pop() !== char) {
      const expected = inner ?? closer
      throw faultAt(file, at, `Found "${char}" where "${expected}" should be.`, {
        token: char,
        expected,
        hint: `Check the brackets after the ${opener} on line ${file.placeAt(start).line}.`,
      })
    }
    if (char.trim()) previous = char
  }
  throw unclosed(file, start - opener.length, opener, closer)
}

export function unclosed(file: SourceText, offset: number, opener: string, closer: string): Error {
  const escape = /^(\{.|@)/.test(opener) ? ` To print it as it is, write @${opener}.` : ''
  const jsx = opener === '{' ? ' It holds JavaScript and no tags: pass markup in a slot.' : ''
  return faultAt(file, offset, `This ${opener} is never closed.`, {
    token: opener,
    expected: closer,
    hint: `Close it with ${closer}.${escape}${jsx}`,
  })
}

function skipPast(text: string, end: string, from: number): number {
  const found = text.indexOf(end, from)
  return found < 0 ? text.length : found + end.length - 1
}

/** The offset of the end of the string or regular expression that starts at `start`. */
function skipQuoted(file: SourceText, start: number): number {
  const { text } = file
  const quote = text[start]!
  let inClass = false
  for (let at = start + 1; at < text.length && text[at] !== '\n'; at++) {
    if (text[at] === '\\') at++
    else if (text[at] === quote && !inClass) return at
    else if (quote === '/' && '[]'.includes(text[at]!)) inClass = text[at] === '['
  }
  const what = quote === '/' ? 'regular expression' : 'string'
  throw faultAt(file, start, `This ${what} is never closed.`, {
    token: quote,
    expected: quote,
    hint: `Add the ${quote} that ends it, or close the expression that stands before it.`,
  })
}

function split(text: string, cuts: number[], end: number): ScannedJavaScript {
  const between = (from: number, to: number): Snippet =>
    trimmed({ text: text.slice(from + 1, to), offset: from + 1 })
  const args = cuts.slice(1).map((cut, index) => between(cuts[index]!, cut))
  if (args.at(-1)!.text === '') args.pop()
  return { source: between(cuts[0]!, cuts.at(-1)!), args, end }
}

export function trimmed({ text, offset }: Snippet): Snippet {
  const rest = text.trimStart()
  return { text: rest.trimEnd(), offset: offset + text.length - rest.length }
}

export function sliceOf({ text, offset }: Snippet, from: number, to?: number): Snippet {
  return trimmed({ text: text.slice(from, to), offset: offset + from })
}
