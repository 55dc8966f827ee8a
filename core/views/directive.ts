import type { Code } from './compiler/code.ts'
import type { ReferenceKind } from './compiler/facts.ts'
import type { RenderContext } from './frame.ts'
import type { Tag } from './scanner/tokens.ts'

/** The least and the most arguments that a directive takes. */
export type Arity = [least: number, most: number]

/** Renders what stands between a block directive and its end. */
export type DirectiveBody = (context: RenderContext, scope?: unknown) => Promise<string>

/**
 * A word of the template language.
 * @example { name: 'money', arguments: [1, 1], run: (cents: number) => (cents / 100).toFixed(2) }
 */
export interface Directive {
  name: string
  /** One or more unless given. With `[0, 0]`, a bracket after the name is plain text. */
  arguments?: Arity
  /** Whether it holds content, up to `@end<name>` or `@end`. */
  block?: boolean | ((argumentCount: number) => boolean)
  /** Other words that end the block. */
  ends?: string[]
  /** Words that divide the block, as `@else` does. */
  branches?: Record<string, Arity>
  /** Whether a line that holds only this directive leaves no trace. True for blocks unless given. */
  silent?: boolean
  /** Whether its content is script or style, where a `<Name>` is no component. */
  code?: boolean
  /** @internal Whether a bracket after a space is plain text. */
  tight?: boolean
  /**
   * Does the work at render time, and returns what to print. It gets the arguments' values; a block
   * gets its `DirectiveBody` first.
   */
  run?(this: RenderContext, ...args: never[]): unknown
  /** Writes the directive's JavaScript, for one that needs more than a call to `run`. */
  compile?(tag: Tag, code: Code): void
  /**
   * @internal It came after the first release, when templates may have had its words as text. So it
   * counts only where it is written whole, and its end and branches count only inside it.
   */
  late?: boolean
  /** @internal Branches that came after the first release, and so are text outside the block. */
  lateBranches?: Record<string, Arity>
  /** @internal For a condition, the JavaScript of its test. */
  test?(tag: Tag, code: Code): string
}

export const arityOf = (directive: Directive): Arity => directive.arguments ?? [1, Infinity]

export const endsOf = (directive: Directive): string[] =>
  directive.block ? [`end${directive.name}`.toLowerCase(), 'end', ...(directive.ends ?? [])] : []

/** A `compile` for a directive whose first argument names something that `flute check` looks up. */
export function callNaming(kind: ReferenceKind): Directive['compile'] {
  return (tag, code) => {
    code.mention(kind, tag.args[0])
    code.print(code.run(tag))
  }
}
