import { attributesToHtml } from '../attributes.ts'
import type { Directive } from '../directive.ts'
import { Html } from '../markup.ts'

const flag = (name: string): Directive => ({
  name,
  arguments: [1, 1],
  compile: (tag, code) => code.print(code.run(tag, [code.asked(tag.args[0]!)])),
  run: (on: unknown) => (on ? name : ''),
})

const list = (name: string): Directive => ({
  name,
  run: (...entries: unknown[]) => new Html(attributesToHtml({ [name]: entries })),
})

export const ATTRIBUTE_DIRECTIVES: Directive[] = [
  list('class'),
  list('style'),
  // An unticked box comes back from old() as '0'.
  { ...flag('checked'), run: (on: unknown) => (on && on !== '0' ? 'checked' : '') },
  ...['selected', 'disabled', 'readonly', 'required'].map(flag),
]
