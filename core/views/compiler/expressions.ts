import type { Parser } from 'edge-parser'
import type { Expression, ExpressionStatement, Identifier, MemberExpression, Node } from 'estree'
import type { SourceText } from '../../kernel/text-file.ts'
import { faultAt, type Snippet } from '../scanner/tokens.ts'
import { type Facts, NAMING_HELPERS } from './facts.ts'
import { keyOf, keysOf, literalOf, type ParsedSnippet, parseSnippet, walk } from './parse.ts'
import { phpHint } from './php-hints.ts'
import { resolveThis } from './resolve-this.ts'

const UNCHANGED = ['undefined', 'NaN', 'Infinity', '$filename']
const TAKES_CALLBACK = /^(map|flatMap|filter|find|some|every|then)$/
/** Objects that every template has, under names that data often has too. */
const TOOLS = ['state', 'html', 'js', 'z']
const EDGE_VARIABLES = ['$slots', '$props', '$caller']

/**
 * Gives each name in a template's JavaScript its meaning: a variable of the template, or else the
 * view's data. Edge's own pass would let Node's globals win, and knows only part of the language.
 */
export class Expressions {
  readonly #file: SourceText
  readonly #parser: Parser
  readonly #facts: Facts
  readonly #functions: Set<string>
  #declarations = 0

  constructor(file: SourceText, parser: Parser, facts: Facts, functions: Set<string>) {
    this.#functions = functions
    this.#file = file
    this.#parser = parser
    this.#facts = facts
  }

  /** The syntax tree as written. */
  read(snippet: Snippet): Expression {
    return (
      parseSnippet(this.#file, snippet, '(', ')', this.#functions).statement as ExpressionStatement
    ).expression
  }

  /**
   * The syntax tree with its names resolved.
   * @param asked Whether its value is only tested or printed.
   */
  resolve(snippet: Snippet, asked = false): Expression {
    const parsed = parseSnippet(this.#file, snippet, '(', ')', this.#functions)
    this.#resolve(parsed, snippet, asked)
    return (parsed.statement as ExpressionStatement).expression
  }

  /** Resolves a statement, and declares its variables for what follows in the current scope. */
  statement(before: string, snippet: Snippet, after: string): Node {
    const parsed = parseSnippet(this.#file, snippet, before, after, this.#functions)
    this.#resolve(parsed, snippet)
    for (const [name, places] of parsed.declared) {
      const local = this.declare(name)
      for (const identifier of places) identifier.name = local
    }
    return parsed.statement
  }

  /** Each declaration gets a name of its own, so it can hide another but never one of ours. */
  declare(name: string): string {
    const local = `${name}$${++this.#declarations}`
    this.#parser.stack.defineVariable(local)
    return local
  }

  /** The template's variables that are in scope: their names, and their names in the code. */
  locals(): Map<string, string> {
    return new Map(this.#parser.stack.list().map((local) => [local.replace(/\$\d+$/, ''), local]))
  }

  print(node: Node): string {
    const code = this.#parser.utils.stringify(node)
    return node.type === 'SequenceExpression' ? `(${code})` : code
  }

  #resolve(parsed: ParsedSnippet, snippet: Snippet, whollyAsked = false): void {
    const free = new Set<Node>(parsed.free)
    const direct = new Set<Node>()
    const called = new Set<Node>()
    const asked = new Set<Node>(
      whollyAsked ? [(parsed.statement as ExpressionStatement).expression] : [],
    )
    const locals = this.locals()
    walk(parsed.statement, (node) => {
      if (node.type === 'Property') node.shorthand = false
      for (const each of usedAsFunctionOrTarget(node)) direct.add(each)
      for (const each of testedOrPrinted(node)) asked.add(each)
      if (node.type === 'MemberExpression' && isPhpJoin(node, parsed, snippet)) {
        throw faultAt(
          this.#file,
          parsed.offsetOf(node),
          'This dot joins no text: JavaScript uses +.',
          { token: '.', expected: '+', hint: phpHint(snippet.text, this.#functions) },
        )
      }
      if (node.type !== 'CallExpression' || !free.has(node.callee)) return
      called.add(node.callee)
      const helper = (node.callee as Identifier).name
      const kind = locals.has(helper) ? undefined : NAMING_HELPERS.get(helper)
      const [first, values, slots] = node.arguments
      const given = kind === 'component' && slots ? undefined : keysOf(values)
      const name = literalOf(first)
      if (!kind || name === undefined) return
      this.#facts.references.push({ kind, name, offset: parsed.offsetOf(first!), given })
    })
    resolveThis(parsed, this.#facts)
    for (const identifier of free as Set<Identifier>) {
      const { name } = identifier
      if (!locals.has(name) && !called.has(identifier)) this.#noteVariable(name)
      // Otherwise `@if(user)` would be true for a guest, because of the helper user().
      const dataOnly = this.#functions.has(name)
        ? !direct.has(identifier)
        : TOOLS.includes(name) && asked.has(identifier)
      identifier.name =
        locals.get(name) ??
        (dataOnly
          ? `$$.data("${name}")`
          : this.#meaningOf(name, parsed.offsetOf(identifier), snippet))
    }
  }

  #noteVariable(name: string): void {
    const known = (this.#facts.variables ??= [])
    if (!known.includes(name) && !UNCHANGED.includes(name)) known.push(name)
  }

  #meaningOf(name: string, offset: number, snippet: Snippet): string {
    if (UNCHANGED.includes(name)) return name
    if (name === '$context') return '$$.context'
    if (name === '$lineNumber') return String(this.#file.placeAt(offset).line)
    if (name === '$slots') this.#facts.lazySlots = true
    if (/^\$[A-Za-z_]/.test(name) && !EDGE_VARIABLES.includes(name)) {
      const details = {
        token: name,
        expected: name.slice(1),
        hint: phpHint(snippet.text, this.#functions),
      }
      throw faultAt(this.#file, offset, `${name} is a PHP variable.`, details)
    }
    return `$state.${name}`
  }
}

function usedAsFunctionOrTarget(node: Node): Node[] {
  if (node.type === 'AssignmentExpression') return [node.left]
  if (node.type === 'UpdateExpression') return [node.argument]
  if (node.type === 'TaggedTemplateExpression') return [node.tag]
  if (node.type !== 'CallExpression') return []
  const method = node.callee.type === 'MemberExpression' ? keyOf(node.callee.property) : undefined
  return TAKES_CALLBACK.test(method ?? '') ? node.arguments : [node.callee]
}

function testedOrPrinted(node: Node): Node[] {
  if (node.type === 'LogicalExpression') return [node.left, node.right]
  if (node.type === 'BinaryExpression' && node.operator !== 'in') return [node.left, node.right]
  if (node.type === 'UnaryExpression') return [node.argument]
  if (node.type === 'ConditionalExpression') return [node.test]
  return node.type === 'TemplateLiteral' ? node.expressions : []
}

/** `'Hi ' . name` is valid JavaScript, which reads a property of the text. */
function isPhpJoin(
  node: MemberExpression,
  parsed: ParsedSnippet,
  { text, offset }: Snippet,
): boolean {
  const at = parsed.offsetOf(node.property) - offset
  return literalOf(node.object) !== undefined && !node.computed && text.slice(at - 2, at) === '. '
}
