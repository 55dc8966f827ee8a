import type { Node } from 'estree'
import { propName } from '../../components/component-call.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { SourceText } from '../../kernel/text-file.ts'
import { literalOf, type ParsedSnippet, parseSnippet, walk } from '../../views/compiler/parse.ts'
import type { Language } from '../../views/language.ts'
import { scan } from '../../views/scanner/scan.ts'
import type { Findings } from '../../views/scanner/token-tree.ts'
import { type Snippet, SYNTAX, type Tag, type Token } from '../../views/scanner/tokens.ts'

const LOOP = /^(foreach|forelse|each)$/
const DECLARES = /^(let|set|props|aware|for|foreach|forelse|each|slot)$/
/** A word that is neither called, nor a member or the owner of one, nor a filter. */
const PLAIN_WORD = /(?<![\w$.]|[^|]\|\s*)[A-Za-z_][\w$]*(?![\w$]|\s*[(.])/g
const PUSH = /^(push|prepend)(once)?(to|if)?$|^elsepush(if)?$/
const INLINE_STACKS: Record<string, string> = { css: 'styles', js: 'scripts' }

export interface Expression extends ParsedSnippet {
  root: Node
  tag: Tag
  /** It stands between `@js` and `@endjs`. */
  inScript: boolean
}

/** A name that a directive is given. Undefined if only a render can tell it. */
export interface Named {
  name?: string
  offset: number
}

/** What a template says, read from its own text and not from what it compiles to. */
export class Outline {
  readonly tags: Tag[] = []
  /** What it prints as written. */
  readonly texts: Snippet[] = []
  readonly expressions: Expression[] = []
  readonly strangers: Findings['strangers']
  /** The variables that it reads. */
  readonly reads = new Set<string>()
  /** The words that may be its own variables, and those that it may hand to other templates. */
  readonly declared = new Set<string>()
  readonly handed = new Set<string>()
  readonly #roots = new Map<Snippet, Node>()
  readonly #language: Language

  constructor(
    readonly source: SourceText,
    language: Language,
  ) {
    this.#language = language
    const { tokens, strangers } = scan(source, language)
    this.strangers = strangers
    this.#read(tokens, false)
  }

  /** What each use of some directives has as its first argument. */
  named(directives: RegExp): Named[] {
    return this.tags
      .filter(({ name }) => directives.test(name))
      .map((tag) => ({ name: this.literal(tag.args[0]), offset: tag.offset }))
  }

  get hasLoop(): boolean {
    return this.tags.some(({ name }) => LOOP.test(name))
  }

  get pushes(): Named[] {
    return this.tags.flatMap(({ name, args, offset, end }): Named | [] => {
      if (PUSH.test(name)) return { name: this.literal(args[name.endsWith('if') ? 1 : 0]), offset }
      return end && Object.hasOwn(INLINE_STACKS, name) ? { name: INLINE_STACKS[name], offset } : []
    })
  }

  /** The names that it calls. */
  get calls(): string[] {
    const calls: string[] = []
    for (const { root } of this.expressions) {
      walk(root, (node) => {
        if (node.type === 'CallExpression' && node.callee.type === 'Identifier')
          calls.push(node.callee.name)
      })
    }
    return calls
  }

  literal(snippet: Snippet | undefined): string | undefined {
    return literalOf(snippet && this.#roots.get(snippet))
  }

  /** Undefined for what is no expression. The compiler reports that where it is a fault. */
  parse(snippet: Snippet): (ParsedSnippet & { root: Node }) | undefined {
    try {
      const parsed = parseSnippet(this.source, snippet, '(', ')', this.#language.functions)
      const { statement } = parsed
      return { ...parsed, root: 'expression' in statement ? statement.expression : statement }
    } catch (error) {
      if (error instanceof FluteError) return undefined
      throw error
    }
  }

  #read(tokens: Token[], inScript: boolean): void {
    for (const token of tokens) {
      if (token.type === 'raw') {
        if (token.offset !== undefined) this.texts.push({ text: token.value, offset: token.offset })
        continue
      }
      this.tags.push(token)
      for (const snippet of snippetsOf(token)) this.#readSnippet(snippet, token, inScript)
      for (const attribute of token.element?.attributes ?? []) {
        if (attribute.kind !== 'spread') this.handed.add(propName(attribute.name))
        if (attribute.kind === 'text') this.#read(attribute.value, inScript)
      }
      this.#read([...token.children, ...token.branches], inScript || token.name === 'js')
    }
  }

  #readSnippet(snippet: Snippet, tag: Tag, inScript: boolean): void {
    const parsed = this.parse(LOOP.test(tag.name) ? listOf(snippet, tag) : snippet)
    if (parsed) {
      this.expressions.push({ ...parsed, tag, inScript })
      this.#roots.set(snippet, parsed.root)
    }
    const isOutput = tag.name === SYNTAX.escaped || tag.name === SYNTAX.raw
    const looped = LOOP.test(tag.name) ? parsed?.free.map(({ name }) => name) : undefined
    for (const word of snippet.text.match(PLAIN_WORD) ?? []) {
      if (DECLARES.test(tag.name) && !looped?.includes(word)) this.declared.add(word)
      if (!isOutput || snippet.text.includes('{')) this.handed.add(word)
    }
    // What cannot be parsed by itself, such as the head of a `@for`, may read any of its words.
    const reads = parsed?.free.map(({ name }) => name) ?? snippet.text.match(/[\w$]+/g) ?? []
    for (const name of reads) this.reads.add(name)
  }
}

function snippetsOf({ name, source, args, element }: Tag): Snippet[] {
  if (LOOP.test(name)) return [source]
  const attributes = element?.attributes ?? []
  return [
    ...args,
    ...attributes.flatMap((each) =>
      each.kind === 'bound' || each.kind === 'spread' ? each.value : [],
    ),
  ]
}

/** What a loop runs over. */
function listOf({ text, offset }: Snippet, { name }: Tag): Snippet {
  if (name !== 'each') return { text: text.replace(/\sas\s(?![^]*\sas\s)[^]*/, ''), offset }
  const start = /\sin\s/.exec(text)
  const from = start ? start.index + start[0].length : 0
  return { text: text.slice(from), offset: offset + from }
}
