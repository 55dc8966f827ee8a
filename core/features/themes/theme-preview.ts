import type { Context } from 'koa'
import { addToPage } from '../../http/replies.ts'
import { Session } from '../../http/session.ts'
import { __ } from '../../i18n/translator.ts'
import type { Container } from '../../kernel/container.ts'
import { formatPlace, type Problem } from '../../kernel/problem.ts'
import { url } from '../../kernel/site-url.ts'
import { escapeHtml } from '../../views/markup.ts'
import { can } from '../auth/auth.ts'
import { ActiveTheme } from './active-theme.ts'

export const MANAGE_THEMES = 'themes.manage'
export const PREVIEW_FIELD = 'preview-theme'
const SESSION_KEY = 'flute.preview'

const BAR =
  'position:fixed;z-index:2147483647;inset:auto 1rem 1rem;width:fit-content;margin:auto;padding:.6rem 1.1rem;' +
  'border-radius:1.5rem;background:#17191e;color:#fff;box-shadow:0 0 0 1px #fff4;font:14px/1.4 system-ui,sans-serif'

/** The theme that this visitor previews. `?preview-theme=key` starts that, and an empty value ends it. */
export function previewedTheme(scope: Container, context: Context): string | undefined {
  const session = scope.get(Session)
  if (!session.owner || !can(MANAGE_THEMES)) return undefined
  const asked = context.query[PREVIEW_FIELD]
  if (typeof asked === 'string') session.set(SESSION_KEY, asked || undefined)
  return session.data.values?.[SESSION_KEY] as string | undefined
}

/** Says on the page itself that it is a preview, in any theme, with the way out. */
export function markPreview(scope: Container, context: Context, key: string): void {
  const { chain, problem, chosen } = scope.get(ActiveTheme)
  const text =
    chosen !== key || problem
      ? __('messages.preview_failed', { theme: key, reason: reasonOf(problem) })
      : __('messages.previewing', { theme: chain[0]!.manifest.name })
  const stop = `<a style="color:#c7d2fe" href="${escapeHtml(url(context.path))}?${PREVIEW_FIELD}=">${escapeHtml(__('messages.stop_preview'))}</a>`
  addBar(context, `${escapeHtml(text)} ${stop}`)
}

/** Tells a developer why the page has the standard theme and not theirs. */
export function markFallback({ chosen, problem }: ActiveTheme, context: Context): void {
  if (problem)
    addBar(
      context,
      escapeHtml(__('messages.preview_failed', { theme: chosen, reason: reasonOf(problem) })),
    )
}

const reasonOf = (problem?: Problem): string =>
  problem ? `${problem.message} ${formatPlace(problem)}` : ''

function addBar(context: Context, html: string): void {
  addToPage(context, `<div role="status" style="${BAR}">${html}</div>`)
}
