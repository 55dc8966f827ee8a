import type { Code } from '../compiler/code.ts'
import type { Directive } from '../directive.ts'
import { endless, loopOver, MAX_PASSES } from '../loop.ts'
import { sliceOf } from '../scanner/javascript.ts'
import type { Snippet, Tag } from '../scanner/tokens.ts'
import { withExit } from './exits.ts'

interface LoopHead {
  items: Snippet
  value: Snippet
  key?: Snippet
}

/** `items as item` and `items as key => item`. */
function bladeHead({ source, name }: Tag, code: Code): LoopHead {
  const as = [...source.text.matchAll(/\sas\s/g)].at(-1)
  if (!as) {
    const [, item = 'item', items = 'items'] =
      /^(?:(?:const|let) )?(\w+) (?:of|in) (.+)$/.exec(source.text) ?? []
    const details = { expected: 'as', hint: `Write @${name}(${items} as ${item}).` }
    throw code.fault(
      source,
      `@${name} needs "as" between the list and the name of each item.`,
      details,
    )
  }
  const items = sliceOf(source, 0, as.index)
  const names = sliceOf(source, as.index + 4)
  const arrow = names.text.indexOf('=>')
  if (arrow < 0) return { items, value: names }
  return { items, key: sliceOf(names, 0, arrow), value: sliceOf(names, arrow + 2) }
}

/** `item in items` and `(item, key) in items`. */
function edgeHead({ source }: Tag, code: Code): LoopHead {
  const found = /\sin\s/.exec(source.text)
  if (!found) {
    const hint = 'Write @each(item in items). For a view for each item, use @foreach with @include.'
    throw code.fault(source, '@each needs "in" between the name of each item and the list.', {
      expected: 'in',
      hint,
    })
  }
  const items = sliceOf(source, found.index + 4)
  const names = sliceOf(source, 0, found.index)
  if (!names.text.startsWith('(')) return { items, value: names }
  const inner = sliceOf(names, 1, -1)
  const key = /,\s*[\w$]+$/.exec(inner.text)
  return key
    ? { items, value: sliceOf(inner, 0, key.index), key: sliceOf(inner, key.index + 1) }
    : { items, value: inner }
}

function over(name: string, readHead: typeof bladeHead, otherwise?: string): Directive {
  return {
    name,
    block: true,
    branches: otherwise ? { [otherwise]: [0, 0] } : undefined,
    run: loopOver,
    compile(tag, code) {
      const { items, value, key } = readHead(tag, code)
      const { expressions } = code.compilation
      const loop = code.temporary()
      const outer = expressions.locals().get('loop') ?? '$state.loop'
      code.write(`{ let ${loop} = ${code.run(tag, [code.needed(items), outer])};`)
      code.write(`if (${loop} instanceof Promise) ${loop} = await ${loop};`)
      withExit(code, true, (label) => {
        code.write(`${label} while (++${loop}.index < ${loop}.count) {`)
        code.children(tag.children, () => {
          code.write(`const ${expressions.declare('loop')} = ${loop};`)
          if (key) code.declare(key, `${loop}.key`)
          code.declare(value, `${loop}.value`)
        })
        code.write('}')
      })
      for (const branch of tag.branches) {
        code.write(`if (${loop}.count === 0) {`)
        code.children(branch.children)
        code.write('}')
      }
      code.write('}')
    },
  }
}

function counted(name: string, writeHead: (tag: Tag, code: Code) => string): Directive {
  return {
    name,
    block: true,
    run() {
      throw endless()
    },
    compile(tag, code) {
      const passes = code.temporary()
      withExit(code, true, (label) => {
        code.children(tag.children, () => {
          code.write(`{ let ${passes} = 0; ${code.at(tag.source.offset, '0')};`)
          code.write(`${label} ${writeHead(tag, code)} {`)
          code.write(`if (++${passes} > ${MAX_PASSES}) ${code.run(tag, [])};`)
        })
        code.write('} }')
      })
    },
  }
}

export const LOOP_DIRECTIVES: Directive[] = [
  over('foreach', bladeHead),
  over('forelse', bladeHead, 'empty'),
  over('each', edgeHead, 'else'),
  counted('while', ({ source }, code) => `while (${code.expression(source)})`),
  counted('for', ({ source }, { compilation: { expressions } }) =>
    expressions.print(expressions.statement('for (', source, ');')).replace(/;$/, ''),
  ),
]
