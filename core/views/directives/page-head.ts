import type { Directive } from '../directive.ts'
import type { Frame } from '../frame.ts'
import { isThenable } from '../markup.ts'
import { pushMeta } from '../site-wide.ts'
import { defineSection } from './sections.ts'

/** A page runs before its layout and the first setting wins, so a layout's are defaults. */
export const HEAD_DIRECTIVES: Directive[] = [
  {
    name: 'title',
    arguments: [1, 1],
    silent: true,
    async run(this: Frame, title: unknown) {
      defineSection(this, 'title', await this.escape(title))
    },
  },
  {
    name: 'meta',
    arguments: [2, 2],
    silent: true,
    run(this: Frame, name: string, value: unknown) {
      const push = (content: unknown): void => void (content && pushMeta(this, name, content))
      return isThenable(value) ? value.then(push) : push(value)
    },
  },
]
