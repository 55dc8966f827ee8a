import type { Code } from '../compiler/code.ts'
import type { Directive } from '../directive.ts'
import type { Tag } from '../scanner/tokens.ts'

/** Writes a loop or a switch that `@break` can leave. `write` gets the label to put before it. */
export function withExit(code: Code, loop: boolean, write: (label: string) => void): void {
  const { compilation } = code
  const outer = compilation.exits
  const label = code.temporary()
  compilation.exits = [...outer, { label, loop }]
  try {
    write(`${label}:`)
  } finally {
    compilation.exits = outer
  }
}

/** `@break`, `@break(condition)`, and `@break(2)` to leave two loops. */
function compileExit(tag: Tag, code: Code): void {
  const [argument] = tag.args
  const levels = argument && /^[1-9]\d*$/.test(argument.text) ? Number(argument.text) : undefined
  const exit = code.compilation.exits
    .filter(({ loop }) => loop || tag.name === 'break')
    .at(-(levels ?? 1))
  if (!exit) {
    throw code.fault(tag, `This @${tag.name} has no loop to act on.`, {
      token: `@${tag.name}`,
      hint: 'It cannot reach a loop outside the slot, section or push that holds it.',
    })
  }
  const guard = argument && !levels ? `if (${code.expression(argument)}) ` : ''
  code.write(`${guard}${tag.name} ${exit.label};`)
}

export const EXIT_DIRECTIVES: Directive[] = ['break', 'continue'].map((name) => ({
  name,
  arguments: [0, 1],
  silent: true,
  compile: compileExit,
}))
