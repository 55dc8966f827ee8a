import type { Directive } from '../directive.ts'
import { isBlank } from '../scanner/tokens.ts'
import { withExit } from './exits.ts'

export const SWITCH_DIRECTIVE: Directive = {
  name: 'switch',
  arguments: [1, 1],
  block: true,
  branches: { case: [1, Infinity], default: [0, 0] },
  compile(tag, code) {
    if (!tag.children.every(isBlank)) {
      const hint = 'Move it into a @case, or before the @switch.'
      throw code.fault(tag, 'Something stands between this @switch and its first @case.', { hint })
    }
    const second = tag.branches.filter(({ name }) => name === 'default')[1]
    if (second)
      throw code.fault(second, 'A @switch has only one @default.', {
        hint: 'Make one of them a @case.',
      })

    withExit(code, false, (label) => {
      code.write(`${label} switch (${code.expression(tag.args[0]!)}) {`)
      for (const branch of tag.branches) {
        const cases = code.arguments(branch).map((value) => `case ${value}:`)
        code.write(`${cases.join(' ') || 'default:'} {`)
        code.children(branch.children)
        code.write('}')
      }
      code.write('}')
    })
  },
}
