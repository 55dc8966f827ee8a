import { hash } from 'node:crypto'
import type { Draft, EditedPage } from 'flute-cms'
import { Arrangement } from './arrangement.ts'
import { labelOf } from './open-page.ts'
import { type Entry, outlineOf } from './outline.ts'
import { columnChoices, columnName } from './section-choices.ts'

type DraftState = Awaited<ReturnType<Draft['read']>>

/** What the editor's templates show of a draft. `scope` is the layout that takes new widgets. */
export async function draftView(
  { layers, ...state }: DraftState,
  { scopes, page }: Pick<EditedPage, 'scopes' | 'page'>,
  scope: number,
  selected: string,
): Promise<{ chosen?: Entry; entries: Entry[] } & Record<string, unknown>> {
  const labels = scopes.map(({ target }) => labelOf(target, scopes))
  const layouts = layers.map(({ layout }) => layout)
  const regions = await outlineOf(new Arrangement(layouts, !page), labels, scope)
  const entries = regions.flatMap((region) => region.entries)
  const chosen = entries.find((entry) => entry.id === selected)
  const layerChoices = scopes.flatMap(({ target, label }, layer) => {
    const isOffered = label || !target.startsWith('route:') || layer === chosen?.layer
    return isOffered ? { target, layer, label: labels[layer] } : []
  })
  return {
    ...state,
    page,
    regions,
    entries,
    chosen,
    columnName,
    columnChoices: columnChoices(entries, chosen),
    scopeLayer: scope,
    layerChoices: layerChoices.reverse(),
    changed: labels.filter((_, index) => layers[index]!.changed),
    sharedChanges: layers.slice(0, -1).some(({ changed }) => changed),
    overtakenBy: layers.find((layer) => layer.overtakenBy !== undefined)?.overtakenBy,
    version: hash('sha1', JSON.stringify(layouts.map(({ document }) => document))),
  }
}
