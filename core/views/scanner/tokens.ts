import type * as EdgeLexer from 'edge-lexer'
import type { RawToken, TagToken } from 'edge-lexer/types'
import { type ErrorDetails, FluteError } from '../../kernel/errors.ts'
import type { SourceText } from '../../kernel/text-file.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const edgeLexer = onDemand<typeof EdgeLexer>('edge-lexer')

/** A piece of JavaScript in a template, and its offset in the file. */
export interface Snippet {
  text: string
  offset: number
}

/** An attribute of a component's tag. */
export type Attribute = { offset: number } & (
  | { kind: 'bare'; name: string }
  | { kind: 'text'; name: string; value: Token[] }
  | { kind: 'bound'; name: string; value: Snippet }
  | { kind: 'spread'; value: Snippet }
)

/** One use of a directive: a tag token of Edge's, with what our scanner knows besides. */
export interface Tag extends TagToken {
  /** The directive's or branch's name, in lower case. */
  name: string
  offset: number
  /** All that stands in the brackets, and the same split at its commas. */
  source: Snippet
  args: Snippet[]
  children: Token[]
  branches: Tag[]
  /** The word that ended the block. Undefined for a directive that is no block. */
  end?: string
  /** Set when the scanner has reported a fault in it, so that it is not compiled. */
  unsound?: boolean
  /** @internal For a value in an HTML tag, with no space before it: `<div{{ attributes }}>`. */
  unspaced?: boolean
  /** For a component's or a slot's tag. */
  element?: { name: string; attributes: Attribute[] }
}

export type Token = (RawToken & { offset?: number }) | Tag

/** The directives behind syntax that has no `@`. No template can spell these names. */
export const SYNTAX = {
  escaped: '{{',
  raw: '{!!',
  component: '<component>',
  slot: '<slot>',
  join: '~',
}

/** Whether it prints nothing but white space. */
export const isBlank = (token: Token): boolean =>
  token.type === 'raw' ? token.value.trim() === '' : token.name === SYNTAX.join

export function createTag(
  file: SourceText,
  name: string,
  offset: number,
  source: Snippet = { text: '', offset },
  args: Snippet[] = [],
): Tag {
  const { line, column } = file.placeAt(offset)
  const start = { line, col: column - 1 }
  return {
    type: edgeLexer().TagTypes.TAG,
    filename: file.file,
    loc: { start, end: start },
    properties: { name, jsArg: source.text, selfclosed: false },
    name,
    offset,
    source,
    args,
    children: [],
    branches: [],
  }
}

export function faultAt(
  file: SourceText,
  offset: number,
  message: string,
  details: ErrorDetails = {},
  code = 'E_TEMPLATE_SYNTAX',
): FluteError {
  return new FluteError(code, message, {
    ...details,
    place: file.placeAt(offset),
    source: file.text,
  })
}
