import { FluteError } from '../../kernel/errors.ts'
import type { Directive, DirectiveBody } from '../directive.ts'
import { Html } from '../markup.ts'
import { sliceOf } from '../scanner/javascript.ts'

const evaluate = (name: string): Directive => ({
  name,
  silent: true,
  compile: (tag, code) => code.write(`await ${code.expression(tag.source)};`),
})

export const VARIABLE_DIRECTIVES: Directive[] = [
  {
    name: 'let',
    silent: true,
    compile(tag, code) {
      for (const each of tag.args) {
        const tree = code.compilation.expressions.read(each)
        if (tree.type !== 'AssignmentExpression' || tree.operator !== '=') {
          throw code.fault(each, '@let needs a name and a value.', {
            hint: 'Write @let(total = price * count).',
          })
        }
        // The tree's ranges count the bracket that was put before the text.
        const equals = each.text.indexOf('=', tree.left.range![1] - 1)
        code.declare(sliceOf(each, 0, equals), code.expression(sliceOf(each, equals + 1)))
      }
    },
  },
  {
    name: 'set',
    late: true,
    arguments: [1, 1],
    block: true,
    compile(tag, code) {
      const name = code.literal(tag.args[0]) ?? tag.args[0]!.text
      if (!/^[A-Za-z_]\w*$/.test(name)) {
        throw code.fault(tag.source, '@set needs the name of a variable.', {
          hint: "Write @set('name') … @endset, or @let(name = value).",
        })
      }
      const variable = code.compilation.expressions.locals().get(name) ?? `$state.${name}`
      code.write(`${variable} = await ${code.run(tag, [code.body(tag.children)])};`)
    },
    async run(body: DirectiveBody) {
      return new Html((await body(this)).trim())
    },
  },
  evaluate('assign'),
  evaluate('eval'),
  {
    name: 'debugger',
    arguments: [0, 0],
    silent: true,
    compile: (_, code) => code.write('debugger;'),
  },
  {
    name: 'newError',
    arguments: [1, 4],
    silent: true,
    run(message: string, file?: string, line?: number, column?: number) {
      const place = file ? { file, line, column: Math.max(1, column ?? 1) } : undefined
      throw new FluteError('E_TEMPLATE_RUNTIME', String(message), { place })
    },
  },
  {
    name: 'php',
    arguments: [0, Infinity],
    block: (count) => count === 0,
    compile(tag, code) {
      const hint =
        'Declare a variable with @let(name = value), and change one with @assign(name = value).'
      throw code.fault(tag, 'Templates take JavaScript, so there is no @php.', {
        token: '@php',
        hint,
      })
    },
  },
]
