import {
  __,
  can,
  CONTENT_BLOCK,
  inVisitorsLanguage,
  type Placement,
  themes,
  type Widget,
  widgets,
} from 'flute-cms'
import type { Arrangement } from './arrangement.ts'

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
}

export interface OutlineRegion {
  name: string
  label: string
  /** False for a region that the theme does not have. */
  offered: boolean
  entries: Entry[]
  /** How many placements of wider layouts it has, and whether those are hidden here. */
  inherited: number
  replaces: boolean
}

function describe(placement: Placement): Pick<Entry, 'title' | 'hint' | 'icon' | 'kind'> {
  if (placement.widget === CONTENT_BLOCK)
    return { title: __('editor.content'), hint: '', icon: 'file-text', kind: 'content' }
  const widget = widgets().find(placement.widget)
  const { title, label, caption } = placement.settings
  const words = [title, label, caption].find((each) => each && !Array.isArray(each))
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
    entries: arrangement.shown(name).map(({ layer, placement }) => ({
      ...describe(placement),
      id: placement.id,
      widget: placement.widget,
      region: name,
      layer,
      width: placement.width,
      shared: layer < all.length - 1 ? labels[layer] : undefined,
      limited: Object.keys(placement.visibility ?? {}).length > 0,
    })),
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
