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

/** What `@yoyo_scripts` prints, for a layout that has none of the usual stacks. */
export const OWN_STACK = 'yoyo'

const readsFallback = variantOf('fallback', () => injectIfBound(FellBack))

const browserFile = (name: string): string => packageFile(`core/features/live/browser/${name}`)

/** Puts the browser's side on the page, once. Its settings are data, so a strict policy allows them. */
export async function pushRuntime(frame: Frame): Promise<void> {
  readsFallback()
  const settings = await toJson({
    address: url(UPDATE_PATH) + (injectIfBound(FellBack) ? '?fallback' : ''),
    offline: __('errors.live.offline'),
    failed: __('errors.500.message'),
    stayed: __('errors.live.stayed'),
    onward: __('errors.live.onward'),
    dismiss: __('messages.dismiss'),
  })
  const { markers } = frame.rendering.views
  const early = await assetTag(frame, browserFile('early.ts'), { type: undefined })
  const style = await assetTag(frame, browserFile('yoyo.css'))
  const script =
    markers.once(
      'yoyo-settings',
      `<script type="application/json" id="yoyo-settings">${settings}</script>\n`,
    ) + (await assetTag(frame, browserFile('yoyo.ts')))
  frame.push('styles', `${early}${style}\n`, { key: OWN_STACK })
  await pushToastStyles(frame)
  // First among the scripts, so that a page's own find `Yoyo`. The page keeps one of each tag.
  const first = { key: OWN_STACK, prepend: true }
  frame.push('head', early, first)
  frame.push('scripts', `${script}\n`, first)
  frame.push(OWN_STACK, early + style + script, first)
}
