import { fieldAt, isLongText } from '../../../fields/differences/comparable.ts'
import { spellOut } from '../../../fields/field-values.ts'
import type { Side } from '../../../fields/merge-values.ts'
import { siteLocales } from '../../../i18n/translator.ts'
import type { Placement } from '../../widgets/placement.ts'
import { widgets } from '../../widgets/widgets.ts'
import { type LayoutClash, mergeLayouts } from '../merge-layouts.ts'
import {
  basesOf,
  copiesOf,
  type DraftLayer,
  isBehind,
  noHistory,
  publishedOf,
} from './draft-layers.ts'
import { mayUse } from './widget-permissions.ts'

/** Has the layers start from what is published, with their changes made again. */
export function rebase(layers: DraftLayer[], choices?: Record<string, Side>): LayoutClash[] {
  if (!layers.some(isBehind)) return []
  const targets = layers.map(({ target }) => target)
  const sides = { base: basesOf(layers), mine: copiesOf(layers), theirs: publishedOf(layers) }
  const mayChange = ({ widget }: Placement): boolean => mayUse(widget)
  const merged = mergeLayouts({ targets, ...sides, comparable, hasLongText, mayChange }, choices)
  for (const [index, layer] of layers.entries())
    Object.assign(layer, {
      layout: merged.layouts[index],
      base: layer.published,
      history: noHistory(),
    })
  return merged.clashes
}

/** A form stores defaults and languages that were only implied before, and those are nobody's changes. */
function comparable(placement: Placement): Placement {
  const widget = widgets().find(placement.widget)
  if (!widget) return placement
  return {
    ...placement,
    settings: spellOut(widget.settings, widgets().settingsOf(placement), siteLocales()[0]!),
    version: Math.max(widget.version, placement.version ?? 1),
  }
}

function hasLongText({ widget }: Placement, path: (string | number)[]): boolean {
  return isLongText(fieldAt(widgets().find(widget)?.settings ?? {}, path))
}
