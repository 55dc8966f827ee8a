import { SourceMap, type SourceMapping } from 'node:module'
import type * as Acorn from 'acorn'
import type * as EslintScope from 'eslint-scope'
import type { Expression, Node, Program } from 'estree'
import { LRUCache } from 'lru-cache'
import type { Place } from '../../kernel/errors.ts'
import { stampOf } from '../../kernel/files.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { readText } from '../../kernel/text-file.ts'

const eslintScope = onDemand<typeof EslintScope>('eslint-scope')
const acorn = onDemand<typeof Acorn>('acorn')

/** What a JSX element calls in the tree. */
export const JSX = '__jsx'
const SYNTAX = { ecmaVersion: 'latest', sourceType: 'module', ranges: true } as const

export type NodeOf<Type extends Node['type']> = Node & { type: Type }
export type Variable = EslintScope.Variable

const homes = new WeakMap<Node, { source: Source; parent?: Node }>()
export const sourceOf = (node: Node): Source => homes.get(node)!.source
export const parentOf = (node: Node): Node | undefined => homes.get(node)?.parent

/** One file of a module or a theme, as a tree of JavaScript whose nodes know their places. */
export class Source {
  readonly program: Program
  /** The variables of its top level, imports among them. */
  readonly variables: Variable[]
  readonly #code: string
  readonly #map: string
  readonly #decorators = new Map<number, Expression[]>()
  readonly #byType = new Map<string, Node[]>()
  readonly #meanings = new Map<object, Variable>()

  constructor(
    readonly file: string,
    readonly text: string,
    { code, map }: { code: string; map: string },
  ) {
    this.#code = code
    this.#map = map
    this.program = parserFor(this.#decorators).parse(code, SYNTAX) as Program
    this.#index(this.program)
    const { scopes } = eslintScope().analyze(this.program, {
      ecmaVersion: 2024,
      sourceType: 'module',
    })
    for (const variable of scopes.flatMap(({ variables }) => variables))
      for (const name of [...variable.identifiers, ...usesOf(variable)])
        if (!this.#meanings.has(name)) this.#meanings.set(name, variable)
    this.variables = scopes.find(({ type }) => type === 'module')!.variables
  }

  all<Type extends Node['type']>(...types: Type[]): NodeOf<Type>[] {
    return types.flatMap((type) => this.#byType.get(type) ?? []) as NodeOf<Type>[]
  }

  variableOf(name: Node): Variable | undefined {
    return this.#meanings.get(name)
  }

  decoratorsOf(node: Node): Expression[] {
    const parent = parentOf(node)
    const starts = parent?.type.startsWith('Export') ? [parent, node] : [node]
    return starts.flatMap(({ range }) => this.#decorators.get(range![0]) ?? [])
  }

  placeOf(node: Node): Required<Place> {
    const before = this.#code.slice(0, node.range![0]).split('\n')
    const { originalLine = 0, originalColumn = 0 } = new SourceMap(JSON.parse(this.#map)).findEntry(
      before.length - 1,
      before.at(-1)!.length,
    ) as Partial<SourceMapping>
    return { file: this.file, line: originalLine + 1, column: originalColumn + 1 }
  }

  #index(node: Node, parent?: Node): void {
    homes.set(node, { source: this, parent })
    if (!this.#byType.has(node.type)) this.#byType.set(node.type, [])
    this.#byType.get(node.type)!.push(node)
    for (const child of Object.values(node).flat())
      if (typeof child?.type === 'string') this.#index(child, node)
  }
}

/** Where a variable is read. */
export function usesOf({ references }: Variable): Node[] {
  return references.filter((each) => each.isRead()).map(({ identifier }) => identifier as Node)
}

/** Acorn knows no decorators, so they are passed over like comments, and kept by the place of what follows. */
function parserFor(decorators: Map<number, Expression[]>): typeof Acorn.Parser {
  const Base = acorn().Parser as unknown as new () => {
    input: string
    pos: number
    skipSpace(): void
  }
  const Parser = class extends Base {
    override skipSpace(): void {
      const found: Expression[] = []
      for (super.skipSpace(); this.input[this.pos] === '@'; super.skipSpace()) {
        const decorator = Parser.parseExpressionAt(this.input, this.pos + 1, SYNTAX)
        found.push(decorator as Expression)
        this.pos = decorator.end
      }
      if (found.length > 0) decorators.set(this.pos, found)
    }
  } as unknown as typeof Acorn.Parser
  return Parser
}

const kept = new LRUCache<string, { stamp: string; source?: Source }>({ max: 2000 })

/** Undefined for a file that does not parse, which is for its loading to report. */
export async function readSource(file: string): Promise<Source | undefined> {
  const stamp = stampOf(file)
  if (kept.get(file)?.stamp !== stamp)
    kept.set(file, { stamp, source: await parse(file).catch(() => undefined) })
  return kept.get(file)?.source
}

async function parse(file: string): Promise<Source> {
  const { transform } = await import('esbuild')
  const text = readText(file)
  const output = await transform(text, {
    loader: file.endsWith('x') ? 'tsx' : 'ts',
    jsxFactory: JSX,
    jsxFragment: JSX,
    sourcemap: 'external',
    sourcesContent: false,
  })
  return new Source(file, text, output)
}
