import { __ } from '../../i18n/translator.ts'
import { callNaming, type Directive } from '../directive.ts'

export const PHRASE_DIRECTIVES: Directive[] = ['t', 'lang'].map((name) => ({
  name,
  arguments: [1, 2],
  run: __,
  compile: callNaming('phrase'),
}))
