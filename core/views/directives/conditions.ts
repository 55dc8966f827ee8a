import type { Node } from 'estree'
import { isCollection } from '../../database/entity-state.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import type { Code } from '../compiler/code.ts'
import type { Arity, Directive } from '../directive.ts'
import type { Snippet, Tag } from '../scanner/tokens.ts'

type Test = (tag: Tag, code: Code) => string

export function conditional(name: string, arity: Arity, test: Test): Directive {
  return {
    name,
    arguments: arity,
    block: true,
    ends: ['endif'],
    branches: { elseif: [1, 1], else: [0, 0] },
    test,
    compile(tag, code) {
      code.write(`if (${test(tag, code)}) {`)
      code.children(tag.children)
      tag.branches.forEach((branch, index) => {
        if (tag.branches[index - 1]?.name === 'else') {
          throw code.fault(branch, `This @${branch.name} comes after the @else.`, {
            hint: 'Make @else the last branch.',
          })
        }
        const check = code.compilation.language.directives.get(branch.name.slice(4))?.test
        code.write(check ? `} else if (${check(branch, code)}) {` : '} else {')
        code.children(branch.children)
      })
      code.write('}')
    },
  }
}

/**
 * A directive that works like `@if`, with `@else`, `@elseif` and `@else<name>`.
 * @example this.addDirective(condition('weekend', () => new Date().getDay() % 6 === 0))
 */
export function condition(
  name: string,
  test: NonNullable<Directive['run']>,
  arity: Arity = [0, Infinity],
): Directive {
  const call: Test = (tag, code) => `await ${code.run(tag, undefined, name.toLowerCase())}`
  return { ...conditional(name, arity, call), run: test }
}

const truthy: Test = (tag, code) => code.asked(tag.args[0]!)

/** An expression in which `a.b.c` gives undefined, and no error, when `a` or `b` is absent. */
function forgiving(snippet: Snippet, code: Code): string {
  const { expressions } = code.compilation
  const tree = expressions.resolve(snippet, true)
  for (let node: Node = tree; node.type === 'MemberExpression'; node = node.object)
    node.optional = true
  return code.at(snippet.offset, expressions.print(tree))
}

function isEmpty(value: unknown): boolean | Promise<boolean> {
  if (isCollection(value)) return value.loadItems().then(isEmpty)
  if (typeof value !== 'object' || value === null) return !value
  if ('isEmpty' in value && typeof value.isEmpty === 'function') return value.isEmpty()
  if (Symbol.iterator in value) {
    return (value as Iterable<unknown>)[Symbol.iterator]().next().done === true
  }
  return isPlainObject(value) && Object.keys(value).length === 0
}

export const CONDITION_DIRECTIVES: Directive[] = [
  conditional('if', [1, 1], truthy),
  conditional('unless', [1, 1], (tag, code) => `!${truthy(tag, code)}`),
  conditional('isset', [1, Infinity], (tag, code) =>
    tag.args.map((each) => `${forgiving(each, code)} != null`).join(' && '),
  ),
  {
    ...conditional(
      'empty',
      [1, 1],
      (tag, code) => `await ${code.run(tag, [forgiving(tag.args[0]!, code)], 'empty')}`,
    ),
    run: isEmpty,
  },
]
