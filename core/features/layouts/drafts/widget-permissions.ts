import { isDeepStrictEqual } from 'node:util'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { can } from '../../auth/auth.ts'
import type { Placement } from '../../widgets/placement.ts'
import { widgets } from '../../widgets/widgets.ts'
import { CONTENT_BLOCK, type Layout } from '../layout-document.ts'

export function mayUse(name: string): boolean {
  if (name === CONTENT_BLOCK) return true
  // What a widget asks for cannot be known while its module is off.
  const permission = widgets().find(name)?.permission ?? '*'
  return !permission || can(permission)
}

/** What it shows, and to whom. Its width and its place in a layout are anyone's to change. */
const substanceOf = ({ id, widget, settings, visibility }: Placement): unknown[] => [
  id,
  widget,
  settings,
  visibility ?? {},
]

const limitsAround = ({ section }: Placement, layout: Layout): object =>
  (section && layout.find(section)?.placement.visibility) || {}

/** A section may hide a widget from more visitors, but what its section hid must stay hidden. */
function isKnownIn(known: Layout, placement: Placement, layout: Layout): boolean {
  const allowed = [{}, limitsAround(placement, layout)]
  return known
    .all()
    .filter((each) => isDeepStrictEqual(substanceOf(each), substanceOf(placement)))
    .some((each) => allowed.some((limits) => isDeepStrictEqual(limits, limitsAround(each, known))))
}

/** Throws unless each widget that the user may not use is in the same layout, unchanged, in one of the `known` states. */
export function assertPermitted(layouts: Layout[], ...known: Layout[][]): void {
  for (const [layer, layout] of layouts.entries()) {
    for (const placement of layout.all().filter(({ widget }) => !mayUse(widget))) {
      const isKnown = known.some((state) => isKnownIn(state[layer]!, placement, layout))
      const name = __(widgets().find(placement.widget)?.title ?? placement.widget)
      if (!isKnown) throw new HttpError(403, __('messages.widget_locked', { name }))
    }
  }
}
