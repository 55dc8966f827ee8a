import { camelCase } from 'change-case'
import type { Cursor } from './cursor.ts'
import { scanJavaScript, sliceOf, trimmed, unclosed } from './javascript.ts'
import { type Attribute, faultAt, type Token } from './tokens.ts'

export type ValueScanner = (cursor: Cursor, quoteAt: number) => { value: Token[]; end: number }
type Scanned = [attribute: Attribute, end: number]

const SPACE = /\s*/y
const NAME = /[^\s"'<>/={}()]+/y
const UNQUOTED = /(?:[^\s"'<>/]|\/(?!>))+/y
const AS_ATTRIBUTE = /^@(class|style|checked|selected|disabled|readonly|required)$/

/** Reads the attributes of the component's tag that starts at `start`, up to its `>` or `/>`. */
export function scanAttributes(
  cursor: Cursor,
  start: number,
  opener: string,
  scanValue: ValueScanner,
): { attributes: Attribute[]; end: number; alone: boolean } {
  const { text, file } = cursor
  const attributes: Attribute[] = []
  for (let at = start + opener.length; ;) {
    at += cursor.match(SPACE, at)![0].length
    if (text[at] === '>') return { attributes, end: at + 1, alone: false }
    if (text.startsWith('/>', at)) return { attributes, end: at + 2, alone: true }
    if (at >= text.length || text[at] === '<') throw unclosed(file, start, opener, '>')

    if (text.startsWith('{{--', at)) {
      const end = text.indexOf('--}}', at)
      if (end < 0) throw unclosed(file, at, '{{--', '--}}')
      at = end + 4
      continue
    }
    const [attribute, end] = text[at] === '{' ? braced(cursor, at) : named(cursor, at, scanValue)
    attributes.push(attribute)
    at = end
  }
}

/** `{type}`, `{...rest}`, and Blade's `{{ attributes }}`. */
function braced({ file, text }: Cursor, offset: number): Scanned {
  if (text.startsWith('{{', offset)) {
    const { source, end } = scanJavaScript(file, offset + 2, '{{', '}}')
    return [{ kind: 'spread', offset, value: source }, end]
  }
  const { source, end } = scanJavaScript(file, offset + 1, '{', '}')
  if (source.text.startsWith('...'))
    return [{ kind: 'spread', offset, value: sliceOf(source, 3) }, end]
  if (/^[\w$]+$/.test(source.text))
    return [{ kind: 'bound', offset, name: source.text, value: source }, end]
  throw faultAt(file, offset, 'This value has no name.', {
    hint: `Write name={${source.text}}, or {...${source.text}} to pass each of its properties.`,
  })
}

function named(cursor: Cursor, offset: number, scanValue: ValueScanner): Scanned {
  const { text, file } = cursor
  const written = cursor.match(NAME, offset)?.[0]
  if (!written) {
    const details = { token: text[offset], hint: 'Check the quotes of the attribute before it.' }
    throw faultAt(
      file,
      offset,
      `Found ${text[offset]} where an attribute's name should be.`,
      details,
    )
  }
  const after = offset + written.length
  if (written.startsWith('@') && cursor.match(/[ \t]*\(/y, after))
    return directive(cursor, offset, written)

  const bound = /^:(?!:)/.test(written)
  const name = written.replace(/^:/, '').replace(/^className$/, 'class')
  const equals = cursor.match(/\s*=\s*/y, after)
  if (!equals) {
    if (!bound) return [{ kind: 'bare', offset, name }, after]
    const short = name.replace(/^\$/, '')
    return [
      { kind: 'bound', offset, name: short, value: { text: camelCase(short), offset } },
      after,
    ]
  }

  const at = after + equals[0].length
  if (text[at] === '{') {
    const { source, end } = scanJavaScript(file, at + 1, '{', '}')
    return [{ kind: 'bound', offset, name, value: source }, end]
  }
  const quoted = text[at] === '"' || text[at] === "'"
  if (quoted && !bound) {
    const { value, end } = scanValue(cursor, at)
    return [{ kind: 'text', offset, name, value }, end]
  }

  const [from, to] = quoted
    ? [at + 1, text.indexOf(text[at]!, at + 1)]
    : [at, at + (cursor.match(UNQUOTED, at)?.[0].length ?? 0)]
  if (to < 0) throw unclosed(file, at, text[at]!, text[at]!)
  const value = text.slice(from, to)
  const end = quoted ? to + 1 : to
  if (bound)
    return [{ kind: 'bound', offset, name, value: trimmed({ text: value, offset: from }) }, end]
  const { line } = file.placeAt(from)
  return [
    { kind: 'text', offset, name, value: [{ type: 'raw', value, line, filename: file.file }] },
    end,
  ]
}

function directive({ file, text }: Cursor, offset: number, written: string): Scanned {
  const name = AS_ATTRIBUTE.exec(written)?.[1]
  if (!name) {
    throw faultAt(file, offset, `${written} cannot stand between a component's attributes.`, {
      token: written,
      hint: 'Bind the attribute instead, as in :disabled="condition". False and null leave it out.',
    })
  }
  const start = text.indexOf('(', offset) + 1
  const { source, end } = scanJavaScript(file, start, text.slice(offset, start), ')')
  const flag = name !== 'class' && name !== 'style'
  const value = flag ? { text: `!!(${source.text})`, offset: source.offset - 3 } : source
  return [{ kind: 'bound', offset, name, value }, end]
}
