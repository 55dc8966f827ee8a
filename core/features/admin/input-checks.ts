import { packageFile } from '../../kernel/paths.ts'
import type { Directive } from '../../views/directive.ts'
import type { Frame } from '../../views/frame.ts'
import { assetTag } from '../../views/site-wide.ts'

/** `@inputChecks` has inputs with `data-number` read in the page's language, and stops a form with a half-filled date. */
export const INPUT_CHECKS_DIRECTIVE: Directive = {
  name: 'inputChecks',
  arguments: [0, 0],
  silent: true,
  async run(this: Frame) {
    const tag = await assetTag(this, packageFile('core/fields/browser/input-checks.ts'))
    this.push('scripts', `${tag}\n`, { key: 'input checks' })
  },
}
