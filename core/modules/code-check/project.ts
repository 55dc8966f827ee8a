import path from 'node:path'
import type { Node } from 'estree'
import { isFile } from '../../kernel/files.ts'
import { parentOf, type Source, sourceOf, type Variable } from './source.ts'
import { type ClassNode, isClass, nameOf, stringOf } from './syntax.ts'

const FLUTE = 'flute-cms'
/** Names may be defined by one another in a ring. */
const MOST_STEPS = 20

/** What a name stands for: a node of the site's code, or the name of an export of Flute. */
type Meaning = Node | string | undefined

/** The site's own code, in which a name can be followed from file to file. */
export class Project {
  readonly #exports = new Map<Source, Map<string, Node>>()
  readonly #targets = new Map<Node, string | undefined>()

  constructor(readonly sources: Map<string, Source>) {}

  /** The file that an import's path leads to. */
  fileAt(specifier: Node): string | undefined {
    const written = stringOf(specifier)
    if (!written?.startsWith('.')) return undefined
    if (!this.#targets.has(specifier)) {
      const file = path.resolve(path.dirname(sourceOf(specifier).file), written)
      const stem = file.replace(/\.js$/, '')
      const candidates = [file, `${stem}.ts`, `${stem}.tsx`, `${file}.js`, `${file}/index.ts`]
      this.#targets.set(specifier, candidates.find(isFile))
    }
    return this.#targets.get(specifier)
  }

  /** The class, function or expression that a node comes to, through constants and imports. */
  valueOf(node?: Node | null): Node | undefined {
    const meaning = this.#follow(node, 0)
    return typeof meaning === 'string' ? undefined : meaning
  }

  /** The export of Flute that a node comes to. */
  fluteName(node?: Node | null): string | undefined {
    const meaning = this.#follow(node, 0)
    return typeof meaning === 'string' ? meaning : undefined
  }

  /** The function of Flute whose call a node comes to. */
  makerOf(node?: Node | null): string | undefined {
    const value = this.valueOf(node)
    return value?.type === 'CallExpression' ? this.fluteName(value.callee) : undefined
  }

  /** A class, and then its ancestors as far as they are the site's own. */
  lineOf(type: ClassNode): ClassNode[] {
    const line = new Set([type])
    for (const { superClass } of line) {
      const parent = this.valueOf(superClass)
      if (isClass(parent)) line.add(parent)
    }
    return [...line]
  }

  /** The class of Flute that a class descends from. */
  baseOf(type: ClassNode): string | undefined {
    return this.fluteName(this.lineOf(type).at(-1)!.superClass)
  }

  /** What a file exports of its own, by name. */
  exportsOf(source: Source): Map<string, Node> {
    const known = this.#exports.get(source)
    if (known) return known
    const exports = new Map<string, Node>()
    this.#exports.set(source, exports)
    for (const { declaration } of source.all('ExportDefaultDeclaration'))
      exports.set('default', declaration as Node)
    for (const { declaration, specifiers, source: from } of source.all('ExportNamedDeclaration')) {
      if (from) continue
      for (const { exported, local } of specifiers) exports.set(nameOf(exported)!, local)
      const declared =
        declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration]
      for (const each of declared)
        if (each?.id.type === 'Identifier') exports.set(each.id.name, each.id)
    }
    return exports
  }

  #follow(node: Node | null | undefined, steps: number): Meaning {
    if (!node || steps > MOST_STEPS) return undefined
    if (node.type === 'ChainExpression') return this.#follow(node.expression, steps)
    if (node.type !== 'Identifier') return node
    const variable = sourceOf(node).variableOf(node)
    return variable && this.#definitionOf(variable, steps + 1)
  }

  #definitionOf({ defs: [definition], references }: Variable, steps: number): Meaning {
    const node = definition?.node as Node | undefined
    if (!node || definition!.type === 'Parameter') return undefined
    if (node.type === 'VariableDeclarator') {
      const isConstant = references.filter((each) => each.isWrite()).length === 1
      return isConstant && node.id.type === 'Identifier'
        ? this.#follow(node.init, steps)
        : undefined
    }
    const statement = parentOf(node)
    if (statement?.type !== 'ImportDeclaration') return node
    if (node.type === 'ImportNamespaceSpecifier') return undefined
    const name = node.type === 'ImportSpecifier' ? nameOf(node.imported)! : 'default'
    if (statement.source.value === FLUTE) return name
    const from = this.sources.get(this.fileAt(statement.source) ?? '')
    return from && this.#follow(this.exportsOf(from).get(name), steps)
  }
}

export const importsFlute = (source: Source): boolean =>
  source.all('ImportDeclaration').some((statement) => statement.source.value === FLUTE)
