import { loadOptions, needsOptions } from '../../fields/field-schema.ts'
import { restoreValues } from '../../fields/field-values.ts'
import { __, preferredLocales } from '../../i18n/translator.ts'
import { Boundary } from '../../kernel/boundary/boundary.ts'
import { config } from '../../kernel/config.ts'
import { describeError } from '../../kernel/problem.ts'
import { cachedFragment } from '../../views/cached-fragment.ts'
import { fingerprint } from '../../views/fingerprint.ts'
import type { Fragment } from '../../views/fragment.ts'
import type { Frame } from '../../views/frame.ts'
import { Deferred, escapeHtml, type Markup } from '../../views/markup.ts'
import { can } from '../auth/auth.ts'
import { causeFor } from '../themes/causes.ts'
import type { Placement } from './placement.ts'
import { type Widget, widgets } from './widgets.ts'

export const PLACE_WIDGETS = 'widgets.place'

/** Stored settings as `render` gets them: complete, valid, and in the visitor's language. */
export async function settingsFor(
  { settings }: Widget,
  stored: Record<string, unknown>,
): Promise<Record<string, unknown>> {
  return restoreValues(
    needsOptions(settings, stored) ? await loadOptions(settings) : settings,
    stored,
    preferredLocales,
  )
}

/** Renders a widget on its own. One that throws or is too slow is logged, and shown only to editors. */
export function renderWidget(
  widget: Widget,
  placed: Pick<Placement, 'widget' | 'settings' | 'version'> & { id?: string },
  frame: Frame,
): Promise<Fragment> {
  const { views } = frame.rendering
  const produce = (): unknown => {
    const stored = widgets().settingsOf(placed)
    return needsOptions(widget.settings, stored)
      ? settingsFor(widget, stored).then((settings) => widget.render(settings))
      : widget.render(restoreValues(widget.settings, stored, preferredLocales))
  }
  const key = (): string | undefined =>
    fingerprint(['widget', placed.widget, placed.version, placed.settings])
  const render = (): Promise<Fragment> => cachedFragment(key, widget.cache, produce, frame)
  const renderYielding = async (): Promise<Fragment> => {
    const { html, pushes } = await render()
    return { html: views.markers.spareHeadings(html), pushes }
  }
  const shown = widget.yieldsH1 ? renderYielding : render
  return new Boundary(`The widget "${widget.name}"`, widget.owner).attempt(
    () => views.tracer?.trace({ kind: 'widget', name: widget.name }, shown) ?? shown(),
    (error) => {
      const visible = views.options.development || can(PLACE_WIDGETS)
      return { html: visible ? failureNotice(widget, error) : '', pushes: [] }
    },
    { limit: config<number>('app.widgetTimeLimit') * 1000, use: placed.id },
  )
}

function failureNotice({ title }: Widget, error: unknown): string {
  const heading = escapeHtml(__('messages.widget_failed', { title: __(title) }))
  const detail = escapeHtml(causeFor(describeError(error)))
  return `<div class="widget-failure" role="note"><strong>${heading}</strong> <span>${detail}</span></div>`
}

/**
 * A widget in a template or a reply. Settings left out take their defaults.
 * @example widget('recent-articles', { limit: 10 })
 */
export function widget(name: string, settings: Record<string, unknown> = {}): Markup {
  return new Deferred(async (frame) =>
    frame.absorb(
      await renderWidget(
        widgets().require(name),
        { widget: name, settings, version: Infinity },
        frame,
      ),
    ),
  )
}
