import type * as EslintScope from 'eslint-scope'
import type { Identifier, Node, Program, Statement } from 'estree'
import type { SourceText } from '../../kernel/text-file.ts'
import { faultAt, type Snippet } from '../scanner/tokens.ts'
import { parserWithKeywordNames } from './keyword-names.ts'
import { filterHint, operatorHint, phpHint } from './php-hints.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const eslintScope = onDemand<typeof EslintScope>('eslint-scope')

export interface ParsedSnippet {
  statement: Statement
  /** Uses of names that the snippet does not declare. */
  free: Identifier[]
  /** The names that its statement declares, each with every place where it stands. */
  declared: Map<string, Identifier[]>
  offsetOf(node: Node): number
}

/** Parses a snippet as the statement that it makes between `before` and `after`. */
export function parseSnippet(
  file: SourceText,
  snippet: Snippet,
  before: string,
  after: string,
  helpers: Set<string>,
): ParsedSnippet {
  const { text, offset } = snippet
  const offsetAt = (position: number): number =>
    offset + Math.max(0, Math.min(text.length, position - before.length))
  const fail = (position: number, message: string): Error =>
    faultAt(file, offsetAt(position), message, {
      token: /^([\w$]+|\S)/.exec(text.slice(offsetAt(position) - offset))?.[0],
      hint:
        phpHint(text, helpers) ??
        filterHint(text) ??
        operatorHint(text) ??
        'This must be JavaScript. Check its brackets, quotes and commas.',
    })
  if (text === '') throw fail(0, 'An expression is missing here.')

  let program: Program
  let scopes: ReturnType<typeof EslintScope.analyze>
  try {
    const options = { ecmaVersion: 2024, sourceType: 'module', ranges: true } as const
    program = parserWithKeywordNames().parse(`${before}${text}\n${after}`, options) as Program
    scopes = eslintScope().analyze(program, { ecmaVersion: 2024, sourceType: 'module' })
  } catch (error) {
    const { pos, message } = error as { pos?: number; message: string }
    if (pos === undefined) throw fail(0, 'This expression is nested too deeply.')
    const early = pos > before.length + text.length
    throw fail(
      pos,
      early ? 'This expression ends too soon.' : `${message.replace(/ \(\d+:\d+\)$/, '')}.`,
    )
  }
  const [statement, extra] = program.body
  if (extra) throw fail(extra.range![0], 'Only one expression can stand here.')

  const own = scopes.scopes.filter(({ type }) => type === 'module' || type === 'for')
  const variables = own
    .filter(({ block }) => block === program || block === statement)
    .flatMap((scope) => scope.variables)
  return {
    statement: statement as Statement,
    free: scopes.globalScope!.through.map(({ identifier }) => identifier as Identifier),
    declared: new Map(
      variables.map(({ name, identifiers, references }) => [
        name,
        [...identifiers, ...references.map(({ identifier }) => identifier)] as Identifier[],
      ]),
    ),
    offsetOf: (node) => offsetAt(node.range![0]),
  }
}

export function walk(node: Node, visit: (node: Node) => void): void {
  visit(node)
  for (const child of Object.values(node).flat()) {
    if (typeof child?.type === 'string') walk(child, visit)
  }
}

export function literalOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  const plain = node?.type === 'TemplateLiteral' && node.expressions.length === 0
  return plain ? (node.quasis[0]!.value.cooked ?? undefined) : undefined
}

/** The keys of an object literal; undefined when they cannot all be known without running it. */
export function keysOf(node: Node | undefined): string[] | undefined {
  if (!node) return []
  if (node.type !== 'ObjectExpression') return undefined
  const keys = node.properties.map((each) =>
    each.type === 'Property' && !each.computed ? keyOf(each.key) : undefined,
  )
  return keys.every((key) => key !== undefined) ? keys : undefined
}

export function keyOf(key: Node): string | undefined {
  return key.type === 'Identifier' ? key.name : literalOf(key)
}
