import { remember } from '../../../database/remember.ts'
import { rep } from '../../../database/repositories.ts'
import { hasRoute, route } from '../../../http/routing/routes.ts'
import { __ } from '../../../i18n/translator.ts'
import { url } from '../../../kernel/site-url.ts'
import { can } from '../../auth/auth.ts'
import {
  Layout,
  type LayoutDocument,
  type LayoutTarget,
  pathOf,
} from '../../layouts/layout-document.ts'
import { FRESH, LayoutDraft, PublishedLayout } from '../../layouts/layout-entities.ts'
import { layouts } from '../../layouts/layouts.ts'
import type { Place } from '../../records/uses.ts'
import type { Placement } from '../../widgets/placement.ts'
import { PLACE_WIDGETS } from '../../widgets/render-widget.ts'
import { widgets } from '../../widgets/widgets.ts'
import type { Reference, Rewrite, Target } from '../reference.ts'
import { type Content, referencesIn } from '../walk-values.ts'
import { changesBy, type Holder } from './holder.ts'

/** A widget, as it is published and as it is in anyone's draft. */
interface Placed {
  layoutId: number
  target: string
  id: string
  widget: string
  isDraft: boolean
  references: Reference[]
}

function contentOf(placement: Placement): Content {
  const schema = widgets().find(placement.widget)?.settings
  return { schema, values: schema ? widgets().settingsOf(placement) : placement.settings }
}

async function readPlaced(isGuessing: boolean): Promise<Placed[]> {
  const rows = await rep(PublishedLayout).findAll({ ...FRESH, orderBy: { id: 'asc' } })
  const drafts = await rep(LayoutDraft).find({ changed: true }, { ...FRESH, exclude: ['history'] })
  const targets = new Map(rows.map(({ id, target }) => [id, target]))
  const found = new Map<string, Placed>()
  const read = (layoutId: number, document: LayoutDocument, isDraft: boolean): void => {
    for (const placement of new Layout(document).all()) {
      const { id, widget } = placement
      const references = referencesIn(contentOf(placement), isGuessing)
      const earlier = found.get(`${layoutId} ${id}`)
      const target = targets.get(layoutId)!
      if (earlier) earlier.references.push(...references)
      else if (references.length > 0)
        found.set(`${layoutId} ${id}`, { layoutId, target, id, widget, isDraft, references })
    }
  }
  for (const { id, document } of rows) read(id, document, false)
  for (const { layoutId, document } of drafts) read(layoutId, document, true)
  return [...found.values()]
}

function placeOf({ target, widget, isDraft }: Placed): Place {
  const path = pathOf(target)
  const name = __(widgets().find(widget)?.title ?? widget)
  const label = __(`flute-references.${path ? 'widget_on' : 'widget_shared'}`, { name, path })
  return {
    label: isDraft ? __('flute-references.in_draft', { place: label }) : label,
    url: hasRoute('editor') ? route('editor', { page: path }) : url(encodeURI(path ?? '/')),
  }
}

/** The drafts get the same change as the new revision, so they merge with it as if there were none. */
async function rewritePlaced({ layoutId, target, id }: Placed, rewrite: Rewrite): Promise<void> {
  const change = (layout: Layout): boolean => {
    const placement = layout.find(id)?.placement
    if (!placement) return false
    const content = contentOf(placement)
    const changes = changesBy(content, rewrite)
    if (Object.keys(changes).length === 0) return false
    placement.settings = { ...content.values, ...changes }
    const version = widgets().find(placement.widget)?.version ?? 1
    if (version > (placement.version ?? 1)) placement.version = version
    return true
  }
  await layouts().publish(target as LayoutTarget, change)
  const drafts = await rep(LayoutDraft).find({ layoutId }, { ...FRESH, exclude: ['history'] })
  for (const { id: draft, document } of drafts)
    if (change(new Layout(document))) await rep(LayoutDraft).nativeUpdate(draft, { document })
}

/** A page's own widgets go with it, so their links to it do not count. */
export async function placedWidgets(isGuessing: boolean, going?: Target): Promise<Holder[]> {
  const all = await remember(`flute.references ${isGuessing}`, () => readPlaced(isGuessing))
  return all
    .filter(({ target }) => !going?.paths?.has(pathOf(target) ?? ''))
    .map((placed) => ({
      references: placed.references,
      place: (asUser) => (!asUser || can(PLACE_WIDGETS) ? placeOf(placed) : undefined),
      rewrite: (rewrite) => rewritePlaced(placed, rewrite),
    }))
}
