import { isDeepStrictEqual } from 'node:util'
import type { InferEntity } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { transaction } from '../../database/transaction.ts'
import { HttpError } from '../../http/http-error.ts'
import { user } from '../auth/auth.ts'
import type { Placement } from '../widgets/placement.ts'
import { Layout, type LayoutTarget, normalTarget } from './layout-document.ts'
import {
  type DraftHistory,
  LayoutDraft,
  LayoutRevision,
  PublishedLayout,
} from './layout-entities.ts'
import { layouts, namesOf } from './layouts.ts'
import { mergeLayouts } from './merge-layouts.ts'

const STEPS_KEPT = 40

/** One of the layouts that apply to a page, as a draft has it. */
export interface Layer {
  target: LayoutTarget
  layout: Layout
  /** Whether it differs from the revision that the draft started from. */
  changed: boolean
  /** Set if someone has published since the draft started. */
  overtakenBy?: string
}

interface Open extends Layer {
  published?: InferEntity<typeof PublishedLayout>
  base: { revision: number; layout: Layout }
  history: DraftHistory
}

const sameDocument = (a: Layout, b: Layout): boolean => isDeepStrictEqual(a.stored(), b.stored())

/**
 * One admin's unpublished changes to the layouts of a page. Each method is one transaction on what
 * is stored, so two tabs see the same draft.
 */
export class Draft {
  readonly #targets: LayoutTarget[]
  readonly #author: number

  /** @internal */
  constructor(targets: LayoutTarget[], author: number) {
    this.#targets = targets
    this.#author = author
  }

  /** The layouts, the widest first, and what can be done with them. */
  async read(): Promise<{ layers: Layer[]; canUndo: boolean; canRedo: boolean; others: string[] }> {
    const layers = await this.#open()
    const theirs = await rep(LayoutDraft).find(
      {
        layoutId: layers.flatMap(({ published }) => published?.id ?? []),
        authorId: { $ne: this.#author },
        changed: true,
      },
      { fields: ['authorId'], disableIdentityMap: true },
    )
    return {
      layers: layers.map(({ target, layout, changed, overtakenBy }) => ({
        target,
        layout,
        changed,
        overtakenBy,
      })),
      canUndo: layers.some(({ history }) => history.undo.length > 0),
      canRedo: layers.some(({ history }) => history.redo.length > 0),
      others: [...(await namesOf(theirs.map(({ authorId }) => authorId))).values()],
    }
  }

  /**
   * Changes the layouts, as one step to undo.
   * @param run Edits that follow each other under one such name are undone together, as typing is.
   */
  edit<T>(change: (layouts: Layout[]) => T | Promise<T>, run?: string): Promise<T> {
    return this.#change(async (layers) => {
      const before = layers.map(({ layout }) => new Layout(layout.stored()))
      const result = await change(layers.map(({ layout }) => layout))
      const edited = layers.filter(({ layout }, index) => !sameDocument(layout, before[index]!))
      const last = Math.max(0, ...layers.map(({ history }) => history.undo.at(-1)?.order ?? 0))
      for (const [index, { history }] of layers.entries()) {
        const top = history.undo.at(-1)
        const continues =
          run !== undefined && top?.run === run && top.order === last && history.redo.length === 0
        if (edited.length > 0) history.redo = []
        if (!edited.includes(layers[index]!) || continues) continue
        history.undo = [
          ...history.undo,
          { order: Math.max(Date.now(), last + 1), run, document: before[index]!.document },
        ].slice(-STEPS_KEPT)
      }
      return result
    })
  }

  undo(): Promise<void> {
    return this.#travel('undo', 'redo', Math.max)
  }

  redo(): Promise<void> {
    return this.#travel('redo', 'undo', Math.min)
  }

  /** Goes back to what is published, as a step that can be undone. */
  async discard(): Promise<void> {
    await this.merge()
    const published = await layouts().several(this.#targets)
    await this.edit((all) =>
      all.forEach((layout, index) => Object.assign(layout.document, published[index]!.document)),
    )
  }

  /** Takes in what others have published. It gives the placements that both had changed. */
  merge(): Promise<Placement[]> {
    return this.#change(async (layers) =>
      layers.flatMap((layer) => {
        if (layer.overtakenBy === undefined) return []
        const theirs = new Layout(layer.published!.document)
        const { layout, clashes } = mergeLayouts(layer.base.layout, layer.layout, theirs)
        Object.assign(layer, {
          layout,
          base: { revision: layer.published!.revision, layout: theirs },
          history: { undo: [], redo: [] },
        })
        return clashes
      }),
    )
  }

  /** Publishes every changed layout, or none. It gives false, and does nothing, if the draft must be merged first. */
  publish(): Promise<boolean> {
    return this.#change(async (layers) => {
      if (layers.some(({ overtakenBy }) => overtakenBy !== undefined)) return false
      for (const layer of layers) {
        if (layer.changed)
          await layouts().publish(layer.target, ({ document }) =>
            Object.assign(document, layer.layout.document),
          )
        Object.assign(layer, {
          base: { ...layer.base, layout: layer.layout },
          history: { undo: [], redo: [] },
        })
      }
      return true
    })
  }

  #travel(
    from: keyof DraftHistory,
    to: keyof DraftHistory,
    pick: (...orders: number[]) => number,
  ): Promise<void> {
    return this.#change(async (layers) => {
      const order = pick(...layers.flatMap(({ history }) => history[from].at(-1)?.order ?? []))
      for (const layer of layers.filter(({ history }) => history[from].at(-1)?.order === order)) {
        layer.history[to].push({ order, document: layer.layout.document })
        layer.layout = new Layout(layer.history[from].pop()!.document)
      }
    })
  }

  #change<T>(work: (layers: Open[]) => Promise<T>): Promise<T> {
    return transaction(async () => {
      const layers = await this.#open()
      const before = layers.map(({ layout, history, base }) =>
        JSON.stringify([layout, history, base]),
      )
      const result = await work(layers)
      for (const [index, layer] of layers.entries()) {
        if (JSON.stringify([layer.layout, layer.history, layer.base]) !== before[index])
          await this.#store(layer)
      }
      return result
    })
  }

  async #store({ target, layout, base, history }: Open): Promise<void> {
    const owner = { layoutId: await layouts().rowOf(target), authorId: this.#author }
    const changed = !sameDocument(layout, base.layout)
    await rep(LayoutDraft).nativeDelete(owner)
    if (!changed && history.undo.length + history.redo.length === 0) return
    await rep(LayoutDraft).insert({
      ...owner,
      baseRevision: base.revision,
      document: layout.stored(),
      history,
      changed,
      updatedAt: new Date(),
    })
  }

  async #open(): Promise<Open[]> {
    const fresh = { disableIdentityMap: true }
    const rows = await rep(PublishedLayout).find({ target: this.#targets }, fresh)
    const drafts = await rep(LayoutDraft).find(
      { layoutId: rows.map(({ id }) => id), authorId: this.#author },
      fresh,
    )
    const layers: Open[] = []
    for (const target of this.#targets) {
      const published = rows.find((row) => row.target === target)
      const draft = drafts.find(({ layoutId }) => layoutId === published?.id)
      const current = {
        revision: published?.revision ?? 0,
        layout: new Layout(published?.document),
      }
      const behind = draft && draft.baseRevision !== current.revision
      // A draft with nothing in it but its history simply follows what is published.
      if (!draft || (behind && !draft.changed)) {
        layers.push({
          target,
          published,
          base: current,
          layout: new Layout(current.layout.stored()),
          changed: false,
          history: { undo: [], redo: [] },
        })
        continue
      }
      const layer = {
        target,
        published,
        base: current,
        layout: new Layout(draft.document),
        changed: draft.changed,
        history: draft.history,
      }
      if (!behind) {
        layers.push(layer)
        continue
      }
      const revisions = await rep(LayoutRevision).find(
        { layoutId: draft.layoutId, number: [draft.baseRevision, current.revision] },
        fresh,
      )
      const [started, newest] = [draft.baseRevision, current.revision].map((wanted) =>
        revisions.find(({ number }) => number === wanted),
      )
      const [overtakenBy = ''] = (await namesOf([newest?.authorId])).values()
      layers.push({
        ...layer,
        base: { revision: draft.baseRevision, layout: new Layout(started?.document) },
        overtakenBy,
      })
    }
    return layers
  }
}

/**
 * The signed-in user's draft of some layouts, given from the widest to the narrowest.
 * @example await draftOf(['site']).edit(([site]) => site.add('footer', { widget: 'text' }))
 */
export function draftOf(targets: LayoutTarget[]): Draft {
  const author = user()
  if (!author) throw new HttpError(401)
  return new Draft(targets.map(normalTarget), author.id)
}
