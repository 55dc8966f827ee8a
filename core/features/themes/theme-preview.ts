import type { Context } from 'koa'
import { addToPage } from '../../http/replies.ts'
import { Session } from '../../http/session.ts'
import { __ } from '../../i18n/translator.ts'
import type { Container } from '../../kernel/container.ts'
import type { Problem } from '../../kernel/problem.ts'
import { url } from '../../kernel/site-url.ts'
import { escapeHtml } from '../../views/markup.ts'
import { can } from '../auth/auth.ts'
import { ActiveTheme } from './active-theme.ts'
import { causeFor, MANAGE_THEMES } from './causes.ts'
import { themeTitles } from './theme-phrases.ts'

export const PREVIEW_FIELD = 'preview-theme'
const SESSION_KEY = 'flute.preview'

/** The page moves down to make room, so the bar covers no button. A sticky header can add the property. */
const barStyles = (height: string): string =>
  `html:root{--flute-bar-height:${height};padding-top:${height};scroll-padding-top:${height}}` +
  '.flute-theme-bar{position:fixed;z-index:2147483647;inset:0 0 auto;display:flex;gap:1rem;align-items:center;justify-content:center;' +
  `box-sizing:border-box;height:${height};padding:0 1rem;border-bottom:1px solid #fff3;background:#17191e;color:#fff;font:13px/17px system-ui,sans-serif}` +
  '.flute-theme-bar span{max-height:100%;overflow:auto;overflow-wrap:anywhere}' +
  '.flute-theme-bar a{flex:none;max-width:35%;color:#c7d2fe;text-decoration:underline}'
const HEIGHTS = { note: '44px', explanation: '88px' }

/** The theme that this visitor previews. `?preview-theme=key` starts that, and an empty value ends it. */
export function previewedTheme(scope: Container, context: Context): string | undefined {
  const session = scope.get(Session)
  if (!session.owner || !can(MANAGE_THEMES)) return undefined
  const asked = context.query[PREVIEW_FIELD]
  if (typeof asked === 'string') session.set(SESSION_KEY, asked || undefined)
  return session.data.values?.[SESSION_KEY] as string | undefined
}

/** Says on the page itself that it is a preview, or why that has failed, with the way out. */
export function markPreview(
  scope: Container,
  context: Context,
  key: string,
  failure?: Problem,
): void {
  const { chain, problem = failure } = scope.get(ActiveTheme)
  // The page around a frame has a bar of its own.
  if (!problem && context.get('sec-fetch-dest') === 'iframe') return
  const text = problem
    ? whyNotShown(key, problem)
    : __('messages.previewing', { theme: themeTitles(chain[0]!).name })
  const stop = `<a href="${escapeHtml(wayOut(context))}">${escapeHtml(__('messages.stop_preview'))}</a>`
  addBar(context, problem ? HEIGHTS.explanation : HEIGHTS.note, text, stop)
}

/** Says why the page has the standard theme and not the site's. */
export function markFallback(context: Context, key: string, problem: Problem): void {
  addBar(context, HEIGHTS.explanation, whyNotShown(key, problem))
}

const whyNotShown = (theme: string, problem: Problem): string =>
  __('messages.preview_failed', { theme, reason: causeFor(problem) })

function wayOut(context: Context): string {
  const query = new URLSearchParams(/\?.*/s.exec(context.originalUrl)?.[0])
  query.set(PREVIEW_FIELD, '')
  return `${url(context.path)}?${query}`
}

function addBar(context: Context, height: string, text: string, link = ''): void {
  const bar = `<div class="flute-theme-bar" role="status"><span>${escapeHtml(text)}</span> ${link}</div>`
  addToPage(context, `<style>${barStyles(height)}</style>${bar}`)
}
