import { variantOf } from '../../cache/reads.ts'
import { pushToastStyles } from '../../http/toasts.ts'
import { __ } from '../../i18n/translator.ts'
import { injectIfBound } from '../../kernel/container.ts'
import { packageFile } from '../../kernel/paths.ts'
import { url } from '../../kernel/site-url.ts'
import { toJson } from '../../views/directives/output.ts'
import type { Frame } from '../../views/frame.ts'
import { assetTag } from '../../views/site-wide.ts'
import { FellBack } from '../themes/theme-steps.ts'

export const UPDATE_PATH = '/_flute/live'

const readsFallback = variantOf('fallback', () => injectIfBound(FellBack))

const browserFile = (name: string): string => packageFile(`core/features/live/browser/${name}`)

/** Puts the browser's side on the page, once. Its settings are data, so a strict policy allows them. */
export async function pushRuntime(frame: Frame): Promise<void> {
  readsFallback()
  const settings = await toJson({
    address: url(UPDATE_PATH) + (injectIfBound(FellBack) ? '?fallback' : ''),
    offline: __('errors.live.offline'),
    failed: __('errors.500.message'),
    dismiss: __('messages.dismiss'),
  })
  const script = await assetTag(frame, browserFile('yoyo.ts'))
  frame.push('styles', `${await assetTag(frame, browserFile('yoyo.css'))}\n`, { key: 'yoyo' })
  await pushToastStyles(frame)
  // First among the scripts, so that a page's own modules find `Yoyo`.
  frame.push(
    'scripts',
    `<script type="application/json" id="yoyo-settings">${settings}</script>\n${script}\n`,
    { key: 'yoyo', prepend: true },
  )
}
