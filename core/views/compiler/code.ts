import { randomUUID } from 'node:crypto'
import type { EdgeBuffer, Parser } from 'edge-parser'
import type { ErrorDetails, FluteError } from '../../kernel/errors.ts'
import type { SourceText } from '../../kernel/text-file.ts'
import type { Language } from '../language.ts'
import { faultAt, type Snippet, type Tag, type Token } from '../scanner/tokens.ts'
import { Expressions } from './expressions.ts'
import type { Facts, Reference, ReferenceKind } from './facts.ts'
import { literalOf } from './parse.ts'

/** A loop or a switch that `@break` can leave. */
export interface Exit {
  label: string
  loop: boolean
}

/** Stands for `await` until the whole template is known. No template's own text can hold it. */
export const WAIT = `wait${randomUUID()}`

/** Has code leave its text on its frame, so that a caller need not await a render that never waited. */
export const finishing = (js: string, step = ''): string =>
  js.replace(/return \$out;\s*$/, () => `return ($$.finished = $out${step});`)

/** The state of one template's compilation, which all of its `Code` writers share. */
export class Compilation {
  readonly facts: Facts = { references: [] }
  readonly expressions: Expressions
  readonly visited = new Set<Tag>()
  /** Writes what runs after all else in the template. */
  closing?: (code: Code) => void
  exits: Exit[] = []
  /** The blocks around the directive being compiled, outermost first. */
  readonly parents: Tag[] = []
  names = 0

  constructor(
    readonly file: SourceText,
    readonly parser: Parser,
    readonly language: Language,
  ) {
    this.expressions = new Expressions(file, parser, this.facts, language.functions)
  }
}

/** Writes a directive's JavaScript. In that code, `$$` is the `RenderContext`. */
export class Code {
  /** @internal */
  readonly compilation: Compilation
  readonly #buffer: EdgeBuffer

  /** @internal */
  constructor(compilation: Compilation, buffer: EdgeBuffer) {
    this.compilation = compilation
    this.#buffer = buffer
  }

  /** The JavaScript for an expression of the template. An error in it is reported at its place. */
  expression(snippet: Snippet): string {
    const { expressions } = this.compilation
    return this.at(snippet.offset, expressions.print(expressions.resolve(snippet)))
  }

  /** @internal Like `expression`, for a value that is only tested or printed. */
  asked(snippet: Snippet): string {
    const { expressions } = this.compilation
    return this.at(snippet.offset, expressions.print(expressions.resolve(snippet, true)))
  }

  /** @internal Like `expression`, but a variable that stands alone is reported if it is not defined. */
  needed(snippet: Snippet, js = this.expression(snippet)): string {
    const alone = /^[A-Za-z_]\w*$/.test(snippet.text) && /\$state\.|\$\$\.data/.test(js)
    return alone ? `${js} ?? $$.missing("${snippet.text}", ${snippet.offset})` : js
  }

  /** Marks `js` as standing at `offset`. Edge's line variable holds offsets, which give columns. */
  at(offset: number, js: string): string {
    return `($lineNumber = ${offset}, ${js})`
  }

  /** The JavaScript that calls a directive's `run`, by default with the tag's own arguments. */
  run(tag: Tag, args: string[] = this.arguments(tag), directive = tag.name): string {
    return `$$.run(${JSON.stringify(directive)}, [${args.join(', ')}], $lineNumber = ${tag.offset})`
  }

  arguments(tag: Tag): string[] {
    return tag.args.map((snippet) => this.expression(snippet))
  }

  write(statement: string): void {
    this.#buffer.writeStatement(statement, this.compilation.file.file, -1)
  }

  /** Prints the value of `js`: awaited if it is a promise, and escaped unless it is markup. */
  print(js: string, { raw = false } = {}): void {
    const value = `typeof ($value = $$.${raw ? 'raw' : 'escape'}(${js})) === 'string' ? $value : ${WAIT} $value`
    this.#buffer.outputExpression(value, this.compilation.file.file, -1, false)
  }

  /** Writes content in place. Variables that `declare` or the content declare end with it. */
  children(tokens: Token[], declare?: () => void): void {
    const { parser } = this.compilation
    parser.stack.defineScope()
    try {
      declare?.()
      for (const token of tokens) parser.processToken(token, this.#buffer)
    } finally {
      parser.stack.clearScope()
    }
  }

  /** The JavaScript for a `Body` that renders `tokens`. `scope` names its second argument. */
  body(tokens: Token[], scope?: Snippet, finish?: string): string {
    const { compilation } = this
    const buffer = this.#buffer.create(compilation.file.file, { outputVar: '$out' })
    const inner = new Code(compilation, buffer.disableFileAndLineVariables())
    const { exits } = compilation
    compilation.exits = []
    try {
      inner.children(tokens, () => scope && inner.declare(scope, '$scope'))
    } finally {
      compilation.exits = exits
    }
    return `async ($$${scope ? ', $scope' : ''}) => {\n${finish === undefined ? buffer.flush() : finishing(buffer.flush(), finish)}\n}`
  }

  /** Declares a name, or a destructuring pattern, with the value of `js`. */
  declare(pattern: Snippet, js: string): void {
    const { expressions } = this.compilation
    const declaration = expressions.print(expressions.statement('let ', pattern, '= 0'))
    this.write(`${declaration.replace(/0;$/, '')}${this.at(pattern.offset, js)};`)
  }

  /** A name for a variable of the generated code. */
  temporary(): string {
    return `$t${++this.compilation.names}`
  }

  /** The JavaScript for an object of the template's own variables. */
  locals(): string {
    const pairs = [...this.compilation.expressions.locals()].map(
      ([name, local]) => `${name}: ${local}`,
    )
    return `{ ${pairs.join(', ')} }`
  }

  /** The value of an argument that is a plain string. */
  literal(snippet: Snippet | undefined): string | undefined {
    return snippet && literalOf(this.compilation.expressions.read(snippet))
  }

  /** Has `flute check` look up the name in `snippet`, if it is a plain string. */
  mention(kind: ReferenceKind, snippet: Snippet | undefined, more?: Partial<Reference>): void {
    const name = this.literal(snippet)
    if (name === undefined) return
    this.compilation.facts.references.push({ kind, name, offset: snippet!.offset, ...more })
  }

  /** An error to throw, at a tag or an argument. */
  fault({ offset }: { offset: number }, message: string, details?: ErrorDetails): FluteError {
    return faultAt(this.compilation.file, offset, message, details)
  }
}
