import type * as EdgeParser from 'edge-parser'
import type { ParserTagDefinitionContract } from 'edge-parser/types'
import { FluteError, messageOf } from '../../kernel/errors.ts'
import type { SourceText } from '../../kernel/text-file.ts'
import type { Directive } from '../directive.ts'
import type { Language } from '../language.ts'
import { scan } from '../scanner/scan.ts'
import { faultAt, type Tag } from '../scanner/tokens.ts'
import { Code, Compilation, finishing, WAIT } from './code.ts'
import type { Facts } from './facts.ts'
import { dropOpeningSpace } from './opening-space.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const edgeParser = onDemand<typeof EdgeParser>('edge-parser')

export interface Compiled {
  /** A script whose value is `{ facts, render }`. It is of no use if there are faults. */
  script: string
  facts: Facts
  /** In the order in which they stand in the file. */
  faults: FluteError[]
}

/** Compiles a template with Edge's parser, in which each of our directives is a tag. */
export function compile(file: SourceText, language: Language): Compiled & { directives: string[] } {
  const { EdgeBuffer, Parser, Stack } = edgeParser()
  const { tokens, faults } = scan(file, language)
  dropOpeningSpace(tokens, file, language)
  const tags: Record<string, ParserTagDefinitionContract> = Object.create(null)
  const parser = new Parser(tags, new Stack(), {
    async: true,
    statePropertyName: '$state',
    escapeCallPath: ['$$', 'escape'],
  })
  const compilation = new Compilation(file, parser, language)
  for (const [name, directive] of language.directives.all) {
    tags[name] = {
      block: Boolean(directive.block),
      seekable: true,
      compile(_, buffer, token) {
        compileTag(directive, token as Tag, new Code(compilation, buffer), faults)
      },
    }
  }

  const buffer = new EdgeBuffer(file.file, {
    outputVar: '$out',
    rethrowCallPath: ['$$', 'rethrow'],
  })
  const code = new Code(compilation, buffer)
  parser.stack.defineScope()
  for (const token of tokens) parser.processToken(token, buffer)
  compilation.closing?.(code)

  const { facts } = compilation
  const render = renderMethod(finishing(buffer.flush()))
  faults.sort((a, b) => a.place!.line! - b.place!.line! || a.place!.column! - b.place!.column!)
  const script = `({\nfacts: ${JSON.stringify(facts)},\n${render},\n})\n`
  return { script, facts, faults, directives: [...compilation.visited].map(({ name }) => name) }
}

/** Code that waits for nothing but what it prints becomes a generator, since an async function always costs a promise. */
function renderMethod(js: string): string {
  const [head, wait] = /\b(async|await)\b/.test(js) ? ['async ', 'await'] : ['*', 'yield']
  return `${head}render($$, $state) {\n'use strict';\nlet $value, $layout;\n${js.replaceAll(WAIT, wait)}\n}`
}

/** A fault in a tag is noted, and its content is still compiled, to find the faults there too. */
function compileTag(directive: Directive, tag: Tag, code: Code, faults: FluteError[]): void {
  const { parents, file, exits, visited } = code.compilation
  if (faults.length > 0 && visited.has(tag)) return
  visited.add(tag)
  parents.push(tag)
  let sound = !tag.unsound && !tag.branches.some((branch) => branch.unsound)
  try {
    if (sound) (directive.compile ?? compileCall)(tag, code)
  } catch (cause) {
    sound = false
    const located = cause instanceof FluteError && cause.place?.file === file.file
    faults.push(located ? cause : faultAt(file, tag.offset, messageOf(cause), { cause }))
  }
  if (!sound) {
    code.compilation.exits = [...exits, { label: 'unsound', loop: true }]
    for (const { children } of [tag, ...tag.branches]) code.children(children)
    code.compilation.exits = exits
  }
  parents.pop()
}

function compileCall(tag: Tag, code: Code): void {
  const args = code.arguments(tag)
  code.print(code.run(tag, tag.end ? [code.body(tag.children), ...args] : args))
}
