import { packageFile } from '../kernel/paths.ts'
import type { Directive } from '../views/directive.ts'
import type { Frame } from '../views/frame.ts'
import { escapeHtml, Html } from '../views/markup.ts'
import { assetTag } from '../views/site-wide.ts'
import { FLASH, type Message } from './feedback.ts'
import { session } from './session.ts'

export async function pushToastStyles(frame: Frame): Promise<void> {
  const tag = await assetTag(frame, packageFile('core/http/toasts.css'))
  frame.push('styles', `${tag}\n`, { key: 'toasts', prepend: true })
}

/** `@toasts` prints the flashed toasts. Live components show theirs in the same markup. */
export const TOASTS_DIRECTIVE: Directive = {
  name: 'toasts',
  arguments: [0, 0],
  silent: true,
  async run(this: Frame) {
    const toasts = session().flashed<Message>(FLASH.toasts)
    if (toasts.length === 0) return undefined
    await pushToastStyles(this)
    const items = toasts.map(
      ({ type, message }) =>
        `<div class="flute-toast flute-toast--${escapeHtml(type)}" role="status"><span>${escapeHtml(message)}</span></div>`,
    )
    return new Html(`<div class="flute-toasts">${items.join('')}</div>\n`)
  },
}
