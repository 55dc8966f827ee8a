import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { Layout } from '../layout-document.ts'
import type { DraftHistory } from '../layout-entities.ts'
import { type DraftLayer, sameDocument } from './draft-layers.ts'

const STEPS_KEPT = 40

/** Notes how the layers were before an edit. It joins the last step if both have the name `run`. */
export function recordStep(layers: DraftLayer[], before: Layout[], run?: string): void {
  const edited = layers.filter(({ layout }, index) => !sameDocument(layout, before[index]!))
  if (edited.length === 0) return
  const last = Math.max(0, ...layers.map(({ history }) => history.undo.at(-1)?.order ?? 0))
  const step = { order: Math.max(Date.now(), last + 1), run, parts: edited.length }
  const continues = edited.every(({ history }) => {
    const top = history.undo.at(-1)
    return run !== undefined && top?.run === run && top.order === last && history.redo.length === 0
  })
  for (const [index, layer] of layers.entries()) {
    const { history } = layer
    history.redo = []
    if (continues || !edited.includes(layer)) continue
    history.undo.push({ ...step, document: before[index]!.document })
    history.undo = history.undo.slice(-STEPS_KEPT)
  }
}

/** Undoes or redoes the nearest step of a page's layers, in all the layers that it changed. */
export function travel(own: DraftLayer[], all: DraftLayer[], from: keyof DraftHistory): void {
  const [to, nearest] =
    from === 'undo' ? (['redo', Math.max] as const) : (['undo', Math.min] as const)
  const order = nearest(...own.flatMap(({ history }) => history[from].at(-1)?.order ?? []))
  const layers = all.filter(({ history }) => history[from].at(-1)?.order === order)
  for (const layer of layers) {
    const { parts, document } = layer.history[from].pop()!
    // Half of a move would leave the widget in both layouts, or in neither.
    if (parts && parts > layers.length) throw new HttpError(409, __('messages.step_overtaken'))
    layer.history[to].push({ order, parts, document: layer.layout.document })
    layer.layout = new Layout(structuredClone(document))
  }
}
