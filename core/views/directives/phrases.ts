import { __ } from '../../i18n/translator.ts'
import type { Directive } from '../directive.ts'

export const PHRASE_DIRECTIVES: Directive[] = ['t', 'lang'].map((name) => ({
  name,
  arguments: [1, 2],
  run: __,
  compile(tag, code) {
    code.mention('phrase', tag.args[0])
    code.print(code.run(tag))
  },
}))
