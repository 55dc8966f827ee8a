import {
  __,
  can,
  CONTENT_BLOCK,
  inVisitorsLanguage,
  type Placement,
  SECTION,
  themes,
  type Widget,
  widgets,
} from 'flute-cms'
import type { Arrangement } from './arrangement.ts'
import type { Block, Column } from './rows.ts'

/** A placement, as the outline, the panel and the marks on the page describe it. */
export interface Entry {
  id: string
  widget: string
  region: string
  /** Which of the page's layouts has it; -1 for content that none has placed. */
  layer: number
  width: number
  title: string
  /** Its own heading, which tells it from others of its kind. */
  hint: string
  icon: string
  kind: 'widget' | 'content' | 'missing' | 'locked'
  /** The pages that it is on, if those are more than this one. */
  shared?: string
  limited: boolean
  /** For a section, how many columns it has, and whether it is to run from edge to edge. */
  columns?: number
  bleeds?: boolean
  /** For a widget in a section. */
  within?: Column
}

export interface OutlineRegion {
  name: string
  label: string
  /** False for a region that the theme does not have. */
  offered: boolean
  /** Each section is followed by its widgets. */
  entries: Entry[]
  /** How many placements of wider layouts it has, and whether those are hidden here. */
  inherited: number
  replaces: boolean
}

function describe(placement: Placement): Pick<Entry, 'title' | 'hint' | 'icon' | 'kind'> {
  if (placement.widget === CONTENT_BLOCK)
    return { title: __('editor.content'), hint: '', icon: 'file-text', kind: 'content' }
  const widget = widgets().find(placement.widget)
  const { title, label, caption, anchor } = placement.settings
  const words = [title, label, caption, placement.widget === SECTION && anchor].find(
    (each) => each && !Array.isArray(each),
  )
  const hint = words ? String(inVisitorsLanguage(words as string)).slice(0, 80) : ''
  if (!widget) return { title: placement.widget, hint, icon: 'unplug', kind: 'missing' }
  return {
    title: __(widget.title),
    hint,
    icon: widget.icon,
    kind: mayUse(widget) ? 'widget' : 'locked',
  }
}

/** Such as "Text: Opening hours". */
export function nameOf(placement: Placement): string {
  const { title, hint } = describe(placement)
  return hint ? `${title}: ${hint}` : title
}

export const mayUse = ({ permission }: Widget): boolean => !permission || can(permission)

function entriesOf(
  { placement, columns }: Block,
  where: Pick<Entry, 'region' | 'layer' | 'shared'>,
): Entry[] {
  const entryOf = (each: Placement): Entry => ({
    ...describe(each),
    ...where,
    id: each.id,
    widget: each.widget,
    width: each.width,
    limited: Object.keys(each.visibility ?? {}).length > 0,
  })
  const own = entryOf(placement)
  if (!columns) return [own]
  const members = columns.flatMap((widgets, column) =>
    widgets.map((each) => ({ ...entryOf(each), within: { section: own.id, column } })),
  )
  // A section has no heading, so it goes by the first one in it.
  const hint = members.find((each) => each.hint)?.hint ?? own.hint
  const bleeds = placement.settings.bleed === 'full'
  return [{ ...own, hint, columns: columns.length, bleeds }, ...members]
}

/**
 * The theme's regions, and after them any others that still hold widgets.
 * @param labels What to call each layout. `scope` is the one being edited.
 */
export async function outlineOf(
  arrangement: Arrangement,
  labels: string[],
  scope: number,
): Promise<OutlineRegion[]> {
  const { layouts: all } = arrangement
  const offered = await themes().regions()
  const used = all.flatMap((layout) =>
    Object.keys(layout.document.regions).filter((name) => layout.placements(name).length > 0),
  )
  return [...new Set([...offered.map(({ name }) => name), ...used])].map((name) => ({
    name,
    label: __(offered.find((region) => region.name === name)?.label ?? name),
    offered: offered.some((region) => region.name === name),
    inherited: all.slice(0, scope).flatMap((layout) => layout.placements(name)).length,
    replaces: all[scope]!.modeOf(name) === 'replace',
    entries: arrangement.row(name).flatMap((block) => {
      const shared = block.layer < all.length - 1 ? labels[block.layer] : undefined
      return entriesOf(block, { region: name, layer: block.layer, shared })
    }),
  }))
}

/** The widgets that this user may add, by their categories, that match what was searched for. */
export function paletteOf(search: string): [category: string, widgets: Widget[]][] {
  const words = search.toLocaleLowerCase().split(/\s+/)
  const groups = new Map<string, Widget[]>([[__('messages.widgets.content'), []]])
  for (const widget of widgets().all().filter(mayUse)) {
    const category = __(widget.category || 'editor.other')
    const text = [widget.name, category, __(widget.title), __(widget.description)]
      .join(' ')
      .toLocaleLowerCase()
    if (words.every((word) => text.includes(word)))
      groups.set(category, [...(groups.get(category) ?? []), widget])
  }
  return [...groups].filter(([, members]) => members.length > 0)
}
