import { packageFile } from '../../kernel/paths.ts'
import type { Directive } from '../../views/directive.ts'
import type { Frame } from '../../views/frame.ts'
import { assetTag } from '../../views/site-wide.ts'

/** `@passwordButtons` has each button with `data-reveals` show the text of the password field beside it. */
export const PASSWORD_BUTTONS_DIRECTIVE: Directive = {
  name: 'passwordButtons',
  arguments: [0, 0],
  silent: true,
  async run(this: Frame) {
    const tag = await assetTag(this, packageFile('core/features/auth/browser/passwords.ts'))
    this.push('scripts', `${tag}\n`, { key: 'password buttons' })
  },
}
