import type { Code } from '../compiler/code.ts'
import { literalOf } from '../compiler/parse.ts'
import type { Directive } from '../directive.ts'
import type { Frame } from '../frame.ts'
import { after, type Output } from '../markup.ts'
import type { Snippet, Tag } from '../scanner/tokens.ts'
import { extendState } from '../state.ts'

/** A file's last line break belongs to the file, and not to the line that calls it. */
export function withoutLastBreak(html: string): string {
  const last = html.length - 1
  if (html[last] !== '\n') return html
  return html.slice(0, html[last - 1] === '\r' ? last - 1 : last)
}

function include(
  this: Frame,
  locals: object,
  required: boolean,
  names: unknown,
  data?: object,
): Output {
  const { views } = this.rendering
  if (typeof data === 'string') {
    throw new TypeError(
      `The view comes first, then its data. For a condition, write @includeWhen(condition, '${data}').`,
    )
  }
  const choices = (Array.isArray(names) ? names : [names]) as string[]
  for (const name of choices) {
    const template = views.find(name, this.template)
    if (!template) continue
    const frame = this.enter(template, extendState(this.state, locals, data))
    return after(frame.render(), withoutLastBreak)
  }
  if (required) throw views.finder.missing(choices.at(-1) ?? '', this.template?.source.file)
  return ''
}

function compileInclude(tag: Tag, code: Code, args: Snippet[], required = true): void {
  if (required) code.mention('view', args[0])
  const values = args.map((each) => code.expression(each))
  code.print(code.run(tag, [code.locals(), String(required), ...values], 'include'), { raw: true })
}

const guarded = (name: string, negation: string): Directive => ({
  name,
  arguments: [2, 3],
  compile(tag, code) {
    code.write(`if (${negation}${code.asked(tag.args[0]!)}) {`)
    compileInclude(tag, code, tag.args.slice(1))
    code.write('}')
  },
})

/** An include that sees only the data that it is given. */
const isolated = (name: string): Directive => ({
  name,
  late: true,
  arguments: [1, 2],
  compile(tag, code) {
    code.mention('view', tag.args[0])
    code.print(code.run(tag), { raw: true })
  },
  run(this: Frame, view: string, data?: object) {
    const { views } = this.rendering
    const frame = this.enter(views.require(view, this.template), views.helpers.create(data))
    return after(frame.render(), withoutLastBreak)
  },
})

export const INCLUDE_DIRECTIVES: Directive[] = [
  {
    name: 'include',
    arguments: [1, 2],
    run: include,
    compile: (tag, code) => compileInclude(tag, code, tag.args),
  },
  {
    name: 'includeIf',
    arguments: [1, 2],
    compile: (tag, code) => compileInclude(tag, code, tag.args, false),
  },
  isolated('includeIsolated'),
  isolated('includeOnly'),
  guarded('includeWhen', ''),
  guarded('includeUnless', '!'),
  {
    name: 'includeFirst',
    arguments: [1, 2],
    compile(tag, code) {
      const list = code.compilation.expressions.read(tag.args[0]!)
      const names = list.type === 'ArrayExpression' ? list.elements.map(literalOf) : []
      if (names.length > 0 && names.every((name) => name !== undefined)) {
        const { offset } = tag.args[0]!
        code.compilation.facts.references.push({
          kind: 'view',
          name: names.pop()!,
          alternatives: names,
          offset,
        })
      }
      compileInclude(tag, code, tag.args)
    },
  },
]
